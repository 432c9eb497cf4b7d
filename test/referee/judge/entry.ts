import { chosenSet, earningsIn, joinedBy, numberIn, stableSets, totalOf } from '../reference/entry';
import { gameOf, leaderProfit, netPriceIn, ON_JUMP } from '../reference/game';
import { leadersEquilibria } from '../reference/leaders';
import { bestBy, sumOf } from '../reference/numerics';
import { jumpDoubt } from './leaders';
import { compare, fault, nearestIn, shown, unjudged } from './verdict';

/** A move found from the values around a smooth peak has half the digits of those values. */
const SEARCHED_MOVE = 5e-5;
/** Several leaders' equilibrium on a broken line is right to about the width of a segment. */
const LINE_MOVE = 3e-3;

/** How many of each owner a result lets in, if its rows agree and the number is possible. */
export function enteredIn(market, rows) {
  const entered = market.owners.map(({ rows: owned, count, mayStayOut }) => {
    const [stated, ...others] = new Set<number>(owned.map(({ index }) => rows[index].entered));
    if (!mayStayOut) return count;
    return others.length === 0 && Number.isInteger(stated) && stated >= 0 && stated <= count ? stated : NaN;
  });
  return entered.includes(NaN) ? undefined : entered;
}

const namesIn = (entered, candidates) =>
  entered ? candidates.map(({ name, index }) => `${entered[index]} ${name}`).join(', ') : 'no stable set';

/** What one more firm would earn. Where that jumps with the leaders' total, it has a value for either side. */
function profitsByJoining({ market, game, committed }, owner) {
  return [1, 1 - ON_JUMP, 1 + ON_JUMP]
    .map((side) => game.outcomeWith(joinedBy(market.entered, owner), side * committed))
    .filter(Boolean)
    .map((outcome) => earningsIn(outcome, owner));
}

/** The leaders' total, and a little either side of it within their range. */
function sidesOf(hearing, total) {
  const most = sumOf(hearing.market.rows, ({ isLeader, capacity }) => (isLeader ? capacity : 0));
  return [total, Math.max(total - jumpDoubt(hearing), 0), Math.min(total + jumpDoubt(hearing), most)];
}

/** The rule chooses the reported set, here or just beside. With continuous shocks, no clearly stable set is clearly larger. */
function judgeChoiceOfSet(hearing) {
  const { market, game, committed, figures, scales, tolerance } = hearing;
  const { candidates, sets } = game;
  const names = (entered) => namesIn(entered, candidates);
  const rivalAt = (total) => {
    const outcomeWith = (entered) => game.outcomeWith(entered, total);
    if (market.isExact) return names(chosenSet(candidates, sets, outcomeWith));
    const margin = tolerance * scales.money;
    const larger = stableSets(candidates, sets, outcomeWith, margin, -margin).find(
      (entered) => totalOf(outcomeWith(entered)) > figures.quantity + 10 * tolerance * scales.quantity,
    );
    return names(larger ?? market.entered);
  };
  const chosen = sidesOf(hearing, committed).map(rivalAt);
  return chosen.includes(names(market.entered))
    ? []
    : fault('entry set', `${names(market.entered)}, but the reference has ${chosen[0]}`);
}

/** Those who are in do not lose, those who are out would not gain, and the set is the one that the rule picks. */
export function judgeEntrants(hearing) {
  const { market, game, outcome, scales, tolerance } = hearing;
  const allowed = tolerance * scales.money;
  const regrets = game.candidates.flatMap((owner) => {
    const count = market.entered[owner.index];
    const earned = count > 0 ? earningsIn(outcome, owner) : 0;
    const forgone = count < owner.count ? Math.min(...profitsByJoining(hearing, owner)) : 0;
    if (earned < -allowed) return fault('entrant loses', `${owner.name} earns ${shown(earned)}`);
    return forgone > allowed ? fault('entrant stays out', `${owner.name} would earn ${shown(forgone)}`) : [];
  });
  return regrets.length > 0 || game.candidates.length === 0 ? regrets : judgeChoiceOfSet(hearing);
}

