import { AFTER, ON_KINK } from '../../economics/curve';
import { lazily } from '../../support/memo';
import { clamp } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import { mayJump } from '../producer';
import { typicalTotal } from '../search-bounds';
import { acrossJump } from './across-jump';
import {
  industriesWith,
  type Cleared,
  type Clearing,
  type ClearingProblem,
  type Enumeration,
  type Recorder,
  type Replacements,
  type Selection,
} from './clearing';
import type { Industry, Supply } from './industry';
import { clear } from './newton';
import { differ } from './nonconcave/state-equilibria';
import type { PriceCurve } from './price-curve';

/** Where supply follows the total this closely, the two meet only by rounding, on the way to selling nothing at no finite price. */
const DEGENERATE = 1e-11;
/** An excess above this share of the total, once Newton's method has ended, shows a jump. */
const UNCLEARED = 1e-10;

/** Clears one state after another by Newton's method on total output, each from the answers of those before it. */
export class NewtonClearing {
  /** The totals when nothing is committed. They order the states and give each a start, the same for every call. */
  readonly reference = lazily(() => {
    const { industries, bounds, isRegular } = this.problem;
    let guess = typicalTotal(bounds);
    const totals = industries.map((industry, state) => {
      if (!isRegular(state) || industries.length === 1) return 0;
      const { total } = this.priceCurve?.clear(industry, 0) ?? clear(industry, 0, guess);
      guess = total || guess;
      return total;
    });
    return { totals, order: sortOrder(totals), guess };
  });

  constructor(
    private readonly problem: ClearingProblem,
    private readonly lastStep: number | undefined,
    private readonly priceCurve: PriceCurve | undefined,
  ) {}

  /** The price curve does not describe `replaced` firms, and their own outputs need every digit of the total. */
  with(enumeration: Enumeration, replaced?: Replacements): Clearing {
    const { industries } = this.problem;
    const industryIn = replaced ? industriesWith(industries, replaced) : (state: number) => industries[state];
    const [lastStep, priceCurve] = replaced ? [] : [this.lastStep, this.priceCurve];
    return {
      needsPolish: lastStep !== undefined,
      clear: (committed, record, selection) =>
        this.inOrder(committed, record, (state, guess) => {
          const industry = industryIn(state);
          return enumeration.isNeeded(state)
            ? selectedEquilibrium(enumeration, industry, state, committed, selection)
            : (priceCurve?.clear(industry, committed) ?? onlyEquilibrium(industry, committed, guess, lastStep));
        }),
    };
  }

  /** Each state starts from the line through the two before it, in the rise of their totals over the reference. */
  private inOrder(
    committed: number,
    record: Recorder,
    clearState: (state: number, guess: number) => Cleared | undefined,
  ): boolean {
    const { totals: references, order, guess } = this.reference();
    let [lastReference, lastRise, trend] = [NaN, references[order[0]] > 0 ? committed / 2 : committed || guess, 0];
    for (const state of order) {
      const reference = references[state];
      const found = clearState(state, reference + lastRise + (trend * (reference - lastReference) || 0));
      if (!found || !Number.isFinite(found.price) || !record(state, found)) return false;
      const rise = found.total - reference;
      if (reference > lastReference) trend = clamp((rise - lastRise) / (reference - lastReference), -1, 1);
      lastReference = reference;
      lastRise = rise;
    }
    return true;
  }
}

function onlyEquilibrium(
  industry: Industry,
  committed: number,
  guess: number,
  lastStep: number | undefined,
): Cleared | undefined {
  const { total, step, isPinned } = clear(industry, committed, guess, lastStep);
  if (!isPinned && Math.abs(step.excess) > UNCLEARED * total && industry.followers.some(mayJump))
    return acrossJump(industry, committed, total, (held, made) => onlyEquilibrium(held, made, total, undefined));
  if (!isPinned && 1 - step.supply.suppliedSlope < DEGENERATE) return undefined;
  const cleared = clearedAt(industry, step.supply, isPinned);
  if (lastStep !== undefined && Number.isFinite(step.next) && !industry.isBreak(total)) {
    cleared.total = step.next;
    cleared.price -= cleared.demandSlope * (step.next - total);
  }
  return cleared;
}

function selectedEquilibrium(
  enumeration: Enumeration,
  given: Industry,
  state: number,
  committed: number,
  selection: Selection,
): Cleared | undefined {
  const found = enumeration
    .equilibriaOf(given, state)
    .at(committed, selection === 'largest-total', enumeration.isChecked);
  const selected = found.next().value;
  if (!selected) return undefined;
  const { industry, total } = selected;
  const supply = industry.supplyAt(total, AFTER);
  const isPinned = industry.isBreak(total) && committed + supply.supplied < total * (1 - ON_KINK);
  const cleared = clearedAt(industry, supply, isPinned);
  for (const other of enumeration.seeksAnother ? found : [])
    if (differ(selected, other)) return { ...cleared, otherTotal: other.total };
  return cleared;
}

function clearedAt(industry: Industry, supply: Supply, isPinned: boolean): Cleared {
  const { total, side, price, demandSlope, curvature, suppliedSlope, activeSet } = supply;
  return {
    total,
    side,
    price,
    demandSlope,
    curvature,
    passThrough: isPinned ? 0 : 1 / (1 - suppliedSlope),
    activeSet: isPinned ? -activeSet - 1 : activeSet,
    industry,
  };
}
