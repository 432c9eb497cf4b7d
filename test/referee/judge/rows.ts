import { observes } from '../reference/market';
import { outcomeAfter } from '../reference/equilibria';
import { expectation, revenueIn } from '../reference/figures';
import { netPriceIn } from '../reference/game';
import { above, below, sumOf } from '../reference/numerics';
import { ON_KINK } from './outputs';
import { compare, fault, unjudged } from './verdict';

/** A figure that jumps between states converges only as fast as the quadrature's nodes close up. */
const JUMP_FACTOR = 15;
/** The step, as a share of the move, over which the followers' reaction is read; and the accuracy that it gives. */
const REACTION_STEP = 1e-4;
const REACTION_ERROR = 2e-4;
/** A slope above this, just beside zero, is infinite. */
const INFINITE_SLOPE = 1e12;

export const isOut = (market, row) => market.owners.some(({ name, count }) => name === row.owner && count === 0);

/** The firm of a row that produces, if any does, and the row's place among its plants. */
export function seatOf(play, row) {
  const groups = play.groups.filter(({ firm }) => firm.owner.name === row.owner);
  const group = groups.find(({ output }) => output > 0) ?? groups[0];
  const k = group.firm.owner.rows.indexOf(row);
  // The reference's own roots leave crumbs where a firm is on the verge of producing.
  const q = group.outputs[k] < 1e-9 * play.total ? 0 : group.outputs[k];
  return { group, k, q, isFull: q >= below(group.firm.plants[k].row.capacity, ON_KINK) };
}

export const outlayOn = (play, row) => (row.capacityCost === undefined ? 0 : seatOf(play, row).group.outlay);

/** The leader's gain in revenue from one more unit, counting the reaction, by Richardson's extrapolation. */
function leaderMarginalRevenue({ market, committed, scales }, move) {
  const step = REACTION_STEP * (move || scales.quantity);
  const revenue = (h) => move + h && (move + h) * netPriceIn(outcomeAfter(market, committed + h));
  const slope = (h) => (revenue(h) - revenue(0)) / h;
  const [near, far] = [slope(step), slope(2 * step)];
  return Number.isFinite(near + far) ? 2 * near - far : -Infinity;
}

/** One more unit of capacity is sold, or replaces the dearest unit of a sister plant, or is left unused. */
function shadowPriceOf(hearing, row) {
  const inPlay = (play) => {
    const { group, k, q, isFull } = seatOf(play, row);
    if (!isFull) return 0;
    const { firm, output, outputs } = group;
    const sold = firm.owner.isLeader
      ? leaderMarginalRevenue(hearing, output)
      : play.stage.net(play.total) + firm.owner.conduct * output * play.stage.netSlope(above(play.total, ON_KINK));
    const replaced = outputs.map((other, j) =>
      j !== k && other > 1e-9 * play.total ? firm.plants[j].marginal(below(other, ON_KINK)) : -Infinity,
    );
    return Math.max(0, Math.max(sold, ...replaced) - firm.plants[k].marginal(above(q, ON_KINK)));
  };
  const { outcome } = hearing;
  return row.isLeader ? inPlay(outcome[0]) : sumOf(outcome, (play) => play.stage.probability * inPlay(play));
}

/** The states that may be reported. Quadrature nodes cannot tell `always` from `nearly always`. */
function statesOf({ market, outcome }, row) {
  const seats = outcome.map((play) => seatOf(play, row));
  const isBlurred = market.isObserved && !market.isExact && observes(market, row);
  const named = (name, count) => {
    if (count === seats.length) return isBlurred ? [name, `sometimes-${name}`] : [name];
    return count > 0 ? [`sometimes-${name}`] : [];
  };
  const [idle, full] = [seats.filter(({ q }) => q === 0), seats.filter(({ isFull }) => isFull)];
  const states = [...named('idle', idle.length), ...named('at-capacity', full.length)];
  if (!isBlurred) return states.length > 0 ? states : ['active'];
  const isSteady = idle.length === seats.length || full.length === seats.length;
  return isSteady ? states : ['active', 'sometimes-idle', 'sometimes-at-capacity'];
}

export const perUnitError = ({ market, scales, tolerance }) =>
  tolerance * scales.price * (market.isObserved && !market.isExact ? JUMP_FACTOR : 1);

export function judgeShadowPrices(hearing, priceOf = shadowPriceOf) {
  return hearing.market.rows
    .filter((row) => !isOut(hearing.market, row) && isKnown(hearing, row))
    .flatMap((row) => {
      const allowed = perUnitError(hearing) + (row.isLeader ? REACTION_ERROR * hearing.scales.price : 0);
      return compare(
        'row shadowPrice',
        hearing.rows[row.index].shadowPrice ?? 0,
        priceOf(hearing, row),
        allowed,
        row.name,
      );
    });
}

