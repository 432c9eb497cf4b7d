import { varies } from '../economics/firm';
import { shocksIn } from '../formula/graph';
import { integrandShape, needsPasses } from '../formula/separate';
import { underCap } from '../outcome/cap';
import { figuresOf } from '../outcome/errors';
import { mainFigures } from '../outcome/solution';
import type { SampledTask } from '../sampling/estimate';
import { pilotOf, type Sample } from '../sampling/sample';
import { selectShocks } from '../sampling/shocks';
import { InputError, NoAnswer, unlessNoAnswer } from '../support/errors';
import { weaklyMemoised } from '../support/memo';
import { clamp } from '../support/numbers';
import { counted } from '../support/numerals';
import { withKinksOf } from '../states/formula-kinks';
import { withSumsMerged } from '../states/normal-sums';
import { activeSetsAfter } from './active-sets';
import { outcomeWalk } from './adapter';
import { Economy } from './economy';
import { equilibriumOf, type Equilibrium } from './equilibrium';
import { outcomeOf } from './figures/outcome';
import { firmsOf, observersOf, observes, riskAverseFirms, uncertainParts, type Market } from './model';
import type { MarketOutcome } from './result';
import { isRiskACost } from './risk/formulation';
import { closePeaks } from './search/local-response';
import { formulasOf, sampleMarket, type MarketFormulas, type SampledMarket } from './states';
import { solveCorrected } from './surrogate';

/** Every observed state is kept in memory, with an output for each firm and perhaps a cost for each plant. */
const MOST_STATES = 2 ** 18;
const MOST_FIGURES_BY_STATE = 2 ** 24;
/** A risk-averse firm keeps its profit in every point. */
const MOST_WEIGHED_POINTS = 2 ** 20;
/** The whole range of moves is searched on up to this many states. With more, it is searched on fewer and the peaks are climbed. */
const MOST_SEARCHED_STATES = 2 ** 13;
/** Observed states when the user names no number: enough for 2^16 outputs, within these limits. */
const DEFAULT_STATES = { fewest: 256, searched: 1024, most: 4096 };
/** The states of a replication, where each takes a search for a root. */
const QUICK_REPLICATION = 1024;
/** Points in an expectation when the user names no number, by what each evaluation costs. */
const DEFAULT_POINTS = { weighed: 2 ** 12, smoothed: 2 ** 13, withPasses: 2 ** 14, averagedOnce: 2 ** 16 };
/** Peaks that are nearly level are ranked on a surrogate of this many points. */
const FINE_SURROGATE = 2 ** 16;
/** For that purpose, peaks this far apart, as a share of their position, are distinct. */
const DISTINCT_PEAKS = 1e-3;

export interface MarketTask extends SampledTask<Equilibrium> {
  formulas: MarketFormulas;
  /** The figures of an equilibrium, worked out once however often they are asked for. */
  outcomeOf: (equilibrium: Equilibrium) => MarketOutcome;
}

/** A market as something to be solved on a sample. */
export function marketTask(market: Market): MarketTask {
  const formulas = formulasOf(market);
  const { expectations, hasStates } = formulas;
  const solveOn = hasStates ? solveByState : solveOnAverage;
  const solve = (sample: Sample, near?: Equilibrium): Equilibrium =>
    underCap(
      market,
      // Across a jump the other side's peak may be the higher, and a climb would not find it.
      (priced) => solveOn(formulasOf(priced), sample, near?.capPrice?.jumpsFrom === undefined ? near : undefined),
      outcomeAt,
      near?.capPrice?.price,
    );
  const outcomeAt = weaklyMemoised((equilibrium: Equilibrium): MarketOutcome => {
    const { summary, deviation } = equilibrium;
    return outcomeOf(summary.view, summary.profile, deviation?.gain ?? 0, equilibrium);
  });
  const shocks = selectShocks(market.uncertainty, shocksIn(expectations));
  return {
    formulas,
    shocks,
    // A follower who leaves or reaches capacity in some states puts a kink in the leader's profit.
    shape: hasStates ? 'kinked' : shapeOf(formulas),
    affordable: hasStates ? affordableStates(formulas) : affordablePoints(formulas),
    ...(searchesInEachPoint(formulas) && { quickReplication: QUICK_REPLICATION }),
    ...(hasStates && {
      observation: {
        shocks: withSumsMerged(shocks, uncertainParts(market)),
        hasMoves: market.leaders.length > 0 && market.timing !== 'all-observe',
        activeSetsAfter: (equilibrium) => withKinksOf(formulas, activeSetsAfter(equilibrium)),
      },
    }),
    solve: (sample) => solve(sample),
    resolve: solve,
    outcomeOf: outcomeAt,
    figures: (equilibrium) => mainFigures(outcomeAt(equilibrium)),
    otherFigures: (equilibrium) => figuresOf(outcomeWalk(outcomeAt(equilibrium))),
  };
}

