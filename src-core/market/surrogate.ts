import { PlantCost } from '../economics/plant-cost';
import { correctedCurve, correctedDemand } from '../states/surrogate';
import { NoAnswer } from '../support/errors';
import { clamp, maxAbs } from '../support/numbers';
import { plantOutputs, type Profile } from './profile';
import type { SampledMarket } from './states';

const MOST_ROUNDS = 12;
/** The answer has settled once the next correction would move it by less than this share of total output. */
const SETTLED = 1e-9;

/** Solves on the surrogates and corrects them at the answer, until the answer stays put. A draft only guides another solve. */
export function solveCorrected<T extends { profile: Profile }>(
  sampled: SampledMarket,
  solve: (sampled: SampledMarket, isDraft: boolean) => T,
  draft?: T,
): T {
  if (sampled.surrogates.length === 0) return solve(sampled, false);
  let answer = draft ?? solve(sampled, true);
  // Each round shrinks the error by about the same factor, which tells how far the next would move.
  let shrinkage = 1;
  function settles(isRehearsal: boolean): boolean {
    for (let round = 0, lastMove = 0; round < MOST_ROUNDS; round++) {
      const [total, outputs] = [answer.profile.totals[0], plantOutputs(sampled.market, answer.profile, 0)];
      answer = solve(corrected(sampled, total, outputs, isRehearsal), isRehearsal);
      const move = maxAbs(
        plantOutputs(sampled.market, answer.profile, 0).map((output, plant) => output - outputs[plant]),
      );
      if (lastMove > 0) shrinkage = clamp(move / lastMove, 1e-6, 1);
      if (move * shrinkage <= SETTLED * total) return true;
      lastMove = move;
    }
    return false;
  }

  // A rehearsal on a medium sample finds that factor and a close start, so one pass over the large one often suffices.
  if (sampled.surrogates.some(({ medium }) => medium)) settles(true);
  if (settles(false)) return answer;
  throw new NoAnswer(
    'limit',
    'The answer keeps moving between peaks of nearly equal profit as the sample is used. Try another seed or the auto sampler.',
  );
}

/** The market with each surrogate corrected where it is used: demand at the total, a cost at its plant's output. */
export function corrected(
  sampled: SampledMarket,
  total: number,
  outputs: ArrayLike<number>,
  isRehearsal = false,
): SampledMarket {
  const [state] = sampled.states;
  let { demand } = state;
  const plants = [...state.plants];
  for (const { plant, small, large, medium } of sampled.surrogates) {
    const read = isRehearsal ? (medium ?? large) : large;
    if (plant === undefined) demand = correctedDemand(demand, total, read(total));
    else {
      const [output, { limit }] = [outputs[plant], plants[plant]];
      // Near the end of its domain a cost bends sharply, and the gap there says little about the rest.
      const toEnd = limit < sampled.market.plants[plant].capacity ? limit - output : Infinity;
      const curve = correctedCurve(small, output, read(output), Math.min(total / 2, toEnd));
      plants[plant] = PlantCost.curved(plant, limit, curve);
    }
  }
  return { ...sampled, states: [{ ...state, demand, plants }], uncorrected: sampled };
}
