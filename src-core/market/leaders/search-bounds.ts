import { InputError } from '../../support/errors';
import { brief, sum } from '../../support/numbers';
import type { Industry } from '../followers/industry';
import type { Market } from '../model';

/** The range of total output in which an equilibrium can lie. */
export interface Extent {
  top: number;
  /** The price never falls to cost, so `top` is only where the search gives up. */
  isOpen: boolean;
  /** Where a demand formula turns upwards or ends. Larger totals are left out. */
  demandEnd: number;
  risesBeyond: boolean;
}

const LOWEST_POWER = -100;
const HIGHEST_POWER = 130;

/**
 * Past the competitive output some firm would sell below its marginal cost, and would gain by
 * cutting back. The search for that output goes by powers of two, so it assumes no units.
 */
export function extentOf({ rows }: Market, industry: Industry): Extent {
  const { plants, demand } = industry;
  const isConvex = plants.map((plant) => plant.isRegular(0));
  const capacity = 1.01 * sum(rows.map((row) => row.count * row.capacity));
  const isSustainable = (total: number): boolean => {
    const price = industry.price(total);
    if (Number.isNaN(price)) return false;
    let supplied = 0;
    for (let row = 0; row < plants.length && supplied < total; row++) {
      supplied +=
        rows[row].count * (isConvex[row] ? plants[row].supply(price, 0, total) : plants[row].breakEven(price, total));
    }
    return supplied >= total;
  };

  const end = demand.alwaysFalls ? { at: Infinity, rises: false } : endOfDemand(industry, capacity);
  if (end.rises && isSustainable(end.at)) {
    const place = end.at > 2 ** LOWEST_POWER ? ` beyond Q = ${brief(end.at, 4)}` : '';
    throw InputError.at(['demand'], `The price rises with total output${place}. Demand must slope down.`);
  }
  let last = LOWEST_POWER;
  if (!isConvex.includes(false) && demand.alwaysFalls) {
    for (let step = 128; step >= 1; step /= 2)
      if (last + step <= HIGHEST_POWER && isSustainable(2 ** (last + step))) last += step;
  } else {
    last = Math.min(HIGHEST_POWER, Math.floor(Math.log2(Math.min(end.at, capacity))));
    while (last > LOWEST_POWER && !isSustainable(2 ** last)) last--;
  }
  const top = Math.min(2 ** (Math.max(last, LOWEST_POWER) + (isConvex.includes(false) ? 2 : 1)), capacity, end.at);
  return { top, isOpen: top >= 2 ** HIGHEST_POWER, demandEnd: end.at, risesBeyond: end.rises && end.at < 64 * top };
}

function endOfDemand({ demand }: Industry, capacity: number): { at: number; rises: boolean } {
  const shapeAt = (total: number): 'falls' | 'rises' | 'undefined' => {
    const { value, slope } = demand.at(total);
    if (Number.isNaN(value + slope)) return 'undefined';
    return slope > 0 && (slope * total > 1e-12 * Math.abs(value) || total === 2 ** LOWEST_POWER) ? 'rises' : 'falls';
  };
  let low = 0;
  for (let power = LOWEST_POWER; power <= HIGHEST_POWER; power++) {
    let high = Math.min(2 ** power, Math.max(capacity, 2 ** LOWEST_POWER));
    const shape = shapeAt(high);
    if (shape === 'falls') low = high;
    else if (low > 0 || shape === 'rises') {
      for (let halving = 0; halving < 50 && low > 0; halving++) {
        const middle = (low + high) / 2;
        if (shapeAt(middle) === 'falls') low = middle;
        else high = middle;
      }
      return { at: low || high, rises: shape === 'rises' };
    }
    if (high >= capacity) break;
  }
  if (low === 0)
    throw InputError.at(
      ['demand'],
      'The price has no finite value at any output. Check that it is defined for every value of the shocks.',
    );
  return { at: Infinity, rises: false };
}
