/** The default of FC_SEED. Its market at place k has the seed 200800000 + k. */
export const PINNED_SEED = 2008;

const refused = (subject) => `an unrefuted refusal of ${subject}`;
const COMPETITION = refused('competition');
const FALLING_COSTS = 'curves beside a count with falling costs';
const MANY_SPLITS = 'rows of observing firms with many splits';
const MANY_CARTELS = 'part of a cartel benchmark with many answers';
const LEADERS_SPLITS = 'the unthreatened profit of leaders with many splits';
const COURNOT_ON_KINK = 'a Cournot benchmark on a kink';

/**
 * By place, every market that is not a plain pass: what is left unjudged, `BEATEN` for a local plan that the reference
 * beats, and `FAULT` for a known fault of the solver. The tests fail on any change, for better or worse. Before adding
 * an entry, read the market and make sure that the solver has not got worse.
 */
export const PINNED = {
  asGenerated: {
    plain: {
      1: [refused('cartel')],
      6: [COMPETITION],
      37: [FALLING_COSTS],
      40: [FALLING_COSTS, COMPETITION],
      51: [FALLING_COSTS, COMPETITION],
      56: [FALLING_COSTS],
      59: [FALLING_COSTS],
      63: [FALLING_COSTS],
      75: [MANY_SPLITS],
    },
    rivalry: {
      2: [COMPETITION],
      6: [MANY_CARTELS],
      8: [COMPETITION],
      10: [COMPETITION],
      13: [LEADERS_SPLITS, COMPETITION],
      14: [COMPETITION],
      16: [refused('the market')],
      18: [COMPETITION],
      20: [COMPETITION],
      26: [COMPETITION],
    },
    uncertainty: {
      12: [MANY_SPLITS, COURNOT_ON_KINK],
      14: [COMPETITION],
      16: ['a market with benchmarks of a first move before a convex kink'],
    },
    corners: { 3: [COMPETITION], 9: [COMPETITION], 15: [COMPETITION] },
    network: {},
    kinks: { 0: ['figures of a network with many equilibrium prices'] },
    policy: { 15: ['a market with best replies that do not come to rest'] },
  },
  manyStates: {
    plain: {
      1: [refused('cartel')],
      23: [MANY_SPLITS],
      25: [MANY_SPLITS],
      32: [MANY_CARTELS],
      42: ['figures of observing followers with many totals'],
      54: [MANY_CARTELS],
      55: [MANY_CARTELS],
      64: [MANY_SPLITS],
      67: [MANY_SPLITS],
      73: [MANY_SPLITS],
      75: [MANY_SPLITS],
    },
    rivalry: {
      2: [COMPETITION],
      6: [MANY_CARTELS],
      8: [COMPETITION],
      10: [COMPETITION],
      13: [LEADERS_SPLITS, COMPETITION],
      14: [COMPETITION],
      16: [refused('the market')],
      18: [COMPETITION],
      20: [MANY_SPLITS, COMPETITION],
      26: [COMPETITION],
    },
    uncertainty: {
      12: [MANY_SPLITS, COURNOT_ON_KINK],
      14: [COMPETITION],
    },
  },
};