function judgeRow(hearing, row) {
  const { market, outcome, figures, scales, tolerance } = hearing;
  const given = hearing.rows[row.index];
  const mean = (figure) => expectation(outcome, (state, play) => figure(seatOf(play, row).q, state, play));
  const quantity = mean((q) => q);
  const revenue = mean((q, state, play) => revenueIn(market, state, play, q));
  const profit = revenue - mean((q, { costs }) => costs[row.index].value(q)) - outlayOn(outcome[0], row);
  const fixedCost = mean((_, { costs }) => costs[row.index].value(0));
  const slope = mean((q, { costs }) => costs[row.index].slope(q > 0 ? below(q, ON_KINK) : above(0)));
  const marginalCost = slope < INFINITE_SLOPE ? slope : null;
  const received = market.received(figures.price);
  const markup = quantity > 0 && marginalCost !== null ? received - marginalCost : null;
  const perUnit = perUnitError(hearing);
  const check = (key, expected, allowed) => compare(`row ${key}`, given[key], expected, allowed, row.name);
  const states = statesOf(hearing, row);
  const isUnseen = given.state === 'idle' && !market.isExact && quantity < tolerance * scales.quantity;
  return [
    ...check('quantity', quantity, tolerance * scales.quantity),
    ...check('share', figures.quantity > 0 ? quantity / figures.quantity : null, 2 * tolerance),
    ...check('revenue', revenue, tolerance * scales.money),
    ...('averagePrice' in given && quantity > 1e-3 * scales.quantity
      ? check('averagePrice', revenue / quantity, (2 * tolerance * scales.money) / quantity)
      : []),
    ...check('profit', profit, tolerance * Math.max(scales.money, Math.abs(profit))),
    ...check('fixedCost', fixedCost, tolerance * Math.max(scales.money, fixedCost)),
    ...check('marginalCost', marginalCost, perUnit + tolerance * Math.abs(marginalCost ?? 0)),
    ...(isUnseen ? [] : check('markup', markup, perUnit)),
    ...(isUnseen
      ? []
      : check('lerner', markup === null || received <= 0 ? null : markup / received, perUnit / Math.abs(received))),
    ...(isUnseen || states.includes(given.state)
      ? []
      : fault('row state', `${row.name}: ${given.state}, but the reference has ${states.join(' or ')}`)),
  ];
}

/** Whether some plants of an observing owner tie at the margin, so that its dispatch in a state is not known. */
export function hasOpenDispatch({ market, outcome }, row) {
  const isOpenIn = (play) => {
    const { firm, outputs } = seatOf(play, row).group;
    const step = 1e-5 * play.stage.reach;
    const canSwap = (from, to) =>
      outputs[from] > step &&
      outputs[to] + step < firm.plants[to].limit &&
      firm.plants[to].marginal(outputs[to] + step) <= above(firm.plants[from].marginal(outputs[from] - step));
    return outputs.some((_, from) => outputs.some((_, to) => from !== to && canSwap(from, to)));
  };
  return market.isObserved && observes(market, row) && outcome.some(isOpenIn);
}

export const hasOpenSplit = ({ market, isSplitOpen }, row) => isSplitOpen && observes(market, row);
export const isKnown = (hearing, row) => !hasOpenSplit(hearing, row) && !hasOpenDispatch(hearing, row);

function judgeAbsentRow({ rows, figures }, { index, name }) {
  const given = { ...rows[index], shadowPrice: rows[index].shadowPrice ?? 0 };
  const zeros = ['quantity', 'revenue', 'profit', 'fixedCost', 'shadowPrice'];
  return [
    ...zeros.flatMap((key) => compare(`row ${key}`, given[key], 0, 0, name)),
    ...compare('row share', given.share, figures.quantity > 0 ? 0 : null, 0, name),
    ...['markup', 'lerner'].flatMap((key) => compare(`row ${key}`, given[key], null, 0, name)),
    ...(given.state === 'idle' ? [] : fault('row state', `${name} is out, but ${given.state}`)),
  ];
}

export function judgeRows(hearing) {
  return hearing.market.rows.flatMap((row) => {
    if (isOut(hearing.market, row)) return judgeAbsentRow(hearing, row);
    return isKnown(hearing, row) ? judgeRow(hearing, row) : unjudged('rows of observing firms with many splits');
  });
}

/** Each owner's entry is the sum of its rows, and each row repeats what belongs to its owner. */
export function judgeOwners({ market, result, rows, scales, tolerance }) {
  const { owners } = result.market;
  const label = (role, name) => `${role} ${name}`;
  const wanted = market.owners.map(({ isLeader, name }) => label(isLeader ? 'leader' : 'follower', name)).join();
  const listed = owners.map(({ role, name }) => label(role, name)).join();
  if (listed !== wanted) return fault('owners', `${listed}, but the scenario has ${wanted}`);
  const allowed = { quantity: tolerance * scales.quantity, share: tolerance, profit: tolerance * scales.money };
  return market.owners.flatMap(({ index, name, conduct, mayStayOut, rows: owned }) => {
    const given = owned.map((row) => rows[row.index]);
    const sum = (key) => (given[0][key] === null ? null : sumOf(given, (row) => row[key]));
    return [
      ...Object.keys(allowed).flatMap((key) =>
        compare(`owner ${key}`, owners[index][key], sum(key), allowed[key], name),
      ),
      ...given.flatMap((row) => compare('row conduct', row.conduct ?? 1, conduct, 0, row.name)),
      ...given.flatMap((row) =>
        compare('row mayStayOut', Number(row.mayStayOut ?? 0), Number(mayStayOut), 0, row.name),
      ),
    ];
  });
}
