import { listed, quoted } from '../support/suggest';
import { labelKey } from './cells';
import type { DataTable } from './table';
import { summaryNamed } from './words';

/** "NORTH" and "North" would otherwise be two places. A name that the network has is kept, or else the first spelling. */
export class PlaceSpellings {
  private readonly own: Set<string>;
  private readonly byKey: Map<string, string>;
  private readonly changes = new Set<string>();
  private readonly totals = new Set<string>();

  constructor(known: readonly string[]) {
    this.own = new Set(known);
    this.byKey = new Map([...known].reverse().map((name) => [labelKey(name), name]));
  }

  /** Whether it heads a sum or an average, and is no place of the network. The caller then leaves it out. */
  isTotal(written: string): boolean {
    if (!summaryNamed(written) || this.byKey.has(labelKey(written))) return false;
    this.totals.add(quoted(written));
    return true;
  }

  of(written: string): string {
    if (this.own.has(written)) return written;
    const name = this.byKey.get(labelKey(written)) ?? written;
    this.byKey.set(labelKey(written), name);
    if (name !== written) this.changes.add(`${quoted(written)} as ${quoted(name)}`);
    return name;
  }

  has(written: string): boolean {
    return this.byKey.has(labelKey(written));
  }

  noteIn(table: DataTable): void {
    if (this.totals.size > 0) table.note(`Left out as no place: ${listed([...this.totals])}.`);
    if (this.changes.size > 0)
      table.note(`Places that are spelt alike were taken as one: ${listed([...this.changes])}.`);
  }
}
