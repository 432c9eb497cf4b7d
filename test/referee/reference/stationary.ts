import { flatCostOf, sharingWeight } from './firm';
import { above, below, crossing, NUDGE, sumOf } from './numerics';
import { BeyondReference } from './states';

/** A margin within this share of the price is a tie. */
export const TIE = 1e-11;
/** A first-order condition holds within this share of the price. */
export const FIRST_ORDER = 1e-7;
/** Outputs within this share of the stage's reach are the same. */
export const SAME_OUTPUT = 1e-6;
const MOST_PATTERNS = 5000;
/** Steps in which a cartel's marginal cost is sought, within the jump of marginal revenue at a kink. */
const JUMP_STEPS = 64;

/** What one more unit is worth to a firm that makes q, as `level + conduct·slope·q` at a total output, under each regime. */
export const MARGINS = {
  cournot: (stage, total) => ({ level: stage.net(total), slope: stage.netSlope(total) }),
  competition: (stage, total) => ({ level: stage.net(total), slope: 0 }),
  cartel: (stage, total) => ({
    level: stage.net(total) + (total - stage.contracted) * stage.netSlope(total),
    slope: 0,
  }),
  planner: (stage, total) => ({ level: stage.demand.value(total), slope: 0 }),
};

/** 1 if a little more output pays, −1 if a little less does, and otherwise 0. */
export function urge(firm, q, left, right, tolerance, nudge = 3 * NUDGE) {
  const gain = ({ level, slope }, side) => level + (q && firm.owner.conduct * slope * q) - firm.marginal(side);
  if (above(q, nudge) < firm.limit && gain(right, above(q, nudge)) > tolerance) return 1;
  return q > 0 && gain(left, below(q, nudge)) < -tolerance ? -1 : 0;
}

/** A firm's replies to a margin, one for each stretch of its cost. */
export const repliesTo = (firm) =>
  firm.replies().map((reply) => (level, slope) => reply(level, firm.owner.conduct && firm.owner.conduct * slope));

/** Outputs within each firm's range that make up what is `missing`: each gets its least, and the rest goes by room. */
export function sharedByRoom(ranges, missing) {
  const room = ({ width, room: own = width, copies }) => Math.min(own, Math.max(missing, 0) / copies);
  const slack = sumOf(ranges, (range) => range.copies * room(range));
  const part = slack > 0 ? Math.min(missing / slack, 1) : 0;
  return ranges.map((range) => ({ ...range, output: range.least + part * room(range) }));
}

/** The same by the rule for price takers, if only their plants with a flat cost at the price have any room. */
export function sharedByCapacity(ranges, missing, isAtPrice, isWide) {
  const tiedIn = ({ firm }) => (firm.owner.conduct === 0 ? firm.plants.filter((p) => isAtPrice(flatCostOf(p))) : []);
  if (ranges.some((range) => isWide(range.width - sumOf(tiedIn(range), ({ limit }) => limit)))) return undefined;
  const weightOf = (range) => sumOf(tiedIn(range), sharingWeight(ranges.flatMap(tiedIn)));
  const weights = sumOf(ranges, (range) => range.copies * weightOf(range));
  return ranges.map((range) => ({ ...range, output: range.least + (missing * weightOf(range)) / weights }));
}

/** A firm's tables of replies over a stage's totals, by regime. They are the same whoever else has entered. */
const tables = new WeakMap();

/** Every way to deal `count` identical firms among some replies. */
function deals(count, [first, ...rest]) {
  if (rest.length === 0) return [count > 0 ? [{ ...first, copies: count }] : []];
  return Array.from({ length: count + 1 }, (_, copies) =>
    deals(count - copies, rest).map((deal) => (copies > 0 ? [{ ...first, copies }, ...deal] : deal)),
  ).flat();
}

export function patternsOf(choices) {
  return choices.reduce(
    (patterns, options) => {
      const dealt = deals(options[0].firm.owner.count, options);
      if (patterns.length * dealt.length > MOST_PATTERNS) throw new BeyondReference('many patterns of who produces');
      return patterns.flatMap((pattern) => dealt.map((deal) => [...pattern, ...deal]));
    },
    [[]],
  );
}

/**
 * Lists the profiles at which some firms all meet their first-order conditions, beside a committed output. A profile
 * has a `total`, `groups` of firms that act alike, and `isSplitOpen` if the total could be shared in other ways.
 */