function judgeCandidates(hearing, { candidates }) {
  const { market, game, scales, tolerance } = hearing;
  const listed = candidates.map(({ name, count, entered }) => `${entered} of ${count} ${name}`).join();
  const wanted = game.candidates.map(({ name, count, index }) => `${market.entered[index]} of ${count} ${name}`).join();
  if (listed !== wanted) return fault('entry candidates', `${listed}, but the rows have ${wanted}`);
  return game.candidates.flatMap((owner, k) => {
    const given = candidates[k].profitByJoining;
    const expected =
      market.entered[owner.index] < owner.count ? nearestIn(profitsByJoining(hearing, owner), given) : null;
    if (Number.isNaN(expected)) return unjudged('joining where no equilibrium follows');
    const allowed = tolerance * Math.max(scales.money, Math.abs(expected));
    return compare('entry profitByJoining', given, expected, allowed, owner.name);
  });
}

function judgeLimitOutput(hearing, { limitOutput }) {
  const { market, game, scales, tolerance } = hearing;
  const keepsOut = (entered) => entered && numberIn(entered, game.candidates) === 0;
  const allowed = (market.isExact ? 1 : 10) * tolerance * Math.max(scales.quantity, limitOutput ?? 0);
  const first = game.pieces().find(({ entered }) => keepsOut(entered));
  if (first) return compare('entry limitOutput', limitOutput, first.from, allowed);
  // Beyond the moves that could pay, only the claim itself is tried.
  const most = sumOf(market.rows, ({ isLeader, capacity }) => (isLeader ? capacity : 0));
  const furthest = Math.min(most, market.horizon / 2);
  if (limitOutput === null)
    return keepsOut(game.entryAt(furthest)) ? fault('entry limitOutput', `none, but ${shown(furthest)} will do`) : [];
  if (limitOutput > furthest && limitOutput <= most) return unjudged('a limit output far beyond the market');
  const [before, after] = [-allowed, allowed].map((step) => keepsOut(game.entryAt(limitOutput + step)));
  return limitOutput <= most && after && !before
    ? []
    : fault('entry limitOutput', `${shown(limitOutput)} is not where the last candidate leaves, within capacity`);
}

/** What the leaders might do beside the firms that are in, if no other could enter: their total output and profit. */
function unthreatenedPlans({ market }) {
  const whole = market.whole();
  const game = gameOf(whole, market.entered);
  const leaders = whole.leaders();
  const best = leaders.length === 1 && game.bestMove();
  if (leaders.length === 1) return best?.isAttained ? [{ output: best.move, profit: best.profit }] : [];
  return [...leadersEquilibria(whole, game)].map(({ moves, isSplitOpen }) => {
    const output = sumOf(moves, (move) => move);
    const price = Math.max(...game.outcomesAround(output).map(netPriceIn));
    return { output, isSplitOpen, profit: sumOf(leaders, (leader, k) => leaderProfit(leader, moves[k], price)) };
  });
}

/** A candidate is deterred if more of it would be in after the unthreatened move. */
function judgeDeterrence(hearing, entry) {
  const { market, game, figures, committed, scales, tolerance } = hearing;
  const isSeveral = market.whole().leaders().length > 1;
  const precision = Math.max(tolerance, isSeveral ? LINE_MOVE : SEARCHED_MOVE);
  const isAllIn = game.candidates.every(({ index, count }) => market.entered[index] === count);
  const plans = isAllIn ? [{ output: committed }] : unthreatenedPlans(hearing);
  if (plans.length === 0) return unjudged('deterrence without an unthreatened move');
  const claimed = entry.unthreatened?.output ?? committed;
  const plan = bestBy(plans, ({ output }) => -Math.abs(output - claimed));
  const tries = [0, -1, 1].map((side) => Math.max(plan.output + side * precision * scales.quantity, 0));
  const readings = tries.map((total) => {
    const entered = game.entryAt(total) ?? market.entered;
    return game.candidates.map(({ index }) => Math.max(entered[index] - market.entered[index], 0)).join();
  });
  const given = entry.candidates.map(({ deterred }) => deterred).join();
  if (!readings.includes(given))
    return fault('entry deterred', `${given}, but the reference has ${readings[0]} at ${shown(plan.output)}`);

  const isDeterred = entry.candidates.some(({ deterred }) => deterred > 0);
  const isAnyIn = numberIn(market.entered, game.candidates) > 0;
  const regime = isDeterred ? 'deterred' : isAnyIn ? 'accommodated' : 'blockaded';
  if (entry.regime !== regime) return fault('entry regime', `${entry.regime}, but the candidates say ${regime}`);
  if (!isDeterred) return compare('entry costOfDeterrence', entry.costOfDeterrence ?? null, null, 0);
  const { output, profit } = entry.unthreatened ?? {};
  // Where several leaders share a kink, their joint profit depends on the split, of which the reference has one.
  const alike = plans.filter((one) => Math.abs(one.output - plan.output) <= precision * scales.quantity);
  const expected = nearestIn(
    alike.map((one) => one.profit),
    profit,
  );
  const allowed = (isSeveral ? precision : tolerance) * scales.money;
  return [
    ...compare('entry unthreatened output', output, plan.output, precision * scales.quantity),
    ...(alike.some(({ isSplitOpen }) => isSplitOpen)
      ? unjudged('the unthreatened profit of leaders with many splits')
      : compare('entry unthreatened profit', profit, expected, allowed)),
    ...compare(
      'entry costOfDeterrence',
      entry.costOfDeterrence,
      profit - figures.leaderProfit,
      tolerance * scales.money,
    ),
  ];
}

