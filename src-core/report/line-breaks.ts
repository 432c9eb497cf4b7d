import type { Report } from './model';

export interface Stretch {
  text: string;
  /** A line may not end inside it. */
  isJoined: boolean;
}

/** Anything longer might not fit a line, and so has to break. */
const MOST_JOINED = 24;

/** The headline in stretches, so that a figure stays on one line with its unit, or with the name that it is the value of. */
export function headlineStretches({ headline, keyFigures }: Pick<Report, 'headline' | 'keyFigures'>): Stretch[] {
  const units = keyFigures
    .flatMap(({ unit }) => (unit ? [unit] : []))
    .sort((a, b) => b.length - a.length)
    .map((unit) => String.raw`\S*\d ${unit.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}`);
  return headline
    .split(new RegExp(`(?<=^| )(${[...units, String.raw`\S+ = \S+`].join('|')})`))
    .map((text, k) => ({ text, isJoined: k % 2 === 1 && text.length <= MOST_JOINED }));
}
