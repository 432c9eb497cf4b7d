import { NoAnswer } from '../../support/errors';
import { indices } from '../../support/numbers';
import { closerEnd, bracketedRoot } from '../../optimize/root';
import { quoted } from '../../support/suggest';
import type { Firm } from '../../economics/firm';
import type { Choice, Industry, Terms } from './industry';
import type { Plant } from '../../economics/plant';

const MOST_COMBINATIONS = 4096;
const MOST_ROOTS = 4;
const ABSENT = { output: NaN, responsiveness: 0, stretch: -1 };

/** Whether the firm has one reply to each total output, which fails when its marginal cost falls fast. */
export function hasOneReply({ demand, tax }: Industry, firm: Firm, reach: number): boolean {
  const steepness = firm.plants.length > 1 ? 0 : (demand.steepness ?? 0) * (1 - tax.adValorem);
  return firm.plants.every((plant) => plant.isRegular(steepness, reach));
}

export function requireConvexPlants(firm: Firm, reach: number): void {
  if (firm.plants.length === 1 || firm.plants.every((plant) => plant.isRegular(0, reach))) return;
  throw new NoAnswer(
    'limit',
    `${quoted(firm.name)} has several plants, and marginal cost falls in at least one. The cheapest way to share output between such plants cannot be guaranteed. Describe the firm by one cost formula instead.`,
  );
}

/**
 * With economies of scale a follower may be content both idle and producing at the same total output.
 * This gives the industry once for each combination of such replies; `totals` shows which ones occur.
 */
export function replyCombinations(industry: Industry, reach: number, totals: number[]): Industry[] {
  const irregular = industry.followers.filter((firm) => !hasOneReply(industry, firm, reach));
  if (irregular.length === 0) return [industry];
  const everyTerms = totals.map((total) => industry.terms(total));
  let combinations: [Firm, Choice][][] = [[]];
  for (const firm of irregular) {
    requireConvexPlants(firm, reach);
    const choices = choicesOf(firm.plants[0], reach).filter((choice) =>
      everyTerms.some((terms) => choice(terms).output >= 0),
    );
    combinations = combinations.flatMap((others) =>
      choices.map((choice): [Firm, Choice][] => [...others, [firm, choice]]),
    );
    if (combinations.length > MOST_COMBINATIONS) {
      throw new NoAnswer(
        'limit',
        `${irregular.length} followers have falling marginal costs, which allows more than ${MOST_COMBINATIONS} patterns of who produces. Use "count" for identical firms, or costs with rising marginal cost.`,
      );
    }
  }
  return combinations.map((choices) => industry.with({ choices: new Map(choices) }));
}

/** Idle, at capacity, or at the first, second, … local peak of profit from the top. */
function choicesOf(plant: Plant, reach: number): Choice[] {
  const grid = plant.grid(2 * reach);
  const marginalCosts = grid.map((output) => plant.marginalCost(output));
  const known = new Map<number, number[]>();

  function peaks({ total, price, steepness, curvature }: Terms): number[] {
    const remembered = known.get(total);
    if (remembered) return remembered;
    const marginalProfit = (output: number): number => price - steepness * output - plant.marginalCost(output);
    const values = grid.map((output, k) => price - steepness * output - marginalCosts[k]);
    const roots = indices(grid.length - 1)
      .filter((k) => values[k] > 0 !== values[k + 1] > 0)
      .map((k) =>
        closerEnd(
          bracketedRoot(marginalProfit, { low: grid[k], high: grid[k + 1], atLow: values[k], atHigh: values[k + 1] }),
        ),
      )
      .filter((output) => curvature * output - 2 * steepness - plant.curvature(output) <= 0 || isOnKink(output))
      .reverse();
    known.set(total, roots);
    return roots;
  }
  const pieceAt = (output: number): number => plant.curve?.(output).piece ?? 0;
  const isOnKink = (output: number): boolean => pieceAt(output * (1 - 1e-12)) !== pieceAt(output * (1 + 1e-12));

  const idle: Choice = ({ price }) => (price <= plant.marginal ? { output: 0, responsiveness: 0, stretch: 0 } : ABSENT);
  const full: Choice = ({ price, steepness }) =>
    plant.capacity < Infinity && price - steepness * plant.capacity >= plant.marginalCost(plant.capacity)
      ? { output: plant.capacity, responsiveness: 0, stretch: 1 }
      : ABSENT;
  const interior = indices(MOST_ROOTS).map((rank): Choice => (terms) => {
    const roots = peaks(terms);
    if (rank >= roots.length) return ABSENT;
    const output = roots[rank];
    const responsiveness = isOnKink(output) ? 0 : 1 / (terms.steepness + plant.curvature(output));
    return {
      output,
      responsiveness,
      stretch: 2 + roots.length + 8 * pieceAt(output * (1 - 1e-12)) + (responsiveness === 0 ? 4096 : 0),
    };
  });
  return [idle, full, ...interior];
}
