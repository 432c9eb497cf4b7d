import { group } from 'd3-array';
import type { SaleSpec } from '../../scenario/schema';
import { InputError, type Path } from '../../support/errors';
import { listed, quoted } from '../../support/suggest';

/** A scenario after a change. */
export interface Changed<S> {
  title: string;
  after: S;
  /** The sales that went with a merger, in words. */
  remedy?: string;
  /** What the change assumes beyond its title, in sentences. */
  terms?: string[];
  /** Where plants were sold with a merger: those that the merged firm keeps. */
  savers?: string[];
}

/** The sales of one remedy, and where a comparison states them. */
export interface Remedy {
  divest: SaleSpec[];
  path: Path;
}

export const NOTHING_MERGES = 'The sale leaves no two of the firms to merge, so nothing is saved either.';

export function savingKept(owner: string): string {
  return `Only the plants that ${owner} keeps have the saving.`;
}

export function requireSale(sales: SaleSpec[], path: Path): SaleSpec[] {
  if (sales.length === 0) throw InputError.at(path, 'Choose a plant to sell.');
  return sales.map(({ plant, buyer }, k) => {
    if (buyer.trim() === '') throw InputError.at([...path, k, 'buyer'], 'Name the buyer: an owner, or a new firm.');
    if (sales.findIndex((sale) => sale.plant === plant) < k)
      throw InputError.at([...path, k, 'plant'], `${quoted(plant)} is sold twice.`);
    return { plant, buyer };
  });
}

/** A new buyer is called so, or a misspelt old one would pass unseen. */
export function salesInWords(sales: SaleSpec[], newFirms: Set<string>): string {
  const parts = [...group(sales, ({ buyer }) => buyer)].map(
    ([buyer, own]) =>
      `${listed(own.map(({ plant }) => plant))} sold to ${buyer}${newFirms.has(buyer) ? ' (a new firm)' : ''}`,
  );
  return listed(parts);
}
