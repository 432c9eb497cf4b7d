export type DecimalMark = 'point' | 'comma';

/**
 * The mark is the thread's, not an argument, because nearly every message and sentence has a number in it. It cannot be
 * put in afterwards: by then a figure cannot be told from a name such as "Unit 1.5".
 */
let source = (): DecimalMark => 'point';

export function decimalMark(): DecimalMark {
  return source();
}

/** From now on the mark is read afresh for every number, so a window's views follow a change of it. */
export function followDecimalMark(read: () => DecimalMark): void {
  source = read;
}

/** A thread runs one piece of work at a time, so the mark holds for all of it, across its waits too. */
export async function withDecimalMark<Value>(mark: DecimalMark, work: () => Value | Promise<Value>): Promise<Value> {
  const former = source;
  source = () => mark;
  try {
    return await work();
  } finally {
    source = former;
  }
}

/** One number as JavaScript writes it, with the reader's decimal mark. */
export function marked(numeral: string): string {
  return decimalMark() === 'comma' ? numeral.replace('.', ',') : numeral;
}

/** As `marked`, and in thousands. Beside a decimal comma they are parted by a space, which nobody can misread. */
export function grouped(numeral: string): string {
  const separator = decimalMark() === 'comma' ? '\u00a0' : ',';
  return marked(numeral).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, separator));
}
