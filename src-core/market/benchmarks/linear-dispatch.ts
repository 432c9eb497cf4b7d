import { AFTER, BEFORE } from '../../economics/curve';
import { memoised } from '../../support/memo';
import { sum } from '../../support/numbers';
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
    const pass: Pass = {
      committed,
      producersIn: (state) =>
        takersOf(industries[state].followers).map((producer, place) => changed.get(place)?.(state) ?? producer),
      benefitIn: (state, supplied) => objective.benefit(industries[state], committed, reach).at(supplied).value,
    };
    return intercepts.map((intercept, state) => {
      const z = intercept - slope * committed;
      const piece = pricesIn(state, slope)?.pieceAt(z);
      return new TakersOutput(pass, state, piece ? priceOn(piece, z) : NaN, piece ? supplyOn(piece, z) : NaN);
    });
  };
}

/** What the states of one dispatch share. */
interface Pass {
  committed: number;
  producersIn: (state: number) => Producer[];
  benefitIn: (state: number, supplied: number) => number;
}

/** A search reads only the slopes, so the firms' outputs are worked out when they are asked for. */
class TakersOutput implements JointOutput {
  readonly nodes = 0;
  private known: Producer[] | undefined;

  constructor(
    private readonly pass: Pass,
    private readonly state: number,
    readonly slopeAfter: number,
    private readonly supplied: number,
  ) {}

  get slopeBefore(): number {
    return this.slopeAfter;
  }

  get total(): number {
    return this.pass.committed + this.supplied;
  }

  get producers(): Producer[] {
    return (this.known ??= this.pass.producersIn(this.state));
  }

  get outputs(): number[] {
    const { producers, slopeAfter: marginalRevenue } = this;
    const ranges = producers.map(({ cost }) => ({
      low: cost.reply(marginalRevenue, 0, BEFORE).output,
      high: cost.reply(marginalRevenue, 0, AFTER).output,
    }));
    const left = this.supplied - sum(ranges.map(({ low }, k) => producers[k].copies * low));
    return roomsFor(Math.max(0, left), producers, ranges).map((room, k) => ranges[k].low + room);
  }

  value(): number {
    const { producers, outputs } = this;
    const spent = sum(producers.map(({ cost, copies }, k) => copies * cost.cost(outputs[k])));
    return this.pass.benefitIn(this.state, this.supplied) - spent;
  }
}
