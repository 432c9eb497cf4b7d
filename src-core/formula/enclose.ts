import { forEachPoint, type Sample } from '../sampling/sample';
import type { Interval } from '../support/interval';
import { lazily } from '../support/memo';
import { averageOnce } from './evaluate';
import type { Expr } from './graph';
import { IntervalTape } from './interval-tape';

export type Enclose = (box: Interval | Interval[]) => Interval[];

/** Points times operations in one pass: a few milliseconds, and a search takes a hundred passes. */
const MOST_WORK = 2 ** 17;

/** The counterpart of `Evaluator` for ranges of the variables. */
export class Encloser {
  private readonly tape: IntervalTape;
  private readonly passMeans: Expr[];
  private readonly integrands: IntervalTape;

  constructor(outputs: readonly Expr[]) {
    this.tape = new IntervalTape(outputs);
    this.passMeans = this.tape.means.filter((mean) => mean.hasVariables);
    this.integrands = new IntervalTape(this.passMeans.map(({ args }) => args[0]));
  }

  /** Nothing where a pass over the sample would be too slow to search with. */
  on(sample: Sample): Enclose | undefined {
    const { tape, passMeans, integrands } = this;
    if (sample.size * integrands.size > MOST_WORK) return undefined;
    const known = averageOnce(tape.means, sample);
    const points = lazily(() => {
      const listed: { shocks: Float64Array; weight: number }[] = [];
      if (passMeans.length > 0) forEachPoint(sample, (shocks, weight) => listed.push({ shocks, weight }));
      return listed;
    });
    return (box) => {
      const averages = passMeans.map((): Interval => ({ low: 0, high: 0 }));
      for (const { shocks, weight } of points()) {
        integrands.enclose(box, shocks).forEach(({ low, high }, k) => {
          averages[k].low += weight * low;
          averages[k].high += weight * high;
        });
      }
      const means = tape.means.map((mean): Interval => {
        const value = known.get(mean);
        return value === undefined ? averages[passMeans.indexOf(mean)] : { low: value, high: value };
      });
      return tape.enclose(box, undefined, means);
    };
  }
}
