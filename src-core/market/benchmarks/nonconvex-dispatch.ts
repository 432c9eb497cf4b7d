import { arcsToLimit, type Arc } from '../../economics/arcs';
import type { LinearPiece, NonconvexCost } from '../../economics/convex-envelope';
import type { FirmCost } from '../../economics/firm-cost';
import { meritOrderOf } from '../../economics/least-cost';
import type { PlantCost } from '../../economics/plant-cost';
import { NoAnswer } from '../../support/errors';
import type { Interval } from '../../support/interval';
import { best, sum } from '../../support/numbers';

/** Identical plants that are dispatched together. `nonconvex` is set where their marginal cost falls somewhere. */
export interface PlantGroup {
  plant: PlantCost;
  copies: number;
  nonconvex: NonconvexCost | undefined;
}

/** Some copies of the group at this index, all making the same. */
export interface Load {
  group: number;
  copies: number;
  output: number;
}

/** The best output for a convex cost beyond a floor that is made anyway, and the benefit of both together. */
export type ConvexSolver = (cost: FirmCost, floor: number) => { output: number; benefit: number };

/** Copies of a group held to a range of outputs, with the convex envelope of their cost there. */
interface Unit {
  group: number;
  copies: number;
  range: Interval;
  arcs: Arc[];
  linearPieces: LinearPiece[];
}

interface Node {
  units: Unit[];
  /** Of the relaxation, so no dispatch within these ranges does better. */
  upperBound: number;
  loads: Load[];
  value: number;
  scale: number;
  /** The unit that the relaxation leaves furthest below its true cost: how many copies are above its fractional one, and what that makes. */
  fractional: { unit: number; above: number; output: number } | undefined;
}

/** Where the optimum has a plant on falling marginal cost, its output is found to about the root of this. */
const GAP = 2e-14;
/** Once the nodes are spent, a gap below this is still an answer. */
const ACCEPTABLE_GAP = 1e-9;
const MOST_NODES = 1500;
/** An output this close to an end of a linear piece of the envelope, as a share of its length, is there. */
const AT_END = 1e-12;

/**
 * The best dispatch of plants whose marginal costs may fall, by branch and bound. Each cost is replaced by its convex
 * envelope, which leaves a plant or so on a linear piece, at a cost that it cannot attain; its range is split there.
 */
export function bestNonconvexDispatch(
  groups: readonly PlantGroup[],
  reach: number,
  solve: ConvexSolver,
): { loads: Load[]; value: number; nodes: number } {
  function unitOf(group: number, copies: number, range: Interval): Unit {
    const { plant, nonconvex } = groups[group];
    return {
      group,
      copies,
      range,
      ...(nonconvex ? nonconvex.envelope(range) : { arcs: arcsToLimit(plant, 0, reach), linearPieces: [] }),
    };
  }
  function relax(units: Unit[]): Node {
    const plants = units.map(({ group }) => groups[group].plant);
    const cost = meritOrderOf({
      plants,
      weights: units.map(({ copies }) => copies),
      arcs: units.flatMap(({ arcs }, unit) => arcs.map((arc) => ({ ...arc, unit }))),
      fixed: sum(units.map(({ copies, range }, unit) => copies * plants[unit].cost(range.low))),
    });
    const { output, benefit } = solve(cost, sum(units.map(({ copies, range }) => copies * range.low)));
    const outputs = cost
      .dispatch(output)
      .map((beyond, unit) => Math.min(units[unit].range.low + beyond, units[unit].range.high));
    const { loads, fractional } = realise(units, plants, outputs);
    const spent = sum(loads.map((load) => load.copies * groups[load.group].plant.cost(load.output)));
    return {
      units,
      upperBound: benefit - cost.cost(output),
      loads,
      value: benefit - spent,
      scale: Math.abs(benefit) + Math.abs(spent),
      fractional,
    };
  }
  /** Either more than `above` copies make at least the fractional one's output, or all but that many make at most it. */
  function branch({ units, fractional }: Node): Unit[][] {
    if (!fractional) return [];
    const { group, copies, range } = units[fractional.unit];
    const others = units.filter((_, unit) => unit !== fractional.unit);
    const free = (count: number): Unit[] => (count > 0 ? [{ ...units[fractional.unit], copies: count }] : []);
    return [
      [
        ...others,
        unitOf(group, fractional.above + 1, { low: fractional.output, high: range.high }),
        ...free(copies - fractional.above - 1),
      ],
      [
        ...others,
        unitOf(group, copies - fractional.above, { low: range.low, high: fractional.output }),
        ...free(fractional.above),
      ],
    ];
  }

  let incumbent = relax(
    groups.map(({ plant, copies, nonconvex }, group) =>
      unitOf(group, copies, { low: 0, high: nonconvex ? Math.min(plant.limit, reach) : plant.limit }),
    ),
  );
  let open = [incumbent];
  for (let nodes = 1; ; nodes += 2) {
    const node = best(open, ({ upperBound }) => upperBound);
    const gap = node ? (node.upperBound - incumbent.value) / (incumbent.scale || 1) : 0;
    if (!node || gap <= (nodes < MOST_NODES ? GAP : ACCEPTABLE_GAP))
      return { loads: incumbent.loads, value: incumbent.value, nodes };
    if (nodes >= MOST_NODES) throw tooManyActiveSets();
    const children = branch(node).map(relax);
    for (const child of children) if (child.value > incumbent.value) incumbent = child;
    open = [...open.filter((other) => other !== node), ...children].filter(
      ({ upperBound }) => upperBound > incumbent.value,
    );
  }
}

export function tooManyActiveSets(): NoAnswer {
  return new NoAnswer(
    'limit',
    'Marginal cost falls in so many plants or states that the search for the best ones to run did not finish.',
  );
}

/** Turns a relaxed dispatch into a real one: copies on a linear piece of the envelope go to its two ends, but for one in between. */
function realise(units: Unit[], plants: PlantCost[], outputs: number[]): Pick<Node, 'loads' | 'fractional'> {
  const loads: Load[] = [];
  let fractional: Node['fractional'];
  let largestExcess = 0;
  units.forEach(({ group, copies, linearPieces }, unit) => {
    const output = outputs[unit];
    const piece = linearPieces.find(({ low, high }) => low < output && output < high);
    if (!piece) return void loads.push({ group, copies, output });
    const { low, high, marginalCost } = piece;
    const spans = (copies * (output - low)) / (high - low);
    const above = Math.min(copies - 1, Math.floor(spans + AT_END));
    const rest = spans - above;
    const between = rest < AT_END ? low : rest > 1 - AT_END ? high : low + rest * (high - low);
    loads.push(
      { group, copies: above, output: high },
      { group, copies: 1, output: between },
      { group, copies: copies - above - 1, output: low },
    );
    const excess = plants[unit].cost(between) - plants[unit].cost(low) - marginalCost * (between - low);
    if (between < high && excess > largestExcess)
      [largestExcess, fractional] = [excess, { unit, above, output: between }];
  });
  return { loads: loads.filter(({ copies }) => copies > 0), fractional };
}
