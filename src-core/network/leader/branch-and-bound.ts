import FlatQueue from 'flatqueue';
import { QuadraticSolver } from '../../optimize/quadratic-program';
import type { Pair, Relaxation } from './relaxation';

export interface Proof {
  /** No plan earns more, before fixed costs. */
  bound: number;
  /** The search finished, so the best plan known is the best. */
  isComplete: boolean;
}

export interface Incumbent {
  /** Before fixed costs. */
  readonly profit: number;
  /** Tries a plan, given as the relaxation's point. */
  offer: (point: Float64Array) => void;
}

/** One side of a pair, held at zero. */
interface Branch {
  pair: Pair;
  holdsPrice: boolean;
  penalty: number;
  parent: Branch | undefined;
}

/** A bound within this share of the leader's profit, or of a hundredth of the scales' turnover, cannot be beaten. */
const GAP = 1e-8;
const ACCURACY = { search: 1e-10, boundOnly: 1e-8 };
const PENALTY = { first: 30, growth: 100, most: 1e6 };
const ZERO = 1e-8;
/** A search is not begun unless its budget has room for this many Newton steps for each pair. */
const STEPS_PER_PAIR = 4;

/**
 * Branch and bound on the followers' pairs, best bound first. A side is held at zero by a price on it and not by a
 * constraint: every node is then feasible and has the same pattern, and the bound holds whatever the price.
 */
export function prove({ program, pairs, unit }: Relaxation, incumbent: Incumbent, budget: number): Proof | undefined {
  const solver = new QuadraticSolver(program);
  const mayFinish = solver.operationsPerStep * STEPS_PER_PAIR * pairs.length <= budget;
  const enough = (): number => incumbent.profit + GAP * Math.max(Math.abs(incumbent.profit), unit / 100);
  const open = new FlatQueue<Branch | undefined>();
  open.push(undefined, -Infinity);
  let unresolved = -Infinity;

  const highestOpen = (): number => -(open.peekValue() ?? Infinity);
  for (let isRoot = true; highestOpen() > enough() && (isRoot || (mayFinish && solver.work < budget)); isRoot = false) {
    const inherited = highestOpen();
    const node = open.pop();
    const { cost, constant } = penalised(program.cost, node);
    const accuracy = mayFinish ? ACCURACY.search : ACCURACY.boundOnly;
    const solution = solver.solve({ cost, accuracy, cutoff: -enough() / unit - constant });
    if (!solution && isRoot) return undefined;
    const bound = solution ? Math.min(inherited, -(solution.least + constant) * unit) : inherited;
    if (bound <= enough()) continue;
    const pair = solution && mostViolated(pairs, solution.point);
    if (solution && !pair) incumbent.offer(solution.point);
    const children = pair ? branchesOn(pair, node) : [];
    if (children.length === 0) unresolved = Math.max(unresolved, bound);
    for (const child of children) open.push(child, -bound);
  }
  const bound = Math.max(unresolved, highestOpen(), incumbent.profit);
  return { bound, isComplete: bound <= enough() };
}

function penalised(own: readonly number[], node: Branch | undefined): { cost: Float64Array; constant: number } {
  const cost = Float64Array.from(own);
  let constant = 0;
  for (let branch = node; branch; branch = branch.parent) {
    const { pair, holdsPrice, penalty } = branch;
    if (holdsPrice) cost[pair.price] += penalty;
    else cost[pair.quantity] += pair.limit === undefined ? penalty : -penalty;
    if (!holdsPrice) constant += penalty * (pair.limit ?? 0);
  }
  return { cost, constant };
}

function mostViolated(pairs: readonly Pair[], point: Float64Array): Pair | undefined {
  let [worst, most]: [Pair | undefined, number] = [undefined, 0];
  for (const pair of pairs) {
    const room = pair.limit === undefined ? point[pair.quantity] : pair.limit - point[pair.quantity];
    const violation = Math.min(room, point[pair.price]) > ZERO ? pair.weight * room * point[pair.price] : 0;
    if (violation > most) [worst, most] = [pair, violation];
  }
  return worst;
}

/** Both sides of a new pair, or a higher price on one that has not held. */
function branchesOn(pair: Pair, parent: Branch | undefined): Branch[] {
  for (let branch = parent; branch; branch = branch.parent) {
    if (branch.pair !== pair) continue;
    const penalty = branch.penalty * PENALTY.growth;
    return penalty > PENALTY.most ? [] : [{ ...branch, penalty, parent }];
  }
  return [true, false].map((holdsPrice) => ({ pair, holdsPrice, penalty: PENALTY.first, parent }));
}
