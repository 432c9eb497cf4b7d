import { NoAnswer } from '../../support/errors';
import { clamp, sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import type { Draw } from '../point-sets';
import { continuousCount } from '../quadrature';
import type { Shocks } from '../shocks';
import { listableShocks, stateCount } from '../strata';
import { informationOf } from './blocks';
import { MOST_LEVELS } from './orthogonal-array';

/** Some shocks with a rule of their own, of about so many points. */
export interface Factor {
  shocks: number[];
  rule: 'listed' | 'gauss' | 'drawn';
  points: number;
  /** For a coarser Gauss rule: the points of the rule that it checks. */
  finer?: number;
}

/**
 * The states are all combinations of the factors' points, so that whoever sees some factors learns nothing of the rest
 * from the sample.
 */
export interface Design {
  factors: Factor[];
  /** Where all combinations are too many: the drawn factors form an orthogonal array of this strength. */
  strength?: number;
}

/** Fewer points for a block are a last resort, and fewer than the least are no rule at all. */
const POINTS = { enough: 6, least: 4 };
/** With more continuous shocks in one block, scattered points beat a grid. */
const MOST_ON_GRID = 3;
const FEWEST_LEVELS = 16;

/** The usual number of states for one, two, three and more shocks that cannot be listed, and the most that are taken unasked. */
const USUAL = { sizes: [512, 1024, 2048, 4096], inArray: 1024, most: 2 ** 14 };
const COARSER_SHARE = 0.6;

/** Only a stratified draw may list values and use Gauss rules, and those have no mirror images. */
type Manner = Pick<Draw, 'isStratified' | 'antithetic'>;

export function pointsIn({ factors, strength }: Design): number {
  const inArray = strength === undefined ? [] : factors.filter(({ rule }) => rule === 'drawn');
  const crossed = factors.filter((factor) => !inArray.includes(factor));
  return crossed.reduce((product, { points }) => product * points, (inArray.at(0)?.points ?? 1) ** (strength ?? 1));
}

export function hasDraws({ factors }: Design): boolean {
  return factors.some(({ rule }) => rule === 'drawn');
}

/** The same with fewer nodes in each Gauss rule. */
export function coarser({ factors }: Design): Design {
  const fewer = (points: number): number => Math.max(POINTS.least, 2 * Math.round((COARSER_SHARE * points) / 2));
  return {
    factors: factors.map((own) =>
      own.rule === 'gauss' ? { ...own, points: fewer(own.points), finer: own.points } : own,
    ),
  };
}

/** A full product if the task can afford one, and otherwise the smallest design that keeps the shocks hidden. */
export function usualSize(shocks: Shocks, manner: Manner, affordable: number): number {
  const { used, distributions } = shocks;
  const varying = used.filter((shock) => distributions[shock].min < distributions[shock].max);
  // Equal states are merged, so many draws of a few states cost nothing.
  if (continuousCount(shocks) === 0 && stateCount(shocks, varying) <= affordable / 2) return USUAL.most;
  const listable = manner.isStratified ? listableShocks(shocks) : [];
  const usual = USUAL.sizes[clamp(varying.length - listable.length, 1, USUAL.sizes.length) - 1];
  const wanted = Math.min(usual * Math.sqrt(stateCount(shocks, listable)), affordable, USUAL.most);
  const most = Math.max(USUAL.most, 2 * POINTS.enough * stateCount(shocks, informationOf(shocks).split));
  const firstFrom = (least: number, largest: number, suits: (design: Design) => boolean): number | undefined => {
    for (let size = 2 ** Math.floor(Math.log2(least)); size <= largest; size *= 2) {
      const design = designWithin(shocks, size, manner, POINTS.enough);
      if (design && suits(design)) return size;
    }
    return undefined;
  };
  return (
    firstFrom(wanted, Math.min(affordable, USUAL.most), ({ strength }) => strength === undefined) ??
    firstFrom(Math.min(wanted, USUAL.inArray), most, () => true) ??
    most
  );
}

/** The best design that has at most as many states as the draw. */
export function designOf(shocks: Shocks, { size, ...manner }: Draw): Design {
  const design = designWithin(shocks, size, manner);
  // A comparison replicates a Gauss rule by coarser ones too, since those of one size share part of their error.
  if (design) return shocks.common?.replicate && !hasDraws(design) ? coarser(design) : design;
  const { blocks, likelihoodRatio } = informationOf(shocks);
  let needed = size;
  while (needed < 2 ** 24 && !designWithin(shocks, needed, manner)) needed = 2 ** Math.floor(Math.log2(needed) + 1);
  const remedy = needed < 2 ** 24 ? `Set samples to ${counted(needed)} or more, or let` : 'Let';
  throw new NoAnswer(
    'limit',
    `The shocks fall into ${blocks.length} groups by who sees them, and ${counted(size)} states are too few to keep each group hidden from those who do not see it. ${remedy} fewer shocks be private${likelihoodRatio ? ' or correlated' : ''}.`,
  );
}

function designWithin(shocks: Shocks, size: number, manner: Manner, least = POINTS.least): Design | undefined {
  const isFree = manner.isStratified ?? false;
  const { blocks, observers, split, likelihoodRatio } = informationOf(shocks);
  const isListable = (shock: number): boolean =>
    split.includes(shock) || (isFree && shocks.distributions[shock].isDiscrete && !shocks.linked.includes(shock));
  const factorsOf = (groups: number[][]): Factor[] =>
    shared(shocks, groups, size, isListable, isFree && !manner.antithetic);
  const fewest = (factors: Factor[]): number =>
    Math.min(...factors.map(({ rule, points }) => (rule === 'listed' ? Infinity : points)));

  const grid = factorsOf(shocks.used.map((shock) => [shock]));
  const suitsGrid = blocks.every((block) => block.filter((shock) => !isListable(shock)).length <= MOST_ON_GRID);
  const listsAll = grid.every(({ rule }) => rule !== 'drawn');
  if (isFree && suitsGrid && listsAll && fewest(grid) >= POINTS.enough) return { factors: grid };
  const factors = factorsOf(blocks);
  if (fewest(factors) >= POINTS.enough || blocks.length === 1) return { factors };

  // Whoever sees all but one of an array's strength in blocks still meets every level of each other block.
  const free = blocks.filter(([shock]) => !split.includes(shock));
  const strength = 1 + Math.max(...observers.map((seen) => seen.filter((b) => free.includes(blocks[b])).length));
  const room = Math.log2(size / stateCount(shocks, split)) / strength;
  const levels = Math.min(MOST_LEVELS, 2 ** Math.floor(room));
  if (!likelihoodRatio && strength > 1 && strength < free.length && levels >= Math.max(FEWEST_LEVELS, free.length)) {
    const drawn = free.map((block): Factor => ({ shocks: block, rule: 'drawn', points: levels }));
    return { factors: [...factors.filter((factor) => !free.includes(factor.shocks)), ...drawn], strength };
  }
  return fewest(factors) >= least ? { factors } : undefined;
}

/** Lists the groups that have no more states than their share, and shares what is left equally among the others. */
function shared(
  shocks: Shocks,
  groups: number[][],
  size: number,
  isListable: (shock: number) => boolean,
  usesGauss: boolean,
): Factor[] {
  const { split } = informationOf(shocks);
  const need = (group: number[]): number =>
    split.includes(group[0]) ? 0 : group.every(isListable) ? stateCount(shocks, group) : Number.MAX_VALUE;
  const isAxis = (group: number[]): boolean => usesGauss && group.length === 1 && !isListable(group[0]);
  const waiting = [...groups].sort((a, b) => need(a) - need(b));
  let room = size;
  return waiting.map((group, k): Factor => {
    const later = waiting.slice(k + 1);
    // Listing is exact, so it may take what the others do not need.
    const reserved = sum(later.map((other) => Math.log(Math.min(Math.max(need(other), 1), POINTS.enough))));
    if (need(group) <= Math.max(room / Math.exp(reserved), 1)) {
      const points = stateCount(shocks, group);
      room /= points;
      return { shocks: group, rule: 'listed', points };
    }
    const share = Math.floor(room ** (1 / (later.length + 1)) + 1e-9);
    const isGauss = isAxis(group) && share >= POINTS.least;
    // Sobol points are most even when their number is a power of two.
    const drawn = later.length > 0 && share > POINTS.enough + 1 ? 2 ** Math.floor(Math.log2(share)) : share;
    const points = isGauss ? share - (share % 2) : drawn;
    room /= Math.max(points, 1);
    return { shocks: group, rule: isGauss ? 'gauss' : 'drawn', points };
  });
}
