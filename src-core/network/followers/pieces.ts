import { sum } from '../../support/numbers';
import { countUpTo } from '../../support/sorted';
import type { NetworkState } from '../states';
import { convexKinksOf, Jumps } from './jumps';
import type { Layout } from './layout';
import type { Reply } from './reply';

/** By market: the piece of demand, between its convex kinks, whose slope the followers act on. */
export type Pieces = Int32Array;

/** A piece of a market's demand that a total lies on, or that some follower would move it to. */
interface Move {
  market: number;
  piece: number;
  isCertain: boolean;
}

/** A total within this share of a kink is on it. */
const ON_KINK = 1e-10;
/** A smaller share of a market's turnover is no gain. */
const GAIN = 1e-10;
/** Solves of one state. The more markets have kinks, the less there is to hope from trying them one by one. */
const SOLVES = { fewest: 12, shared: 100 };

/** By market. Price takers do not heed the slope, so without others there is nothing to choose. */
export function kinksIn({ hasPriceMakers }: Layout, { demands }: NetworkState): number[][] {
  return demands.map((demand, market) => (hasPriceMakers[market] ? convexKinksOf(demand) : []));
}

/**
 * Chooses among the equilibria that convex kinks allow, as a single market does: the least sales beside a leader, and
 * the most without one. A flatter slope makes firms sell more, so it starts from the first or the last pieces, and goes
 * depth first wherever totals or profitable jumps lead. Without a sure equilibrium it gives the best candidate.
 */
export function choosePieces(
  layout: Layout,
  state: NetworkState,
  replyOn: (pieces: Pieces) => Reply | undefined,
): { pieces: Pieces; isRefuted: boolean } | undefined {
  const kinks = kinksIn(layout, state);
  const open: Pieces[] = [Int32Array.from(kinks, ({ length }) => (layout.network.leader ? 0 : length))];
  const tried = new Set<string>();
  const most = SOLVES.fewest + SOLVES.shared / Math.max(1, kinks.filter(({ length }) => length > 0).length);
  let candidate: ReturnType<typeof choosePieces>;
  let leastFaults = Infinity;
  for (let pieces = open.pop(); pieces && tried.size < most; pieces = open.pop()) {
    if (tried.has(pieces.join())) continue;
    tried.add(pieces.join());
    const reply = replyOn(pieces);
    if (!reply) continue;
    let moves = strayTotals(kinks, reply, pieces);
    if (moves.length === 0) {
      moves = profitableJumps(layout, state, reply, (market, piece) => piece !== pieces[market]);
      const isRefuted = moves.some(({ isCertain }) => isCertain);
      if (moves.length === 0) return { pieces, isRefuted };
      const faults = faultsOf(pieces, moves);
      if (faults < leastFaults) [candidate, leastFaults] = [{ pieces, isRefuted }, faults];
    }
    // All the moves together are tried first, and then each alone.
    for (const move of moves.slice(0, most).reverse()) open.push(after(pieces, [move]));
    open.push(after(pieces, moves));
  }
  return candidate;
}

/** The jumps that pay some follower, among the pieces that are `wanted`. */
export function profitableJumps(
  layout: Layout,
  state: NetworkState,
  reply: Reply,
  wanted: (market: number, piece: number) => boolean,
): Move[] {
  const moves: Move[] = [];
  for (const shipper of layout.shippers) {
    if (shipper.conduct === 0) continue;
    const jumps = new Jumps(layout, state, reply, shipper);
    for (const { market, kinks } of jumps.outlets.values())
      for (let piece = 0; piece <= kinks.length; piece++) {
        const gain = wanted(market, piece) ? jumps.to(market, piece, GAIN, false).gain : 'none';
        if (gain !== 'none') moves.push({ market, piece, isCertain: gain === 'certain' });
      }
  }
  return moves;
}

/** A jump to a later piece counts for less, since a leader can prevent it by selling less. */
function faultsOf(pieces: Pieces, jumps: readonly Move[]): number {
  const faults = new Map<number, number>();
  for (const { market, piece, isCertain } of jumps) {
    const fault = !isCertain ? 1e-6 : piece > pieces[market] ? 1 : 2;
    faults.set(market, Math.max(fault, faults.get(market) ?? 0));
  }
  return sum([...faults.values()]);
}

function strayTotals(kinks: readonly number[][], { rows }: Reply, pieces: Pieces): Move[] {
  return kinks.flatMap((own, market) => {
    const [least, most] = [-ON_KINK, ON_KINK].map((aside) => countUpTo(own, rows[market] * (1 + aside)));
    if (pieces[market] >= least && pieces[market] <= most) return [];
    return { market, piece: pieces[market] < least ? least : most, isCertain: true };
  });
}

/** Of several moves in one market, the shortest is made. */
function after(pieces: Pieces, moves: readonly Move[]): Pieces {
  const next = pieces.slice();
  for (const { market, piece } of moves) {
    const distance = Math.abs(next[market] - pieces[market]);
    if (distance === 0 || Math.abs(piece - pieces[market]) < distance) next[market] = piece;
  }
  return next;
}
