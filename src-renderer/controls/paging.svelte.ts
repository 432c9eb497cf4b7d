import { indices } from '../../src-core/support/numbers';

/** Shows a long list a page at a time, so that an edit costs the same with a thousand rows as with twenty. */
export class Paging {
  private wanted = $state(0);

  constructor(
    readonly size: number,
    private readonly length: () => number,
  ) {}

  get first(): number {
    return Math.floor(Math.max(0, Math.min(this.wanted, this.length() - 1)) / this.size) * this.size;
  }

  get rows(): number[] {
    return indices(Math.min(this.size, this.length() - this.first)).map((k) => this.first + k);
  }

  get pager(): { count: number; size: number; first: number; onvalue: (row: number) => void } {
    return { count: this.length(), size: this.size, first: this.first, onvalue: this.show };
  }

  readonly show = (row: number): void => {
    this.wanted = row;
  };
}