/** A single leader's best among the moves after which an allowed set is in. */
function judgeAlternative(hearing, key, given, isAllowed) {
  const { market, game, scales, tolerance } = hearing;
  const [leader] = market.whole().leaders();
  // A plan is that of a leader who is in, even if it would rather leave.
  const best = game.bestReply(
    { ...leader, owner: { ...leader.owner, mayStayOut: given?.output === 0 && leader.owner.mayStayOut } },
    0,
    isAllowed,
  );
  if (given && given.output > game.totals().at(-1) && !(best?.profit > given.profit))
    return unjudged('a plan far beyond the market');
  if (!given || !best) return compare(`entry ${key}`, given?.profit ?? null, best?.profit ?? null, 0, 'profit');
  const allowed = (market.isExact ? 1 : 10) * tolerance * Math.max(scales.money, Math.abs(best.profit));
  const earned = game
    .outcomesAround(given.output, jumpDoubt(hearing))
    .map((outcome) => leaderProfit(leader, given.output, netPriceIn(outcome)));
  return [
    ...compare(`entry ${key}`, given.profit, best.profit, allowed, `profit (its best is at ${shown(best.move)})`),
    ...compare(`entry ${key}`, given.profit, nearestIn(earned, given.profit), allowed, `profit at ${given.output}`),
  ].slice(0, 1);
}

function judgeAlternatives(hearing, entry) {
  const { market, game } = hearing;
  const isSingle = market.whole().leaders().length === 1;
  const letsMoreIn = (entered) => game.candidates.some(({ index }) => entered[index] > market.entered[index]);
  const keepsAllOut = (entered) => numberIn(entered, game.candidates) === 0;
  return [
    ['accommodating', entry.regime === 'deterred', letsMoreIn],
    ['deterring', !keepsAllOut(market.entered), keepsAllOut],
  ].flatMap(([key, applies, isAllowed]) =>
    isSingle && applies
      ? judgeAlternative(hearing, key, entry[key], isAllowed)
      : compare(`entry ${key}`, entry[key]?.profit ?? null, null, 0, 'profit'),
  );
}

function judgeWithoutLeaders(_, { regime, limitOutput, candidates }) {
  const isSilent = regime === null && limitOutput === null && candidates.every(({ deterred }) => deterred === 0);
  return isSilent ? [] : fault('entry regime', `${regime} with a limit output of ${limitOutput}, but no leader is in`);
}

/** The figures of `market.entry`. */
export function judgeEntry(hearing) {
  const { market, game, result } = hearing;
  const { entry } = result.market;
  if (!entry !== (game.candidates.length === 0)) return fault('entry figures', entry ? 'invented' : 'missing');
  if (!entry) return [];
  const ofLeaders =
    market.leaders().length > 0 ? [judgeLimitOutput, judgeDeterrence, judgeAlternatives] : [judgeWithoutLeaders];
  return [judgeCandidates, ...ofLeaders].flatMap((step) => step(hearing, entry));
}