/** A risk premium is not linear in the shocks, and a polyhedral one has kinks. */
function shapeOf({ market, expectations }: MarketFormulas): MarketTask['shape'] {
  const riskAverse = riskAverseFirms(market);
  const shape = integrandShape(expectations);
  if (riskAverse.length === 0) return shape;
  return shape === 'kinked' || riskAverse.some(({ attitude }) => attitude.isPolyhedral) ? 'kinked' : 'smooth';
}

function solveOnAverage(formulas: MarketFormulas, sample: Sample, near: Equilibrium | undefined): Equilibrium {
  const isRiskAverse = riskAverseFirms(formulas.market).length > 0;
  if (isRiskAverse && sample.size > MOST_WEIGHED_POINTS)
    throw InputError.at(
      ['solver', 'samples'],
      `Where a firm has an attitude to risk, the limit is ${counted(MOST_WEIGHED_POINTS)} samples or states, and there are ${counted(sample.size)}.`,
    );
  // One leader's search is quick enough to repeat.
  const guide = near?.leaderEquilibria && { near, isReplication: true };
  const solve = (sampled: SampledMarket, isDraft: boolean): Equilibrium =>
    equilibriumOf(new Economy(sampled), { isDraft, ...guide });
  // Entry turns on profits at totals other than the answer's, which a correction at one point would not put right.
  const hasEntry = firmsOf(formulas.market).some(({ mayStayOut }) => mayStayOut);
  const sampled = sampleMarket(formulas, sample, hasEntry || isRiskAverse ? { surrogateSize: sample.size } : {});
  if (sampled.surrogates.length === 0) return solve(sampled, false);
  const draft = solve(sampled, true);
  // A correction serves one peak only, so a small sample must not choose between close ones.
  const hasRivalPeak = draft.bestResponses.some((found) => closePeaks(found, DISTINCT_PEAKS).length > 1);
  const corrected = hasRivalPeak ? undefined : unlessNoAnswer(() => solveCorrected(sampled, solve, draft));
  return corrected && !(corrected instanceof NoAnswer)
    ? corrected
    : solveCorrected(sampleMarket(formulas, sample, { surrogateSize: FINE_SURROGATE }), solve);
}

function solveByState(formulas: MarketFormulas, sample: Sample, near: Equilibrium | undefined): Equilibrium {
  const most = Math.min(MOST_STATES, Math.floor(MOST_FIGURES_BY_STATE / figuresByState(formulas.market)));
  if (sample.size > most) {
    throw InputError.at(
      ['solver', 'samples'],
      `When firms observe the shocks, the limit for this market is ${counted(most)} samples or states, and there are ${counted(sample.size)}.`,
    );
  }
  const economyOn = (points: Sample): Economy => new Economy(sampleMarket(formulas, points));
  if (near) return equilibriumOf(economyOn(sample), { near, isReplication: true });
  const pilot = formulas.market.timing === 'all-observe' ? sample : pilotOf(sample, MOST_SEARCHED_STATES / 2);
  return equilibriumOf(economyOn(sample), pilot === sample ? {} : { near: equilibriumOf(economyOn(pilot)) });
}

function hasCurves({ demand, plants }: Market): boolean {
  return demand.form !== 'linear' || plants.some(({ cost }) => cost.form === 'formula');
}

function figuresByState(market: Market): number {
  const { plants } = market;
  const hasUncertainPlants = observersOf(market).some((firm) => firm.plants.some((plant) => varies(plants[plant])));
  return hasUncertainPlants ? plants.length : firmsOf(market).length;
}

/** Whether some firm's objective needs its profit in every point of the sample. */
function weighsPoints(market: Market): boolean {
  return !riskAverseFirms(market).every((firm) => isRiskACost(market, firm));
}

function searchesInEachPoint({ market, hasStates }: MarketFormulas): boolean {
  if (!hasStates) return weighsPoints(market);
  return (
    hasCurves(market) || observes(market.timing, 'leader') || market.plants.some(({ availability }) => availability)
  );
}

function affordablePoints({ market, expectations, isRounded }: MarketFormulas): number {
  if (riskAverseFirms(market).length > 0)
    return weighsPoints(market) ? DEFAULT_POINTS.weighed : DEFAULT_POINTS.withPasses;
  if (isRounded) return DEFAULT_POINTS.smoothed;
  return needsPasses(expectations) ? DEFAULT_POINTS.withPasses : DEFAULT_POINTS.averagedOnce;
}

function affordableStates({ market }: MarketFormulas): number {
  const searchesEachState = market.timing === 'all-observe' && market.leaders.length > (hasCurves(market) ? 0 : 1);
  return clamp(
    2 ** Math.floor(Math.log2(2 ** 16 / figuresByState(market))),
    DEFAULT_STATES.fewest,
    searchesEachState ? DEFAULT_STATES.searched : DEFAULT_STATES.most,
  );
}
