import FlatQueue from 'flatqueue';
import { QuadraticSolver } from '../../optimize/quadratic-program';
import type { Pair, Relaxation } from './relaxation';

export interface Proof {
  /** No plan earns more, before fixed costs. */
  bound: number;
  /** The gap is closed, so the incumbent is a global optimum. */
  isComplete: boolean;
}

/** The best plan known. */
export interface Incumbent {
  /** Before fixed costs. */
  profit: () => number;
  /** Tries a point of the relaxation at which every pair is complementary. */
  offer: (point: Float64Array) => void;
}

/** A node of the tree: its parent's problem, with one side of one more pair pushed to zero. The root is `undefined`. */
interface Branch {
  pair: Pair;
  side: 'multiplier' | 'slack';
  penalty: number;
  parent: Branch | undefined;
}

/** The relative gap at which a node is pruned. It is a share of the profit, or of a hundredth of turnover if that is more. */
const GAP = 1e-8;
const ACCURACY = { tree: 1e-10, rootOnly: 1e-8 };
const PENALTY = { first: 30, growth: 100, most: 1e6 };
/** A pair is complementary if one of its scaled sides is below this. */
const COMPLEMENTARITY = 1e-8;
/** Only the root is solved unless the budget has room for this many interior-point steps for each pair. */
const STEPS_PER_PAIR = 4;

/**
 * Best-first branch and bound on the followers' complementarity pairs. A branch sets a side to zero by an exact penalty
 * and not by a constraint: every node is then feasible and has the same sparsity, and its bound holds at any penalty.
 * Nothing if the root cannot be solved.
 */
export function branchAndBound(relaxation: Relaxation, incumbent: Incumbent, budget: number): Proof | undefined {
  const { program, pairs, unit } = relaxation;
  const solver = new QuadraticSolver(program);
  const mayFinish = solver.operationsPerStep * STEPS_PER_PAIR * pairs.length <= budget;
  const open = new FlatQueue<Branch | undefined>();
  /** The highest bound among the nodes that were neither pruned nor branched on. */
  let unresolved = -Infinity;

  const cutoff = (): number => incumbent.profit() + GAP * Math.max(Math.abs(incumbent.profit()), unit / 100);
  const bestOpenBound = (): number => -(open.peekValue() ?? Infinity);
  const canAffordNode = (): boolean => mayFinish && solver.work < budget;

  function relaxAt(node: Branch | undefined): { point: Float64Array; bound: number } | undefined {
    const { cost, constant } = penalised(program.cost, node);
    const accuracy = mayFinish ? ACCURACY.tree : ACCURACY.rootOnly;
    const solution = solver.solve({ cost, accuracy, cutoff: -cutoff() / unit - constant });
    return solution && { point: solution.point, bound: -(solution.least + constant) * unit };
  }

  /** Prunes a node, branches on it, or offers its point. Says whether its relaxation was solved. */
  function explore(node: Branch | undefined, parentBound: number): boolean {
    const relaxed = relaxAt(node);
    const bound = Math.min(parentBound, relaxed?.bound ?? Infinity);
    if (bound <= cutoff()) return true;
    const pair = relaxed && mostViolated(pairs, relaxed.point);
    if (relaxed && !pair) incumbent.offer(relaxed.point);
    const children = pair ? branchesOn(pair, node) : [];
    if (children.length === 0) unresolved = Math.max(unresolved, bound);
    for (const child of children) open.push(child, -bound);
    return relaxed !== undefined;
  }

  if (!explore(undefined, Infinity)) return undefined;
  while (bestOpenBound() > cutoff() && canAffordNode()) {
    const parentBound = bestOpenBound();
    explore(open.pop(), parentBound);
  }
  const bound = Math.max(unresolved, bestOpenBound(), incumbent.profit());
  return { bound, isComplete: bound <= cutoff() };
}

/** The linear objective with the penalties of a node and its ancestors. */
function penalised(own: readonly number[], node: Branch | undefined): { cost: Float64Array; constant: number } {
  const cost = Float64Array.from(own);
  let constant = 0;
  for (let branch = node; branch; branch = branch.parent) {
    const { pair, side, penalty } = branch;
    if (side === 'multiplier') cost[pair.multiplier] += penalty;
    else if (pair.limit === undefined) cost[pair.quantity] += penalty;
    else {
      cost[pair.quantity] -= penalty;
      constant += penalty * pair.limit;
    }
  }
  return { cost, constant };
}

function mostViolated(pairs: readonly Pair[], point: Float64Array): Pair | undefined {
  let [worst, most]: [Pair | undefined, number] = [undefined, 0];
  for (const pair of pairs) {
    const slack = pair.limit === undefined ? point[pair.quantity] : pair.limit - point[pair.quantity];
    const multiplier = point[pair.multiplier];
    const violation = Math.min(slack, multiplier) > COMPLEMENTARITY ? pair.weight * slack * multiplier : 0;
    if (violation > most) [worst, most] = [pair, violation];
  }
  return worst;
}

/** Both sides of a new pair. For a pair that was branched on already the penalty was too small, and is raised up to a limit. */
function branchesOn(pair: Pair, parent: Branch | undefined): Branch[] {
  for (let branch = parent; branch; branch = branch.parent) {
    if (branch.pair !== pair) continue;
    const penalty = branch.penalty * PENALTY.growth;
    return penalty > PENALTY.most ? [] : [{ ...branch, penalty, parent }];
  }
  return (['multiplier', 'slack'] as const).map((side) => ({ pair, side, penalty: PENALTY.first, parent }));
}
