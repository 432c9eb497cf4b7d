import { InputError, lineOfRules, messageOf, type Path, type Problem } from '../support/errors';
import { outlineOf } from './kinds';
import { routeName } from './network-map';
import { valueAt } from './paths';
import { isRecord, type Scenario } from './schema';

const WORDS: Record<string, string | undefined> = {
  marginal: 'marginal cost',
  fixed: 'fixed cost',
  total: 'cost',
  capacityCost: 'capacity cost',
  leviedBy: 'levied by',
  perUnit: 'per unit',
  adValorem: 'ad valorem',
  min: 'minimum',
  max: 'maximum',
};

/** What the last key of a place is called. */
export function wordsFor(path: Path): string {
  const key = String(path.at(-1));
  return key === 'slope' && path.at(-2) === 'cost' ? 'cost slope' : (WORDS[key] ?? key);
}

/** The name of the firm or other listed thing that a place is in. */
export function holderOf(scenario: Scenario, path: Path): string | undefined {
  const route = path[0] === 'routes' ? outlineOf(scenario).network?.routes?.at(Number(path[1])) : undefined;
  if (route) return routeName(route);
  const depth = path[0] === 'tables' ? 3 : 2;
  const item = typeof path[depth - 1] === 'number' ? valueAt(scenario, path.slice(0, depth)) : undefined;
  const name = isRecord(item) ? (item.name ?? item.variable) : undefined;
  return typeof name === 'string' ? name : undefined;
}

/** Where the key alone would not do without its form's heading. */
const FULLER_WORDS: Record<string, string | undefined> = {
  total: 'cost formula',
  mayStayOut: 'may stay out',
  risk: 'attitude to risk',
  weight: 'risk weight',
  tail: 'risk tail',
  aversion: 'risk aversion',
  adValorem: 'on the price',
  sd: 'standard deviation',
  joint: 'table of states',
  between: 'shocks',
  stateNames: 'names of states',
  capacityCosts: 'capacity cost',
  knownMeans: 'known means',
  over: 'range',
};
/** One item of a list, where that is not its key without the s. */
const ITEMS: Record<string, string | undefined> = {
  equilibrium: 'condition',
  remedies: 'remedy',
  divest: 'sale',
  vary: 'input',
  subjectTo: 'limit',
};
/** Their keys are the user's own names. */
const KEYED_BY_NAME = ['parameters', 'stateNames', 'capacityCosts'];

/** A place in the forms' own words, such as "Demand, slope" or "North, marginal cost". `holder` names a list's item. */
export function placeInWords(path: Path, holder?: string): string {
  const line = lineOfRules(path);
  if (line) return `Rules, line ${line}`;
  const [part, index] = [String(path.at(0) ?? 'scenario'), path.at(1)];
  const isItem = typeof index === 'number';
  if (part === 'model') return 'Rules';
  if (part === 'tables' && index !== undefined) return cellInWords(path, holder);
  const item = isItem
    ? `${ITEMS[part] ?? part.replace(/s$/, '')} ${index + 1}`
    : (FULLER_WORDS[part] ?? WORDS[part] ?? part);
  const whole = !holder?.trim()
    ? item[0].toUpperCase() + item.slice(1)
    : part === 'equilibrium'
      ? `Condition of ${holder}`
      : holder;
  const last = path.findLastIndex((key) => typeof key === 'string');
  if (last < 1) return whole;
  const [key, within] = [String(path[last]), path[last - 1]];
  if (KEYED_BY_NAME.includes(part)) return `${whole}, ${key}`;
  if (key === 'formula' || key === 'input') return whole;
  const words = FULLER_WORDS[key] ?? wordsFor(path.slice(0, last + 1));
  return `${whole}, ${isItem && (within === 'demand' || within === 'tax' || key === 'form') ? `${within} ` : ''}${words}`;
}

/** The heading of a game's table in the forms. */
export function tableTitle(table: string): string {
  return table.charAt(0).toUpperCase() + table.slice(1);
}

function cellInWords([, table, row, ...column]: Path, name: string | undefined): string {
  const inRow = typeof row === 'number' ? [name?.trim() ? name : `row ${row + 1}`, ...column] : [];
  return [tableTitle(String(table)), ...inRow].join(', ');
}

export function placeLabel(scenario: Scenario, path: Path): string {
  return placeInWords(path, holderOf(scenario, path));
}

/** For a reader who does not have the scenario's file in front of them. A study's own key needs no name. */
export function problemInWords({ path, subject, message }: Problem): string {
  return path.length > 1 ? `${placeInWords(path, subject)}: ${message}` : message;
}

export function errorInWords(error: unknown): string {
  return error instanceof InputError ? error.problems.map(problemInWords).join('\n') : messageOf(error);
}
