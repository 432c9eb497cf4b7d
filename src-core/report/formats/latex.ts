import { withUnit, type Cell, type Table } from '../model';

const ESCAPES: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '^': '\\textasciicircum{}',
  '~': '\\textasciitilde{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  // After a row's \\, a bracket or a star would be read as its argument.
  '[': '{[}',
  '*': '{*}',
  '−': '$-$',
  '–': '--',
  '×': '$\\times$',
  α: '$\\alpha$',
  β: '$\\beta$',
  γ: '$\\gamma$',
  δ: '$\\delta$',
  ε: '$\\varepsilon$',
  ρ: '$\\rho$',
};

function escaped(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(
      /[\\^~<>|[*−–×{}$&#%_]|(?<!\p{L})[αβγδερ](?!\p{L})/gu,
      (character) => ESCAPES[character] ?? `\\${character}`,
    );
}

/** A table for LaTeX's booktabs package, with the figures as shown. */
export function toLatex({ columns, rows }: Table): string {
  const line = (texts: string[]): string => `  ${texts.map(escaped).join(' & ')} \\\\`;
  return [
    `\\begin{tabular}{${columns.map(({ isNumeric }) => (isNumeric ? 'r' : 'l')).join('')}}`,
    '  \\toprule',
    line(columns.map(({ label, unit }) => withUnit(label, unit))),
    '  \\midrule',
    ...rows.map((row) => line(row.map(({ text }: Cell) => text))),
    '  \\bottomrule',
    '\\end{tabular}',
  ].join('\n');
}
