import { InputError } from '../support/errors';
import { didYouMean, listed, quoted } from '../support/suggest';
import type { Report, SectionId } from './model';

/** What a PDF can have or leave out: its first page, and each section. The solver's is the appendix. */
export type Part = 'summary' | Exclude<SectionId, 'solver'> | 'appendix';

export const PART_TITLES: Record<Part, string> = {
  summary: 'Summary',
  assumptions: 'Assumptions',
  data: 'Calibration and fit',
  equilibrium: 'Equilibrium',
  welfare: 'Welfare',
  risk: 'Risk',
  'what-if': 'What if',
  compare: 'Comparisons',
  appendix: 'Appendix',
};
export const PARTS = Object.keys(PART_TITLES) as Part[];

export function partOf(id: SectionId): Part {
  return id === 'solver' ? 'appendix' : id;
}

export function partsIn({ sections }: Report): Part[] {
  return ['summary', ...new Set(sections.map(({ id }) => partOf(id)))];
}

/** The names as parts, if each is one of those offered. */
export function checkedParts(names: readonly string[], offered: readonly Part[] = PARTS): Part[] {
  const choice = `Choose from ${listed(offered, Infinity)}.`;
  if (names.length === 0) throw InputError.at([], `No section is chosen. ${choice}`);
  return names.map((name) => {
    const part = offered.find((one) => one === name);
    if (part) return part;
    const fault = Object.hasOwn(PART_TITLES, name)
      ? `This report has no section ${quoted(name)}.`
      : `There is no section ${quoted(name)}.${didYouMean(name, offered)}`;
    throw InputError.at([], `${fault} ${choice}`);
  });
}