export function stationaryProfiles(stage, firms, regime) {
  const marginAt = (total) => MARGINS[regime](stage, total);
  const tie = TIE * stage.priceScale;
  const tolerance = (level) => FIRST_ORDER * (stage.priceScale + Math.abs(level));
  const isWide = (width) => width > SAME_OUTPUT * stage.reach;
  const margins = stage.totals.map(marginAt);

  const tabulate = (firm, reply) => {
    const [least, most] = [-tie, tie].map((bias) => margins.map(({ level, slope }) => reply(level + bias, slope)));
    const urges = margins.map((margin, k) => urge(firm, least[k], margin, margin, tolerance(margin.level)));
    return { firm, reply, least, most, urges };
  };
  const optionsOf = (firm) => {
    if (!tables.has(firm.replies)) tables.set(firm.replies, {});
    const options = (tables.get(firm.replies)[regime] ??= repliesTo(firm).map((reply) => tabulate(firm, reply)));
    return options.map((option) => ({ ...option, firm }));
  };
  const patterns = patternsOf(firms.map(optionsOf));

  const isConvex = patterns.length === 1;

  /** The cells of total output in which a pattern may hold, with the room that it leaves at either end. */
  const cellsOf = (pattern) => {
    const rooms = (side) => stage.totals.map((total, k) => total - sumOf(pattern, (one) => one.copies * one[side][k]));
    const [least, most] = [rooms('least'), rooms('most')];
    return stage.totals.slice(1).flatMap((to, k) => {
      if (pattern.some(({ urges }) => urges[k] !== 0 && urges[k] === urges[k + 1])) return [];
      const cell = (room, bias) => ({ pattern, bias, from: stage.totals[k], to, start: room[k], end: room[k + 1] });
      const hasTie = isWide(least[k] - most[k]) || isWide(least[k + 1] - most[k + 1]);
      return hasTie ? [cell(least, -tie), cell(most, tie)] : [cell(least, -tie)];
    });
  };
  const cells = patterns.flatMap(cellsOf);

  /** Beside a leader, a firm takes no room on a stretch where flat demand only matches its cost, unless it must. */
  const shortOfTies = (ranges, missing, { level, slope }) => {
    const untied = ranges.map((one) => ({ ...one, room: Math.max(one.reply(level - 3 * tie, slope) - one.least, 0) }));
    return sumOf(untied, ({ copies, room }) => copies * room) >= missing ? untied : ranges;
  };

  /** On a kink or a tie each firm has a range of replies. */
  const shareBetween = (left, right, pattern, total, committed) => {
    const ranges = pattern.map(({ firm, reply, copies }) => {
      const ends = [reply(right.level - 3 * tie, right.slope), reply(left.level + 3 * tie, left.slope)];
      return { firm, reply, copies, least: Math.min(...ends), width: Math.abs(ends[1] - ends[0]) };
    });
    const missing = total - committed - sumOf(ranges, ({ copies, least }) => copies * least);
    const slack = sumOf(ranges, ({ copies, width }) => copies * width);
    if (Math.max(-missing, missing - slack) > 10 * NUDGE * total) return [];
    const hasChoice =
      isWide(missing) && isWide(slack - missing) && ranges.filter(({ width }) => isWide(width)).length > 1;
    const isAtPrice = (cost) => Math.abs(cost - right.level) <= tolerance(right.level);
    const ruled = hasChoice && regime === 'cournot' && sharedByCapacity(ranges, missing, isAtPrice, isWide);
    const groups = ruled || sharedByRoom(committed > 0 ? shortOfTies(ranges, missing, left) : ranges, missing);
    if (groups.some(({ firm, output }) => urge(firm, output, left, right, tolerance(right.level)) !== 0)) return [];
    return [{ total, groups, isSplitOpen: hasChoice && !ruled }];
  };

  /** On a kink, rivals may each be anywhere within the jump of their margin. A cartel's plants must agree on a point. */
  const share = (pattern, total, committed) => {
    const [left, right] = [marginAt(total && below(total, 3 * NUDGE)), marginAt(above(total, 3 * NUDGE))];
    const jump = left.level - right.level;
    if (regime !== 'cartel' || !(jump > tolerance(left.level)))
      return shareBetween(left, right, pattern, total, committed);
    const excess = (level) => total - committed - sumOf(pattern, ({ reply, copies }) => copies * reply(level, 0));
    const steps = isConvex ? 1 : JUMP_STEPS;
    const levels = Array.from({ length: steps + 1 }, (_, k) => right.level + (jump * k) / steps);
    const excesses = levels.map(excess);
    const roots = levels
      .slice(1)
      .flatMap((to, k) => (excesses[k] * excesses[k + 1] <= 0 ? [crossing(excess, levels[k], to)] : []));
    return [right.level, ...roots, left.level]
      .map((level) => ({ level, slope: 0 }))
      .flatMap((margin) => shareBetween(margin, margin, pattern, total, committed));
  };

  const withTotal = (total, committed) => patterns.flatMap((pattern) => share(pattern, total, committed));
  const beside = (committed) => {
    const found = committed === 0 && Number.isFinite(stage.net(0)) ? withTotal(0, 0) : [];
    // With falling costs, the room left may cross the committed output twice within one jump.
    if (regime === 'cartel' && !isConvex) found.push(...stage.kinks.flatMap((kink) => withTotal(kink, committed)));
    for (const { pattern, bias, from, to, start, end } of cells) {
      if ((start - committed) * (end - committed) > 0) continue;
      const excess = (total) => {
        const { level, slope } = marginAt(total);
        return total - committed - sumOf(pattern, ({ reply, copies }) => copies * reply(level + bias, slope));
      };
      found.push(...share(pattern, crossing(excess, from, to, start - committed, end - committed), committed));
    }
    return found;
  };
  return { beside, withTotal };
}
