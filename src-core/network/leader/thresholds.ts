import type { FollowerSolver } from '../followers/response';

/** By market: the most that the leader can sell there before a follower jumps to a flatter piece of its demand. */
export type Thresholds = Map<number, number>;

/** Shares of a market's scale. A threshold is found to `precision`, and is taken to have gone if it is `far` up. */
const STEP = { precision: 1e-11, far: 4, probe: 1e-3, aside: 1e-8 };
const GROWTH = 8;

/** The search for one threshold. It steps out from a guess ever faster until it has a bracket, and then bisects. */
class Bracket {
  low = -Infinity;
  high = Infinity;
  private step: number;

  constructor(
    public trial: number,
    private readonly scale: number,
  ) {
    this.step = STEP.precision * scale;
  }

  get isDone(): boolean {
    const { low, high, step, scale } = this;
    return high - low <= 2 * STEP.precision * scale || high === 0 || (high === Infinity && step > STEP.far * scale);
  }

  narrow(isPassed: boolean): void {
    if (isPassed) this.high = this.trial;
    else this.low = this.trial;
    const { low, high, step } = this;
    if (this.isDone) this.trial = Math.max(0, low);
    else if (high - low < Infinity) this.trial = (low + high) / 2;
    else [this.trial, this.step] = [isPassed ? Math.max(0, high - step) : low + step, GROWTH * step];
  }
}

/**
 * The thresholds that these loads have passed, and the `known` ones as they now lie. All are sought at once, so that
 * the number of solves does not grow with the markets. Nothing if the followers' solve fails.
 */
export function thresholdsNear(
  followers: FollowerSolver,
  loads: Float64Array,
  known: Thresholds,
): Thresholds | undefined {
  const { rowScales } = followers.conditions.layout;
  const passed = followers.floodedMarkets(loads);
  if (!passed) return undefined;
  const brackets = new Map<number, Bracket>();
  for (const market of [...passed, ...known.keys()])
    brackets.set(market, new Bracket(known.get(market) ?? loads[market], rowScales[market]));
  const trial = loads.slice();
  while ([...brackets.values()].some(({ isDone }) => !isDone)) {
    for (const [market, bracket] of brackets) trial[market] = bracket.trial;
    const flooded = followers.floodedMarkets(trial);
    if (!flooded) return undefined;
    for (const [market, bracket] of brackets) if (!bracket.isDone) bracket.narrow(flooded.has(market));
  }
  const found: Thresholds = new Map();
  for (const [market, { low, high }] of brackets) {
    const safe = low - STEP.precision * rowScales[market];
    if (safe > 0 && high < Infinity) found.set(market, safe);
  }
  return found;
}

/** Whether the thresholds stay where they are when the leader's other loads change. */
export function areFixed(followers: FollowerSolver, loads: Float64Array, thresholds: Thresholds): boolean {
  const { rowScales, markets } = followers.conditions.layout;
  // Unequal changes, whose effects will not cancel. A route's load may have no room to rise.
  const trial = loads.map((load, row) => {
    const share = STEP.probe * (2 + Math.sin(row * row));
    return row < markets ? load + share * rowScales[row] : load * (1 - share);
  });
  return [-1, 1].every((side) => {
    for (const [market, at] of thresholds) trial[market] = at + side * STEP.aside * rowScales[market];
    const flooded = followers.floodedMarkets(trial);
    return flooded !== undefined && [...thresholds.keys()].every((market) => flooded.has(market) === side > 0);
  });
}
