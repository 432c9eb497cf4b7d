import { expect, test } from 'vitest';
import { runs } from '../support/scenarios';
import { bundled } from './bundled';
import { FAMILIES } from './families';
import { hasListedShocks, withStates } from './many-states';
import { PINNED, PINNED_SEED } from './pinned';

const { tryMarket, tryOnManyStates } = await bundled('trial.ts');

/** Each FC_SEED has markets of its own. */
const SEEDS_APART = 100_000;

/** The shares of a family's markets that must not be reached. A referee that abstained would find no fault either. */
const MOST = {
  unjudged: 0.3,
  /** Perfect competition often has no price beside fixed costs, which a search cannot confirm. */
  'with an unrefuted refusal of a benchmark': 0.55,
  beaten: 0.1,
  'with a plan that the reference does not reach': 0.25,
};

const isOfBenchmark = (kind) => /^an unrefuted refusal of (cournot|competition|cartel)$/.test(kind);

/** The counts that are too large a share of the trials. */
export function excessesIn(trials) {
  const counted = {
    unjudged: ({ unjudged }) => !unjudged.every(isOfBenchmark),
    'with an unrefuted refusal of a benchmark': ({ unjudged }) => unjudged.some(isOfBenchmark),
    beaten: ({ beaten }) => beaten,
    'with a plan that the reference does not reach': ({ isMatched }) => isMatched === false,
  };
  return Object.entries(counted)
    .map(([name, counts]) => ({ name, count: trials.filter(counts).length }))
    .filter(({ name, count }) => count / trials.length >= MOST[name])
    .map(({ name, count }) => `${count} of ${trials.length} ${name}`);
}

/** All that keeps a trial from being a plain pass, as `pinned.ts` lists it. */
const remarksOn = ({ faults, unjudged, beaten }) => [
  ...new Set(faults.map(({ kind }) => `FAULT: ${kind}`)),
  ...(beaten ? ['BEATEN'] : []),
  ...unjudged,
];

function trialsOf(family, isSplit, seed, places) {
  return places.flatMap((place) => {
    const scenario = FAMILIES[family].generate(seed * SEEDS_APART + place);
    if (isSplit && !hasListedShocks(scenario)) return [];
    const trial = isSplit ? tryOnManyStates(withStates(scenario)) : tryMarket(scenario);
    return [{ place, ...trial }];
  });
}

/** The pinned seed has just the verdicts that are pinned, and any other has no fault. */
export function expectVerdicts(family, isSplit, seed, trials) {
  const flags = [...(family === 'plain' ? [] : [`--${family}`]), ...(isSplit ? ['--many-states'] : []), '--show'];
  const faultsIn = (some) =>
    some.flatMap(({ place, faults }) =>
      faults.map(({ kind, message }) => `${seed * SEEDS_APART + place} ${kind}: ${message}`),
    );
  const help = `To see a market: node test/referee/run.js ${flags.join(' ')} $((${seed * SEEDS_APART} + PLACE))`;
  const isPinned = ({ place }) => seed === PINNED_SEED && place < FAMILIES[family].count;
  const [pinned, others] = [trials.filter(isPinned), trials.filter((trial) => !isPinned(trial))];
  const expected = PINNED[isSplit ? 'manyStates' : 'asGenerated'][family];
  expect(
    pinned.flatMap((trial) => remarksOn(trial).map((remark) => `${trial.place} ${remark}`)),
    [help, ...faultsIn(pinned), 'These differ from test/referee/pinned.ts'].join('\n'),
  ).toEqual(pinned.flatMap(({ place }) => (expected[place] ?? []).map((remark) => `${place} ${remark}`)));
  expect(faultsIn(others), help).toEqual([]);
}

const titleOf = (count, family, isSplit) =>
  `the referee judges ${count} ${family} markets${isSplit ? ' on many states' : ''}`;

/** Tries a family's seeds, as FC_SEED and FC_SCALE choose them, but for the places `except` of the pinned seed. */
export function testFamily(family, { isSplit = false, except = [] } = {}) {
  const { seed, numRuns } = runs(FAMILIES[family].count);
  const places = [...Array(numRuns).keys()].filter((place) => seed !== PINNED_SEED || !except.includes(place));
  test(titleOf(places.length, family, isSplit), { timeout: 20_000 * numRuns }, () => {
    const trials = trialsOf(family, isSplit, seed, places);
    expectVerdicts(family, isSplit, seed, trials);
    expect(excessesIn(trials)).toEqual([]);
  });
}

/** Tries some places of the pinned seed, which are too few for a share to mean anything. */
export function testSample(family, places, { isSplit = false } = {}) {
  test(titleOf(places.length, family, isSplit), { timeout: 120_000 * places.length }, () => {
    expectVerdicts(family, isSplit, PINNED_SEED, trialsOf(family, isSplit, PINNED_SEED, places));
  });
}
