import { spellingKey, withoutUnit } from './cells';

/** A price taker is a follower with a conduct of 0. */
export const ROLES = ['leader', 'follower', 'price taker'] as const;
export type Role = (typeof ROLES)[number];

export const ROLE_WORDS = 'leader, follower or price taker';

const PRICE_TAKER = ['price taker', 'price takers', 'price taking', 'fringe', 'competitive fringe', 'competitive'];

function reader<Value>(meanings: [Value, string[]][]): (text: string) => Value | undefined {
  // A tick has no letters to go by.
  const keyOf = (text: string): string => spellingKey(text.normalize('NFKC')) || text.trim();
  const known = new Map(meanings.flatMap(([value, words]) => words.map((word) => [keyOf(word), value] as const)));
  return (text) => known.get(keyOf(text));
}

export const roleNamed = reader<Role>([
  ['leader', ['leader']],
  ['follower', ['follower']],
  ['price taker', PRICE_TAKER],
]);

export const conductNamed = reader([
  [0, PRICE_TAKER],
  [1, ['Cournot']],
]);

export const attitudeNamed = reader<'neutral' | 'cvar' | 'variance'>([
  ['neutral', ['neutral', 'risk neutral']],
  ['cvar', ['CVaR', 'conditional value at risk', 'expected shortfall']],
  ['variance', ['variance', 'mean-variance']],
]);

export const formNamed = reader<'linear' | 'isoelastic' | 'exponential' | 'formula'>([
  ['linear', ['linear']],
  ['isoelastic', ['isoelastic', 'constant elasticity']],
  ['exponential', ['exponential']],
  ['formula', ['formula']],
]);

/** A spreadsheet saves TRUE and FALSE in its user's language. */
const answerNamed = reader([
  [true, ['yes', 'y', 'true', 'x', '✓', '✔', '☑', 'ja', 'wahr', 'oui', 'vrai', 'sí', 'si', 'verdadero', 'vero']],
  [false, ['no', 'n', 'false', '☐', 'nein', 'falsch', 'non', 'faux', 'falso']],
]);

const TOTAL = String.raw`totals?|sum|totale|totaal|totalt|gesamt(?:summe|markt)?|insgesamt|summe|somme|suma|razem|итого|всего|合計|合计|总计`;
const AVERAGE = String.raw`averages?|avg|mean|median|durchschnitt|mittelwert|moyenne|promedio|gemiddelde|平均`;
const QUALIFIER = String.raw`grand|sub|annual|overall|weighted|simple|whole|all|of|the|market|industry|sector|world|system|général|general|firms|companies|plants|output|capacity|sales`;
const summary = (word: string): RegExp =>
  new RegExp(String.raw`^(?:(?:${QUALIFIER})[- ]?)*(?:${word})(?:,? (?:${QUALIFIER}))*[.:*]?$`, 'iu');
const SUMMARIES = [
  ['total', summary(String.raw`${TOTAL}|all (?:firms|companies|plants)|whole market`)],
  ['average', summary(AVERAGE)],
] as const;

/** What a label such as "Total market", "Gesamt" or "Weighted average" says of the other rows. */
export function summaryNamed(label: string): 'total' | 'average' | undefined {
  return label.length > 60 ? undefined : SUMMARIES.find(([, words]) => words.test(withoutUnit(label)))?.[0];
}

/** As in "Total Germany", but also in "Total Energies". */
export function mentionsTotal(label: string): boolean {
  return new RegExp(String.raw`(?<!\p{L})(?:sub)?(?:${TOTAL})(?!\p{L})`, 'iu').test(label);
}

export function yesOrNo(text: string): boolean | undefined {
  return /^[01]([.,]0+)?$/.test(text) ? text.startsWith('1') : answerNamed(text);
}
