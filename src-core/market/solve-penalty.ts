import { SinglePlant } from '../economics/single-plant';
import { leadersTotal } from '../outcome/assemble';
import { errorsOf, figuresOf } from '../outcome/errors';
import type { Sample } from '../sampling/sample';
import { followPenaltyPath } from '../smpec/solve-penalty';
import { InputError } from '../support/errors';
import { sum } from '../support/numbers';
import { inSentence } from '../support/numerals';
import { outcomeWalk } from './adapter';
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
  const { formulas, shocks } = marketTask(market);
  const reached = (x: Float64Array, sample: Sample) => {
    const outputs = market.plants.map((_, plant) => x[plant]);
    const total = sum(outputs.map((output, plant) => output * market.plants[plant].count));
    const economy = new Economy(corrected(sampleMarket(formulas, sample), total, outputs));
    return { outputs, total, economy, profile: profileOf(economy, outputs, total) };
  };
  const { solution, x, sample, furtherErrors } = followPenaltyPath(program, settings, onProgress, {
    shocks: shocks.used,
    at(...point) {
      const { economy, profile } = reached(...point);
      return figuresOf(outcomeWalk(outcomeOf(economy, profile, 0)));
    },
  });
  const { outputs, total, economy, profile } = reached(x, sample);
  const deviation = largestDeviationAt(economy, outputs, total);
  const unsettled =
    deviation && deviation.relativeGain > NOTICEABLE_GAIN
      ? [
          `These outputs are not yet an equilibrium: "${deviation.firm}" could gain ${inSentence(deviation.gain)} by making ${inSentence(deviation.to)}.`,
        ]
      : [];
  const outcome = outcomeOf(economy, profile, deviation?.gain ?? 0);
  return withDetails(
    job,
    {
      ...solution,
      ...(market.leaders.length === 0 && { objective: null, optimum: 'equilibrium' }),
      // The program leaves out what contracts are paid.
      ...(market.leaders.at(0)?.contracted
        ? {
            objective: leadersTotal(outcome.owners, 'profit'),
            objectiveStandardError: undefined,
            objectiveInterval: undefined,
          }
        : {}),
      warnings: [...solution.warnings, ...unsettled],
      market: { ...outcome, ...(furtherErrors && { standardErrors: errorsOf(outcomeWalk(outcome), furtherErrors) }) },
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
