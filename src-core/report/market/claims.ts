import type { Answer } from '../../solve';
import { figure } from '../blocks';
import { hasConduct } from '../firms';
import type { Figure } from '../model';
import { reachOfSearch, type Claims } from '../sections/solver';
import { OUTPUT } from './moves';
import { leadersObjective, objectiveName, type MarketReading } from './reading';

export function marketClaims(reading: MarketReading, answer: Answer): Claims {
  const { leaders } = reading;
  const { name } = leadersObjective(reading);
  return {
    reach: leaders.length > 0 ? reachOf(reading, answer) : undefined,
    gains: gainFigures(reading),
    objective: leaders.length > 1 ? `The objective is each leader's own ${name} in turn.` : undefined,
  };
}

function reachOf(reading: MarketReading, answer: Answer): string {
  const { leaders, move, timing, isUncertain, evidence } = reading;
  const allowance = leadersObjective(reading).isAdjusted ? ' after allowing for risk' : '';
  const terms = `${allowance}${timing === 'all-observe' && isUncertain ? ' in any state' : ''}`;
  if (leaders.length === 1) return reachOfSearch(answer, move.noun, terms);
  return evidence === 'bounds'
    ? `No other ${move.noun} would earn any leader more${terms}, given the other leaders' ${move.plural}.`
    : `Each leader's ${move.noun} is the best that a search of its whole range found, given the other leaders' ${move.plural}.`;
}

function gainFigures(reading: MarketReading): Figure[] {
  const { largestLeaderGain, largestFollowerGain, entry, plants, owners, move, timing } = reading;
  const ofLeaders = figure('largestLeaderGain', "Leaders' best gain", largestLeaderGain, {
    style: 'error',
    hint: `The most that any leader could add to its ${leadersObjective(reading).name} by any other ${move.noun} in its whole range, while the other leaders keep theirs.`,
  });
  const belief = hasConduct(plants) ? ', if the price moved only as its conduct supposes' : '';
  const followers = owners.filter(({ role }) => role === 'follower').map(({ name }) => name);
  const profit = objectiveName(timing === 'commit' ? followers : [], reading);
  const [label, who] = move === OUTPUT ? ["Followers' best gain", 'follower'] : ['Best gain by another output', 'firm'];
  const ofFollowers = figure('largestFollowerGain', label, largestFollowerGain, {
    style: 'error',
    hint: `The most that any ${who} ${entry ? 'in the market ' : ''}could add to its ${profit} by any other output${belief}.`,
  });
  return largestLeaderGain === undefined ? [ofFollowers] : [ofLeaders, ofFollowers];
}
