import FlatQueue from 'flatqueue';
import { Differentiator } from '../../formula/differentiate';
import { Encloser } from '../../formula/enclose';
import { nodesOf, type Expr } from '../../formula/graph';
import { functionsOf, mapExpressions, type Program } from '../../smpec/program';
import { between, minus, times, type Interval } from '../../support/interval';
import { best, clamp, indices } from '../../support/numbers';
import { rangesIn } from './own-problem';
import type { Replies } from './replies';

/** Boxes in one search, and operations in all of them, which is some tens of milliseconds. */
const MOST = { boxes: 4000, operations: 2e6 };
/** What a double can tell apart. No side is followed further out than so many natural sizes, or cut finer than one such part. */
const RESOLUTION = 1e15;
/** An endless or very long side is cut this many times further out than it begins. */
const GROWTH = 8;

/**
 * Interval branch and bound (Moore and Skelboe), with the mean-value form of the Lagrangian, which is never above the cost
 * at an allowed point. Tells whether no reply is left that betters the best one by more than `gap`.
 */
export function boundReplies(replies: Replies, gap: number, effort = 1): boolean {
  const { program, sample, sizes } = replies;
  const extended = withDomainAsConstraints(program);
  const { graph, variables, constraints } = extended;
  const functions = functionsOf(extended);
  const weights = program.multipliers.map((own, r) => (constraints[r].isEquality ? own : Math.max(0, own)) || 0);
  const lagrangian = graph.linear(functions.slice(0, 1 + weights.length), [1, ...weights]);
  const differentiator = new Differentiator(graph);
  const slopesOf = [extended.objective, lagrangian].flatMap((expr) =>
    variables.map((_, j) => differentiator.derivative(expr, j)),
  );
  const outputs = [...functions, ...slopesOf];
  const enclose = new Encloser(outputs).on(sample);
  if (!enclose) return false;
  const work = nodesOf(outputs).reduce((total, { random }) => total + (random ? sample.size : 1), 0);
  const count = variables.length;
  const queue = new FlatQueue<Interval[]>();

  function examine(box: Interval[]): void {
    const ranges = enclose?.(box) ?? [];
    const limits = ranges.slice(1, functions.length);
    if (limits.some(({ low, high }, r) => low > 0 || (constraints[r].isEquality && high < 0))) return;
    const slopes = ranges.slice(functions.length, functions.length + count);
    // Where every point is allowed and the cost only rises or only falls, the best lies on one face.
    const isContinuous = isBounded(ranges[0]) || (!Number.isNaN(ranges[0].low) && slopes.every(isBounded));
    if (isContinuous && limits.every(({ high }, r) => high <= 0 && !constraints[r].isEquality)) {
      const face = box.map((side, j) => {
        const end = slopes[j].low >= 0 ? side.low : slopes[j].high <= 0 ? side.high : NaN;
        return Number.isFinite(end) && side.low < side.high ? between(end, end) : side;
      });
      if (face.some((side, j) => side !== box[j])) return examine(face);
    }
    const centre = Float64Array.from(box, (side, j) => cutOf(side, replies.start[j], sizes[j]));
    const values = replies.offer(centre, 0);
    const meanValueForm = (value: number, from: number): number =>
      box.reduce(
        (low, side, j) => low + times(ranges[from + j], minus(side, between(centre[j], centre[j]))).low,
        value,
      );
    const lowerBounds = [
      ranges[0].low,
      meanValueForm(values[0], functions.length),
      meanValueForm(
        weights.reduce((total, weight, r) => total + weight * values[r + 1], values[0]),
        functions.length + count,
      ),
    ];
    const isPoint = box.every(({ low, high }) => low === high);
    const lowest = Number.isNaN(ranges[0].low)
      ? -Infinity
      : Math.max(...lowerBounds.filter((low) => !Number.isNaN(low)));
    if (!isPoint && lowest < replies.cost - replies.widened(gap)) queue.push(box, lowest);
  }

  examine(variables.map(({ lower, upper }) => between(lower, upper)));
  for (let left = effort * Math.min(MOST.boxes, MOST.operations / work); left > 0; left -= 2) {
    const lowest = queue.peekValue() ?? Infinity;
    if (!(lowest < replies.cost - replies.widened(gap))) return true;
    const box = queue.pop() ?? [];
    const cuts = box.map((side, j) => cutOf(side, replies.start[j], sizes[j]));
    const width = (k: number): number => (box[k].high - box[k].low) / (sizes[k] + Math.abs(cuts[k]));
    const j = best(indices(count), width) ?? 0;
    const { low, high } = box[j];
    // Beside ∞·0 no bound is ever finite. Any other box that is too narrow to cut may hold a reply that only just is allowed.
    if (lowest === -Infinity && width(j) < 1 / RESOLUTION) continue;
    if (!(low < cuts[j] && cuts[j] < high)) return false;
    const isTooFar = Math.abs(cuts[j]) > RESOLUTION * sizes[j];
    for (const side of [between(low, cuts[j]), between(cuts[j], high)])
      if (isBounded(side) || !isTooFar) examine(box.with(j, side));
  }
  return false;
}

function isBounded({ low, high }: Interval): boolean {
  return Number.isFinite(high - low);
}

/** A root or logarithm of what may be negative has no enclosure. So it takes zero there, and a constraint rules that out. */
function withDomainAsConstraints(program: Program): Program {
  const { graph } = program;
  const rangeOf = rangesIn(program);
  const edges = new Set<Expr>();
  const extended = mapExpressions(program, (all) =>
    graph.rewrite(all, (node) => {
      const [argument, exponent] = node.args;
      const isRoot = node.op === 'power' && exponent.op === 'constant' && !Number.isInteger(exponent.value);
      if (!(isRoot || node.op === 'log') || argument.random || rangeOf(argument).low >= 0) return node;
      edges.add(graph.scale(argument, -1));
      return graph.rebuild(node, node.args.with(0, graph.max(argument, graph.zero)));
    }),
  );
  const added = [...edges].map((expr) => ({ expr, isEquality: false }));
  return { ...extended, constraints: [...extended.constraints, ...added] };
}

/** The midpoint, but no further out than a few times the distance at which the side begins. */
function cutOf({ low, high }: Interval, start: number, size: number): number {
  const nearest = clamp(start, low, high);
  const reach = GROWTH * (size + Math.abs(nearest - start));
  return low === -Infinity && high === Infinity ? start : clamp((low + high) / 2, nearest - reach, nearest + reach);
}
