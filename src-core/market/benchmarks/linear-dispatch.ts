import { AFTER, BEFORE } from '../../economics/curve';
import { lazily, memoised } from '../../support/memo';
import { indices, sum } from '../../support/numbers';
import { roomsFor } from '../clearing/allocation';
import { priceOn, supplyOn } from '../clearing/price-table';
import { PriceTables } from '../clearing/price-tables';
import type { Economy } from '../economy';
import type { Producer } from '../producer';
import type { JointOutput } from './joint-plants';
import type { JointObjective } from './objectives';

/** The best use of the followers' plants in every state, beside a committed output. `change` stands in for some of them. */
export type Dispatch = (
  committed: number,
  change?: ReadonlyMap<number, (producer: Producer) => Producer>,
) => JointOutput[];

/**
 * Under linear demand and marginal costs, jointly run firms act like price takers at the objective's marginal value. Where plants
 * differ between states, that spares a merit order of them all for each. Nothing in any other market.
 */
export function linearDispatchOf(
  { industries, reach, strategy }: Economy,
  objective: JointObjective,
): Dispatch | undefined {
  const plantsVary = industries.some(({ followers }) => followers !== industries[0].followers);
  if (!plantsVary || !strategy.commonSlope() || !strategy.isLinearQuadratic()) return undefined;

  const asTaker = memoised((producer: Producer): Producer => ({ ...producer, conduct: 0 }));
  const takersOf = memoised((followers: readonly Producer[]) => followers.map(asTaker));
  const { slope } = objective.marginal(industries[0], 0, AFTER);
  const intercepts = industries.map((industry) => objective.marginal(industry, 0, AFTER).value);
  const tables = new PriceTables(
    industries.map(({ followers }) => takersOf(followers)),
    slope,
  );
  return (committed, change = new Map()) => {
    const changed = new Map(
      [...change].map(([place, applied]) => {
        const own = memoised(applied);
        return [place, (state: number) => own(takersOf(industries[state].followers)[place])];
      }),
    );
    const pricesIn = tables.with(changed);
    return indices(industries.length).map((state): JointOutput => {
      const z = intercepts[state] - slope * committed;
      const piece = pricesIn(state, slope)?.pieceAt(z);
      const [marginalRevenue, supplied] = piece ? [priceOn(piece, z), supplyOn(piece, z)] : [NaN, NaN];
      const dispatched = lazily(() => {
        const producers = takersOf(industries[state].followers).map(
          (producer, place) => changed.get(place)?.(state) ?? producer,
        );
        const ranges = producers.map(({ cost }) => ({
          low: cost.reply(marginalRevenue, 0, BEFORE).output,
          high: cost.reply(marginalRevenue, 0, AFTER).output,
        }));
        const left = supplied - sum(ranges.map(({ low }, k) => producers[k].copies * low));
        return {
          producers,
          outputs: roomsFor(Math.max(0, left), producers, ranges).map((room, k) => ranges[k].low + room),
        };
      });
      return {
        total: committed + supplied,
        get producers() {
          return dispatched().producers;
        },
        get outputs() {
          return dispatched().outputs;
        },
        value() {
          const { producers, outputs } = dispatched();
          return (
            objective.benefit(industries[state], committed, reach).at(supplied).value -
            sum(producers.map(({ cost, copies }, k) => copies * cost.cost(outputs[k])))
          );
        },
        slopeBefore: marginalRevenue,
        slopeAfter: marginalRevenue,
        nodes: 0,
      };
    });
  };
}
