import { SinglePlant } from '../economics/single-plant';
import { drawSample } from '../sampling/draw';
import { isSampler } from '../sampling/point-sets';
import { solveByPenalty } from '../smpec/solve-penalty';
import { InputError } from '../support/errors';
import { sum } from '../support/numbers';
import { inSentence } from '../support/numerals';
import { withDetails } from './details';
import { Economy } from './economy';
import { outcomeOf } from './figures/outcome';
import { deviationOf, worseOf, type Deviation } from './clearing/deviation';
import type { MarketJob, MarketSolution } from './job';
import type { Profile } from './profile';
import { programOf } from './program';
import { sampleMarket } from './states';
import { corrected } from './surrogate';
import { marketTask } from './task';

const MOST_PLANTS = 300;
/** A follower's gain above this share of the money at stake is worth a warning. */
const NOTICEABLE_GAIN = 1e-6;

/** The paper's method on the market's program, with the market's figures at the outputs that it reaches. */
export function solveMarketByPenalty(job: MarketJob): MarketSolution {
  const { market, settings, onProgress } = job;
  const program =
    market.plants.length > MOST_PLANTS ? { refusal: `It has more than ${MOST_PLANTS} rows.` } : programOf(market);
  if ('refusal' in program)
    throw InputError.at(
      ['solver', 'method'],
      `The penalty method cannot solve this market. ${program.refusal} Use the exact method.`,
    );
  const names = market.plants.map(({ name }) => name);
  const solution = solveByPenalty(program, settings, onProgress);

  const { rule, points } = solution.sampling;
  const { seed, antithetic } = settings;
  const { formulas, shocks } = marketTask(market);
  const sample = drawSample(
    shocks,
    { sampler: isSampler(rule) ? rule : 'sobol', size: points, seed, antithetic, replicate: 0 },
    onProgress,
  );
  const outputs = names.map((name) => solution.variables[name]);
  const total = sum(outputs.map((output, plant) => output * market.plants[plant].count));
  const economy = new Economy(corrected(sampleMarket(formulas, sample), total, outputs));
  const profile = profileOf(economy, outputs, total);
  const deviation = largestDeviationAt(economy, outputs, total);
  const unsettled =
    deviation && deviation.relativeGain > NOTICEABLE_GAIN
      ? [
          `These outputs are not yet an equilibrium: "${deviation.firm}" could gain ${inSentence(deviation.gain)} by making ${inSentence(deviation.to)}.`,
        ]
      : [];
  return withDetails(
    job,
    {
      ...solution,
      ...(market.leaders.length === 0 && { objective: null, optimum: 'equilibrium' }),
      warnings: [...solution.warnings, ...unsettled],
      market: outcomeOf(economy, profile, deviation?.gain ?? 0),
    },
    { economy, profile },
  );
}

/** Each plant stands alone, since the method need not have dispatched a firm's plants at least cost. */
function profileOf(economy: Economy, outputs: number[], total: number): Profile {
  const producers = economy.states[0].plants.map((plant) => {
    const { name, count } = economy.market.plants[plant.index];
    return { name, cost: new SinglePlant(plant, economy.isConvex(plant), economy.reach), copies: count };
  });
  return { committed: [], moves: [], producers: [producers], outputs: [outputs], totals: Float64Array.of(total) };
}

function largestDeviationAt(
  { industries: [industry], bounds }: Economy,
  outputs: number[],
  total: number,
): Deviation | undefined {
  return industry.followers.reduce<Deviation | undefined>((worst, follower) => {
    const { plants } = follower.cost;
    const made = sum(plants.map(({ index }) => outputs[index]));
    const spent = sum(plants.map((plant) => plant.cost(outputs[plant.index])));
    return worseOf(worst, deviationOf(industry, follower, made, total, bounds.top, spent));
  }, undefined);
}
