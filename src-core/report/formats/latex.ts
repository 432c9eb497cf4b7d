import { linesOf, withUnit, type Table } from '../model';
import { capitalised } from '../number-format';
import { codeOf } from './character-code';
import { ACCENTS, MATHS, ROMANISED, TEXT } from './latex-characters';

const EITHER = '\\UnicodeOr';
const DEFINITION = [
  '% Names as written under XeLaTeX and LuaLaTeX, and a stand-in under pdfLaTeX, which lacks their scripts.',
  `\\providecommand{${EITHER}}[2]{\\ifdefined\\Umathchar#1\\else#2\\fi}`,
];

const RAISED = '[²³¹\\u02b0-\\u02b8\\u02e1-\\u02e3\\u1d2c-\\u1d61\\u1d9c\\u1da0\\u1dbb\\u2070-\\u207f]';
const LOWERED = '[\\u1d62-\\u1d6a\\u2080-\\u209c\\u2c7c]';
/** One or two Greek letters are a symbol, and more are a word. */
const FOREIGN =
  `(?:(?!${RAISED}|${LOWERED})\\p{sc=Greek}\\p{M}*){3,}|` +
  `(?:(?![\\p{sc=Latin}\\p{sc=Greek}\\p{sc=Common}])\\p{L}[\\p{M}ー]*)+`;
const PIECE = new RegExp(`(${RAISED}+)|(${LOWERED}+)|(${FOREIGN})|\\P{M}\\p{M}*|\\p{M}+`, 'gu');

function escaped(text: string): string {
  const tidy = text
    .normalize()
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .replace(/(?:[^\S\u00a0\u2009\u202f]|\p{Cc})+/gu, ' ');
  return (
    tidy
      // TeX would join two hyphens into a dash.
      .split(/(?<=-)(?=-)/)
      .map((part) => part.replace(PIECE, written))
      .join('{}')
  );
}

function written(piece: string, raised?: string, lowered?: string, foreign?: string): string {
  if (raised) return `\\textsuperscript{${spelled(raised.normalize('NFKC'))}}`;
  if (lowered) return `\\textsubscript{${spelled(lowered.normalize('NFKC'))}}`;
  return foreign ? `${EITHER}{${foreign}}{${spelled(foreign)}}` : spelled(piece);
}

/** In ASCII alone. */
function spelled(text: string): string {
  return text.replace(/\P{M}\p{M}*|\p{M}+/gu, (letter) => {
    const known = symbol(letter) ?? romanised(letter) ?? accented(letter);
    if (known !== undefined) return known;
    const plainer = letter.normalize('NFKC');
    return plainer === letter ? `{${Array.from(letter, codeOf).join('')}}` : spelled(plainer);
  });
}

function symbol(character: string): string | undefined {
  const maths = MATHS.get(character);
  return maths ? `$${maths}$` : (TEXT.get(character) ?? (/^[ -~]$/.test(character) ? character : undefined));
}

function romanised(letter: string): string | undefined {
  const latin = ROMANISED.get(letter.toLowerCase());
  return latin && letter !== letter.toLowerCase() ? capitalised(latin) : latin;
}

/** A mark that TeX has no accent for, such as the Vietnamese horn, is left off. */
function accented(letter: string): string | undefined {
  const [base, ...marks] = Array.from(letter.normalize('NFD'));
  const plain = symbol(base) ?? romanised(base);
  if (plain === undefined || marks.length === 0) return undefined;
  const maths = MATHS.get(base);
  // A stroke negates a relation, so it can never be left off.
  if (marks.includes('\u0338')) return maths || '<=>'.includes(base) ? `$\\not${maths ?? base}$` : undefined;
  const accents = marks.flatMap((mark) => ACCENTS.get(mark) ?? []);
  const above = accents.filter((accent) => accent.maths);
  const stacked = (inner: string): string =>
    `$${above.reduce((under, accent) => `${accent.maths ?? ''}{${under}}`, inner)}$`;
  if (maths) return stacked(maths);
  if (!/^\p{L}$/u.test(base)) return plain;
  // Accents in text do not stack.
  if (above.length > 1 && plain === base) return stacked(`\\mathrm{${base}}`);
  const bare = above.length > 0 && /[ij]/.test(base) ? `\\${base}` : plain.replace(/\{\}$/, '');
  return [...above.slice(0, 1), ...accents.filter((accent) => !accent.maths)].reduce(
    (under, { text }) => `${text}{${under}}`,
    accents.length > 0 ? bare : plain,
  );
}

/** A table for LaTeX's booktabs package, with the figures as shown. It needs no other package. */
export function toLatex(table: Table): string {
  const { columns } = table;
  const line = (texts: string[], isFolded = false): string =>
    `  ${isFolded ? '\\quad ' : ''}${texts.map(escaped).join(' & ')} \\\\`;
  const lines = [
    `\\begin{tabular}{${columns.map(({ isNumeric }) => (isNumeric ? 'r' : 'l')).join('')}}`,
    '  \\toprule',
    line(columns.map(({ label, unit }) => withUnit(label, unit))),
    '  \\midrule',
    ...linesOf(table).map(({ cells, isFolded }) =>
      line(
        cells.map(({ text }) => text),
        isFolded,
      ),
    ),
    '  \\bottomrule',
    '\\end{tabular}',
  ];
  return [...(lines.some((text) => text.includes(EITHER)) ? DEFINITION : []), ...lines].join('\n');
}
