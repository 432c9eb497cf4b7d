import { nodesOf, UNARY, type Expr } from './graph';

export const NOTHING = new Float64Array(0);

export function raise(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  if (exponent === 3) return base * base * base;
  if (exponent === -1) return 1 / base;
  return exponent === 0.5 ? Math.sqrt(base) : base ** exponent;
}

export function gated(factor: number, opening: number): number {
  return opening === 0 ? 0 : factor * opening;
}

/** Evaluates several expressions at one point, sharing what they have in common. */
export class Tape {
  /** The averages that `run` expects to be handed, in this order. */
  readonly means: Expr[];
  protected readonly steps: Expr[];
  protected readonly slots: Float64Array;
  protected readonly targets: Int32Array;
  /** Step i reads the slots `operands[starts[i]]` up to `operands[starts[i + 1]]`. */
  protected readonly starts: Int32Array;
  protected readonly operands: Int32Array;
  protected readonly weights: Float64Array;
  protected readonly outputSlots: Int32Array;

  constructor(outputs: readonly Expr[]) {
    const nodes = nodesOf(outputs, (node) => node.op !== 'mean');
    const slotOf = new Map<Expr, number>();
    nodes.forEach((node, slot) => slotOf.set(node, slot));
    const slot = (node: Expr): number => slotOf.get(node) ?? 0;

    this.means = nodes.filter((node) => node.op === 'mean');
    this.steps = nodes.filter((node) => node.op !== 'constant');
    this.slots = new Float64Array(nodes.map((node) => node.value));
    this.targets = new Int32Array(this.steps.map(slot));
    this.outputSlots = new Int32Array(outputs.map(slot));
    this.starts = new Int32Array(this.steps.length + 1);
    const operands: number[] = [];
    const weights: number[] = [];
    this.steps.forEach((node, i) => {
      for (let j = 0; j < node.args.length; j++) {
        operands.push(slot(node.args[j]));
        weights.push(node.op === 'sum' ? node.weights[j] : 0);
      }
      this.starts[i + 1] = operands.length;
    });
    this.operands = new Int32Array(operands);
    this.weights = new Float64Array(weights);
  }

  /** The steps that a change in one variable reaches. Every mean is among them. */
  stepsMovedBy(variable: number): number[] {
    const { steps, starts, operands, targets } = this;
    const isMoved = new Uint8Array(this.slots.length);
    const moved: number[] = [];
    steps.forEach(({ op, value }, i) => {
      let isReached = op === 'mean' || (op === 'variable' && value === variable);
      for (let j = starts[i]; j < starts[i + 1]; j++) isReached ||= isMoved[operands[j]] === 1;
      if (!isReached) return;
      isMoved[targets[i]] = 1;
      moved.push(i);
    });
    return moved;
  }

  /** With `only`, the other steps keep their values from the last run. */
  run(
    variables: ArrayLike<number>,
    shocks?: ArrayLike<number>,
    means?: ArrayLike<number>,
    only?: number[],
  ): Float64Array {
    const { slots, outputSlots } = this;
    this.compute(variables, shocks, means, only);
    const result = new Float64Array(outputSlots.length);
    for (let i = 0; i < result.length; i++) result[i] = slots[outputSlots[i]];
    return result;
  }

  protected compute(
    variables: ArrayLike<number>,
    shocks: ArrayLike<number> = NOTHING,
    means: ArrayLike<number> = NOTHING,
    only?: number[],
  ): void {
    const { slots, starts, operands, weights, steps, targets } = this;
    let nextMean = 0;
    for (let n = 0, { length } = only ?? steps; n < length; n++) {
      const i = only ? only[n] : n;
      const node = steps[i];
      const at = starts[i];
      let value: number;
      switch (node.op) {
        case 'sum':
          value = node.value;
          for (let j = at, end = starts[i + 1]; j < end; j++) value += weights[j] * slots[operands[j]];
          break;
        case 'product':
          value = slots[operands[at]] * slots[operands[at + 1]];
          break;
        case 'gate':
          value = gated(slots[operands[at]], slots[operands[at + 1]]);
          break;
        case 'variable':
          value = variables[node.value];
          break;
        case 'power':
          value = raise(slots[operands[at]], slots[operands[at + 1]]);
          break;
        case 'shock':
          value = shocks[node.value];
          break;
        case 'mean':
          value = means[nextMean++];
          break;
        case 'max':
          value = Math.max(slots[operands[at]], slots[operands[at + 1]]);
          break;
        case 'step':
          value = UNARY.step(slots[operands[at]]);
          break;
        case 'exp':
          value = Math.exp(slots[operands[at]]);
          break;
        case 'constant':
          value = node.value;
          break;
        default:
          value = UNARY[node.op](slots[operands[at]]);
      }
      slots[targets[i]] = value;
    }
  }
}
