import { atCarbonPrice, type Emitting } from '../economics/carbon';
import { bracketedRoot } from '../optimize/root';
import { NoAnswer, unlessNoAnswer } from '../support/errors';
import { spaced } from '../support/numbers';
import { inSentence } from '../support/numerals';
import { sizesOf } from './figures';
import type { Totals } from './outcome';

/** The least carbon price at which an equilibrium meets a cap. */
export interface CapPrice {
  price: number;
  /** Where emissions jump past the cap: what they are just below this price. Infinite if no equilibrium was found there. */
  jumpsFrom?: number;
}

/** An answer that says how its cap was met, if there is one. */
export interface Capped {
  capPrice?: CapPrice;
}

type Emitted = Pick<Totals, 'price' | 'quantity' | 'emissions'>;

interface Trial<T> {
  price: number;
  answer: T | NoAnswer;
  /** Infinite without an answer, which meets no cap. */
  emissions: number;
}

/** Emissions this far above the cap, as a share of it, are rounding. */
const ROUNDING = 1e-12;
const PRECISION = 1e-10;
/** A fall in emissions above this share of them, between two prices that close, is a jump. */
const JUMP = 1e-4;
/** The first step away from a guess, as a share of it: about what separates two samples' prices. */
const FIRST_STEP = 0.01;
/** The search gives up at this many times its guess. */
const FARTHEST = 1e9;
/** A leader or an entrant can make emissions rise with their price, so this many lower prices are tried too. */
const LOWER_PRICES = 7;

/**
 * Solves a model, at the least carbon price that meets its cap if it has one. `solve` must use one sample throughout.
 * With the price of a like model as a `guess`, only the crossing nearest to that is sought.
 */
export function underCap<Model extends Emitting, T extends object>(
  model: Model,
  solve: (priced: Model) => T,
  totalsOf: (answer: T) => Emitted,
  guess?: number,
): T & Capped {
  const cap = model.carbon?.cap;
  if (cap === undefined) return solve(model);
  const search = new CapSearch(cap, (price) => solve(atCarbonPrice(model, price)), totalsOf);
  const [below, { price, answer, emissions }] = search.run(guess);
  if (answer instanceof NoAnswer) throw answer;
  const jumps = below && below.emissions - emissions > JUMP * Math.abs(emissions) && cap - emissions > JUMP * cap;
  return Object.assign(answer, { capPrice: { price, ...(jumps && { jumpsFrom: below.emissions }) } });
}

/** A price that fails the cap, unless none is needed, and a higher one that meets it. */
type Crossing<T> = [Trial<T> | undefined, Trial<T>];

class CapSearch<T> {
  constructor(
    private readonly cap: number,
    private readonly solveAt: (price: number) => T,
    private readonly totalsOf: (answer: T) => Emitted,
  ) {}

  run(guess: number | undefined): Crossing<T> {
    if (guess) return this.narrowed(this.bracketFrom(this.at(guess), FIRST_STEP));
    const free = this.at(0);
    if (this.meets(free)) return [undefined, free];
    const first = this.at(this.firstGuess(free));
    const found = this.narrowed(this.meets(first) ? [free, first] : this.bracketFrom(first, 1));
    if (guess !== undefined) return found;
    let below = free;
    for (const price of spaced(0, found[1].price, LOWER_PRICES + 2).slice(1, -1)) {
      const trial = this.at(price);
      if (this.meets(trial)) return this.narrowed([below, trial]);
      below = trial;
    }
    return found;
  }

  /** The price that would take the share of spending by which emissions must fall. */
  private firstGuess({ answer, emissions }: Trial<T>): number {
    if (answer instanceof NoAnswer) return 1;
    return (sizesOf(this.totalsOf(answer)).spending / emissions) * (1 - this.cap / emissions) || 1;
  }

  /** Steps away from a price, ever farther, until the cap is met on one side only. */
  private bracketFrom(start: Trial<T>, firstStep: number): Crossing<T> {
    const falls = this.meets(start);
    for (let last = start, step = firstStep; ; step *= 4) {
      const next = this.at(last.price * (falls ? Math.max(0, 1 - step) : 1 + step));
      if (this.meets(next) !== falls) return falls ? [next, last] : [last, next];
      if (next.price === 0) return [undefined, next];
      if (next.price > FARTHEST * start.price) throw this.failure(start, next);
      last = next;
    }
  }

  private narrowed([below, above]: Crossing<T>): Crossing<T> {
    if (!below) return [below, above];
    let [low, high] = [below, above];
    const excessAt = (price: number): number => {
      const trial = this.at(price);
      if (this.meets(trial)) high = trial;
      else low = trial;
      return this.excess(trial);
    };
    const start = { low: low.price, high: high.price, atLow: this.excess(low), atHigh: this.excess(high) };
    bracketedRoot(excessAt, start, PRECISION);
    return [low, high];
  }

  private at(price: number): Trial<T> {
    const answer = unlessNoAnswer(() => this.solveAt(price));
    return { price, answer, emissions: answer instanceof NoAnswer ? Infinity : (this.totalsOf(answer).emissions ?? 0) };
  }

  /** Never zero, since emissions may rest on the cap over a range of prices, of which the least is wanted. */
  private excess({ emissions }: Trial<T>): number {
    const excess = emissions - this.cap;
    return excess > ROUNDING * this.cap ? excess : Math.min(excess, -Number.MIN_VALUE);
  }

  private meets(trial: Trial<T>): boolean {
    return this.excess(trial) < 0;
  }

  private failure(first: Trial<T>, last: Trial<T>): NoAnswer {
    if (last.answer instanceof NoAnswer) return first.answer instanceof NoAnswer ? first.answer : last.answer;
    return new NoAnswer(
      'infeasible',
      `No carbon price was found that meets the cap of ${inSentence(this.cap)}. Even at ${inSentence(last.price)}, emissions are ${inSentence(last.emissions)}. Raise the cap, or add a plant that emits nothing.`,
    );
  }
}

/** What the reader should know of how a cap was met. */
export function capNotes({ capPrice }: Capped, { emissions = 0, carbonCap = 0 }: Partial<Totals>): string[] {
  if (capPrice?.jumpsFrom === undefined) return [];
  const { price, jumpsFrom } = capPrice;
  const shown = (value: number): string => inSentence(value, undefined, [jumpsFrom, carbonCap, emissions]);
  return [
    jumpsFrom === Infinity
      ? `Just below a carbon price of ${inSentence(price)} no equilibrium was found. That price is the least at which one meets the cap of ${inSentence(carbonCap)}, and emissions are ${inSentence(emissions)}.`
      : `Emissions jump past the cap of ${shown(carbonCap)}: at a carbon price of ${inSentence(price)} they fall at once from ${shown(jumpsFrom)} to ${shown(emissions)}, so some permits go unused. That price is the least that meets the cap.`,
  ];
}
