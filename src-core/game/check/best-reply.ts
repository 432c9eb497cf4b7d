import { randomKinksIn } from '../../formula/round-kinks';
import { needsPasses } from '../../formula/separate';
import { pilotOf } from '../../sampling/sample';
import { functionsOf } from '../../smpec/program';
import { clamp } from '../../support/numbers';
import type { BestResponseCheck } from '../result';
import { boundReplies } from './bounds';
import { boundRatio } from './ratio';
import { Replies } from './replies';
import { compassSearch, searchReplies } from './search';

const MOST_BOUNDED = 2;
/** Enough to come back from 1e70. */
const MOST_HALVINGS = 256;
/** Points of a large sample on which other starts are tried. */
const PILOT = 128;

/** Leaves the best reply in `replies`, and tells how far it can be trusted. Costs within `gap` count as equal. */
export function findBestReply(replies: Replies, isConvex: boolean, gap: number, effort: number): BestResponseCheck {
  const { cost: before, start, program } = replies;
  if (gap === 0) offerTowardsZero(replies);
  if (
    (start.length > 1 && boundRatio(replies, gap)) ||
    (start.length <= MOST_BOUNDED && boundReplies(replies, gap, effort))
  ) {
    // Bounds fix the best cost to the gap, but its place only to the gap's square root.
    if (replies.best && replies.cost < before - gap) replies.descendFrom(replies.best);
    return isConvex ? 'convexity' : 'bounds';
  }
  const isProved = replies.descendFrom(replies.best ?? start) && (isConvex || replies.isConvexAlongEqualities());
  if (!isProved) searchOnPilot(replies, gap, effort);
  // The local solver rounds these off, and so misses what the rounding costs.
  if (randomKinksIn(functionsOf(program)).length > 0) compassSearch(replies);
  return isProved ? 'convexity' : 'search';
}

/** Where all of a cost's terms have underflowed, the start is too far out to give the scale on which better replies lie. */
function offerTowardsZero(replies: Replies): void {
  const { variables } = replies.program;
  for (let y = replies.start, left = MOST_HALVINGS; left > 0; left--) {
    const last = y;
    y = last.map((value, j) => clamp(value / 2, variables[j].lower, variables[j].upper));
    if (y.every((value, j) => value === last[j])) return;
    replies.offer(y);
  }
}

/** Where each evaluation is a pass over the sample, searches on a small part, and goes on only from another peak. */
function searchOnPilot(replies: Replies, gap: number, effort: number): void {
  const { program, sample, start, isAllowed } = replies;
  const small = needsPasses(functionsOf(program)) ? pilotOf(sample, PILOT) : sample;
  if (small === sample) return searchReplies(replies, effort);
  const pilot = new Replies(program, small, isAllowed);
  pilot.descendFrom(start);
  const nearby = pilot.cost;
  searchReplies(pilot, effort);
  if (!pilot.best || !(pilot.cost < nearby - gap)) return;
  replies.offer(pilot.best);
  replies.descendFrom(pilot.best);
}
