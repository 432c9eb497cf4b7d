import FlatQueue from 'flatqueue';
import { QuadraticSolver } from '../../optimize/quadratic-program';
import { NONE } from '../route-graph';
import type { Pair, Relaxation } from './relaxation';

export interface Proof {
  /** No plan earns more, before fixed costs. */
  bound: number;
  /** The gap is closed, so the incumbent is a global optimum. */
  isComplete: boolean;
}

export interface Tree {
  /** For the incumbent as it then stands, since a later search may still close the gap. */
  proof: () => Proof;
  /** Good starts for an ascent: the relaxation's point at the root, and at ever rarer nodes. */
  points: Float64Array[];
}

/** The best plan known. */
export interface Incumbent {
  /** Before fixed costs. */
  profit: () => number;
  /** Tries a point of the relaxation at which every pair is complementary. */
  offer: (point: Float64Array) => void;
}

/** Its parent's problem, with one side of one more pair pushed to zero. The root is `undefined`. */
interface Branch {
  pair: Pair;
  side: 'multiplier' | 'slack';
  penalty: number;
  parent: Branch | undefined;
}

interface Node {
  branch: Branch | undefined;
  /** For the penalties on the duality gaps, learnt from the node before. */
  allowances: Float64Array;
}

/** Operations for the tree: if that may be enough to finish it, and otherwise. */
export type Budget = Record<'toFinish' | 'toTighten', number>;

/** The relative gap at which a node is pruned. It is a share of the profit, or of a hundredth of turnover if that is more. */
const GAP = 1e-8;
const ACCURACY = { toFinish: 1e-10, toTighten: 1e-8 };
const PENALTY = { first: 30, growth: 100, most: 1e6 };
/** A pair is complementary if one of its scaled sides is below this. */
const COMPLEMENTARITY = 1e-8;
/** A tree is not expected to finish unless the budget has room for this many interior-point steps for each pair. */
const STEPS_PER_PAIR = 4;
/** The root is solved again with better penalties while that closes this share of its gap. */
const ROOT_PROGRESS = 0.05;
/** The points that are kept as starts are those of the nodes whose number is a power of this. */
const POINT_SPACING = 8;

/**
 * Best-first branch and bound on the followers' complementarity pairs. A branch sets a side to zero by an exact penalty
 * and not by a constraint: every node is then feasible and has the same sparsity, and its bound holds at any penalty.
 * Nothing if the root cannot be solved.
 */
export function branchAndBound(relaxation: Relaxation, incumbent: Incumbent, budget: Budget): Tree | undefined {
  const { program, pairs, penalties, unit } = relaxation;
  const solver = new QuadraticSolver(program);
  const aim = solver.operationsPerStep * STEPS_PER_PAIR * pairs.length <= budget.toFinish ? 'toFinish' : 'toTighten';
  const open = new FlatQueue<Node>();
  /** The highest bound among the nodes that were neither pruned nor branched on. */
  let unresolved = -Infinity;
  const points: Float64Array[] = [];
  let branched = 0;

  const cutoff = (): number => incumbent.profit() + GAP * Math.max(Math.abs(incumbent.profit()), unit / 100);
  const bestOpenBound = (): number => -(open.peekValue() ?? Infinity);

  function relaxAt({ branch, allowances }: Node): { point: Float64Array; bound: number } | undefined {
    const objective = penalties.objectiveWith(allowances);
    const constant = addPenalties(objective.cost, branch);
    const solution = solver.solve({ ...objective, accuracy: ACCURACY[aim], cutoff: -cutoff() / unit - constant });
    return solution && { point: solution.point, bound: -(solution.least + constant) * unit };
  }

  /** Prunes a node, branches on it, or offers its point. Says whether its relaxation was solved. */
  function explore(node: Node, parentBound: number): boolean {
    const relaxed = relaxAt(node);
    const bound = Math.min(parentBound, relaxed?.bound ?? Infinity);
    if (bound <= cutoff()) return true;
    const children = relaxed ? childrenOf(node, relaxed.point, parentBound - bound, bound) : [];
    if (children.length === 0) unresolved = Math.max(unresolved, bound);
    for (const child of children) open.push(child, -bound);
    return relaxed !== undefined;
  }

  function childrenOf({ branch, allowances: before }: Node, point: Float64Array, fall: number, bound: number): Node[] {
    const { worst, gaps } = violationsAt(relaxation, point);
    if (!worst) {
      incumbent.offer(point);
      return [];
    }
    if (!branch) points[0] = point;
    else if (++branched === POINT_SPACING ** points.length) points.push(point);
    const allowances = penalties.improvedAllowances(before, gaps);
    const repeatsRoot = !branch && penalties.count > 1 && fall > ROOT_PROGRESS * (bound - incumbent.profit());
    return (repeatsRoot ? [undefined] : branchesOn(worst, branch)).map((next) => ({ branch: next, allowances }));
  }

  if (!explore({ branch: undefined, allowances: penalties.evenAllowances() }, Infinity)) return undefined;
  while (bestOpenBound() > cutoff() && solver.work < budget[aim]) {
    const parentBound = bestOpenBound();
    explore(open.pop() as Node, parentBound);
  }
  const highest = Math.max(unresolved, bestOpenBound());
  return { points, proof: () => ({ bound: Math.max(highest, incumbent.profit()), isComplete: highest <= cutoff() }) };
}

/** Adds the penalties of a branch and its ancestors to the linear objective, and gives their constant term. */
function addPenalties(cost: Float64Array, node: Branch | undefined): number {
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
  return constant;
}

/** The most violated pair, and the size of each duality gap. */
function violationsAt({ pairs, penalties }: Relaxation, point: Float64Array): { worst?: Pair; gaps: Float64Array } {
  const gaps = new Float64Array(penalties.count);
  let [worst, most]: [Pair | undefined, number] = [undefined, 0];
  for (const pair of pairs) {
    const slack = pair.limit === undefined ? point[pair.quantity] : pair.limit - point[pair.quantity];
    const multiplier = point[pair.multiplier];
    const violation = Math.min(slack, multiplier) > COMPLEMENTARITY ? pair.weight * slack * multiplier : 0;
    if (pair.gap !== NONE) gaps[pair.gap] += violation;
    if (violation > most) [worst, most] = [pair, violation];
  }
  return { worst, gaps };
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
