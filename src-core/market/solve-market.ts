import { InputError, NoAnswer } from '../support/errors';
import { ROUNDING_NOTE } from '../formula/round-kinks';
import { allFinite, brief, sum } from '../support/numbers';
import type { OnProgress } from '../support/progress';
import { drawSample } from '../sampling/draw';
import { estimate } from '../sampling/estimate';
import { isSampler } from '../sampling/point-sets';
import type { Sample } from '../sampling/sample';
import { certify, examine, vouches, type Certificate } from '../smpec/certificate';
import { compile } from '../smpec/compile';
import { inExpectation, type Program } from '../smpec/program';
import type { Settings } from '../smpec/settings';
import { byName, errorBars, type Solution } from '../smpec/solution';
import { solveByPenalty } from '../smpec/solve-penalty';
import { surplusBeyond } from './figures/accounts';
import { welfareOf } from './figures/benchmarks';
import { curvesOf } from './figures/chart-data';
import { bestDeviation } from './followers/deviation';
import { EconomyBuilder, type Economy, type Play } from './economy';
import { totalOf, type Equilibrium } from './equilibrium';
import { extentOf } from './leaders/search-bounds';
import { certifyMarket } from './figures/certificate';
import type { Market } from './model';
import { outcomeOf } from './figures/outcome';
import type { MarketDetails, MarketOutcome } from './result';
import { riskOf } from './figures/risk';
import { marketTask, settled } from './task';

export interface MarketSolution extends Solution {
  market: MarketOutcome & Partial<MarketDetails> & { surplusFromReference?: number };
}

export interface MarketJob {
  market: Market;
  /** The market as problem (1.1), with a variable for each row and perhaps one for the total; or why it is none. */
  asProgram: () => Program | string;
  settings: Settings;
  details: boolean;
  isRepeated: boolean;
  surplusFrom: number | undefined;
  onProgress: OnProgress;
  /** Hears of the solution before its details are worked out. */
  onEquilibrium?: (solution: MarketSolution) => void;
}

/** Up to here the certificate comes from the general solver's code, an independent check on the market's. */
const MOST_ROWS_AS_PROGRAM = 12;
const MOST_ROWS_FOR_PENALTY = 300;

export function solveMarket(job: MarketJob): MarketSolution {
  return job.settings.method === 'penalty' ? byPenalty(job) : exactly(job);
}

function exactly(job: MarketJob): MarketSolution {
  const { market, settings, onProgress } = job;
  const builder = new EconomyBuilder(market);
  const task = marketTask(builder);
  const estimated = estimate(task, settings, onProgress);
  const equilibrium = estimated.answer;
  const { economy, play, deviation } = equilibrium;
  const names = market.rows.map(({ name }) => name);
  const figures = estimated.standardErrors ? task.figures(equilibrium) : [];
  const outcome = requireFinite(outcomeOf(economy, play, deviation?.gain ?? 0, equilibrium));
  const certificate = certificateOf(job, equilibrium, estimated.sample);
  const doubts = vouches(certificate)
    ? []
    : [
        `The optimality conditions hold only to ${brief(certificate.residual, 2)}, so the last digits of this answer are uncertain.`,
      ];
  if (builder.isRounded) doubts.push(ROUNDING_NOTE);
  const { objectiveStandardError, objectiveInterval, ...outputBars } = errorBars(names, figures, estimated);
  const solution: MarketSolution = {
    status: doubts.length > 0 || estimated.isRough ? 'approximate' : 'solved',
    method: 'exact',
    optimum: market.leader ? 'global' : 'equilibrium',
    objective: market.leader ? sum(market.leader.rows.map((row) => outcome.firms[row].profit)) : null,
    variables: byName(
      names,
      outcome.firms.map(({ quantity }) => quantity),
    ),
    ...outputBars,
    ...(market.leader && objectiveInterval && { objectiveStandardError, objectiveInterval }),
    certificate,
    sampling: estimated.sampling,
    warnings: [...doubts, ...equilibrium.warnings, ...estimated.notes],
    market: outcome,
  };
  if (job.details) job.onEquilibrium?.(solution);
  return {
    ...solution,
    market: withExtras(job, economy, play, outcome, estimated.sampling.rule === 'enumeration', equilibrium),
  };
}

function certificateOf(
  { market, asProgram, isRepeated }: MarketJob,
  equilibrium: Equilibrium,
  sample: Sample,
): Certificate {
  const [outputs] = equilibrium.play;
  const total = totalOf(market, outputs);
  const program =
    !isRepeated &&
    equilibrium.economy.standIns.length === 0 &&
    equilibrium.isRegular &&
    total > 0 &&
    market.rows.length <= MOST_ROWS_AS_PROGRAM
      ? asProgram()
      : '';
  if (typeof program === 'string') return certifyMarket(equilibrium);
  const mpec = compile(inExpectation(program))(sample);
  const examination = examine(mpec, { variables: outputs.map(() => total) }, outputs);
  return certify(
    mpec,
    market.rows.map(({ name }) => name),
    outputs,
    examination,
  );
}

function byPenalty(job: MarketJob): MarketSolution {
  const { market, settings, onProgress } = job;
  const program =
    market.rows.length > MOST_ROWS_FOR_PENALTY ? `It has more than ${MOST_ROWS_FOR_PENALTY} rows.` : job.asProgram();
  if (typeof program === 'string')
    throw InputError.at(
      ['solver', 'method'],
      `The penalty method cannot solve this market. ${program} Use the exact method.`,
    );
  const builder = new EconomyBuilder(market);
  const names = market.rows.map(({ name }) => name);
  const variables = program.variables.map((variable, j) => ({ ...variable, name: names.at(j) ?? freshName(names) }));
  const solution = solveByPenalty({ ...program, variables }, settings, onProgress);

  const { rule, points } = solution.sampling;
  const draw = {
    sampler: isSampler(rule) ? rule : 'sobol',
    size: points,
    seed: settings.seed,
    antithetic: settings.antithetic,
    replicate: 0,
  } as const;
  const economy = builder.on(drawSample(marketTask(builder).shocks, draw, onProgress));
  const play = [new Float64Array(names.map((name) => solution.variables[name]))];
  settled(economy, () => ({ play }));
  const { industry } = economy.states[0];
  const deviation = bestDeviation(industry, play[0], totalOf(market, play[0]), extentOf(market, industry));
  const outcome = requireFinite(outcomeOf(economy, play, deviation?.gain ?? 0));
  const unsettled =
    deviation && deviation.relativeGain > 1e-6
      ? [
          `These outputs are not yet an equilibrium: "${deviation.firm}" could gain ${brief(deviation.gain, 3)} by making ${brief(deviation.to)}.`,
        ]
      : [];
  return {
    ...solution,
    ...(!market.leader && { objective: null, optimum: 'equilibrium' }),
    warnings: [...solution.warnings, ...unsettled],
    market: withExtras(job, economy, play, outcome, false),
  };
}

function freshName(taken: string[]): string {
  let name = 'Total output';
  while (taken.includes(name)) name += '*';
  return name;
}

function withExtras(
  { settings, onProgress, details, surplusFrom }: MarketJob,
  economy: Economy,
  play: Play,
  outcome: MarketOutcome,
  statesAreExact: boolean,
  equilibrium?: Equilibrium,
): MarketSolution['market'] {
  const relative = surplusFrom !== undefined && { surplusFromReference: surplusBeyond(economy, play, surplusFrom) };
  if (!details) return { ...outcome, ...relative };
  onProgress({ stage: 'Working out risk and welfare', fraction: 0 });
  const risk = riskOf(economy, play, outcome, settings.seed, statesAreExact);
  const curves = curvesOf(economy, outcome, settings.seed, equilibrium);
  // Last, since the benchmarks move the anchors of stand-in curves away from the equilibrium.
  return { ...outcome, ...relative, ...welfareOf(economy, play), ...(risk && { risk }), curves };
}

function requireFinite(outcome: MarketOutcome): MarketOutcome {
  if (allFinite([outcome.price, outcome.quantity, ...outcome.firms.map(({ profit }) => profit)])) return outcome;
  throw new NoAnswer(
    'limit',
    'The price or a profit has no finite value at the outputs found. Check that demand and costs are defined there, for every value of the shocks.',
  );
}
