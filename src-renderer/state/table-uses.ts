import type { ImportPurpose } from '../../src-core/jobs/imports';
import { outlineOf, type Outline } from '../../src-core/scenario/kinds';
import { namesIn } from '../../src-core/scenario/names';
import { placeNamesIn } from '../../src-core/scenario/network-map';
import type { GameScenario, NetworkScenario, Scenario } from '../../src-core/scenario/schema';
import { columnsOf } from '../../src-core/scenario/table-edits';
import { best } from '../../src-core/support/numbers';
import { headerKey, labelKey } from '../../src-core/tables/cells';
import { OBSERVED_FIELDS, suggests, type Field } from '../../src-core/tables/fields';

export const CALIBRATION = { type: 'calibrate', price: '', elasticity: '', total: '' } as const;
export const FIT = {
  type: 'fit',
  form: 'isoelastic',
  columns: { price: '', quantity: '', controls: [], instruments: [] },
} satisfies ImportPurpose;

export const ROUTES = { type: 'routes', reading: {} } satisfies ImportPurpose;
const NETWORK_USES: TableUse[] = [
  { id: 'markets', label: 'Markets and their demand', purpose: { type: 'markets' } },
  { id: 'routes', label: 'Routes, as a list or a matrix', purpose: ROUTES },
];

export interface TableUse {
  id: string;
  label: string;
  purpose: ImportPurpose;
}

function priceAndQuantity(headers: string[]): { price: string; quantity: string } {
  const like = (words: RegExp): string => headers.find((header) => words.test(headerKey(header))) ?? '';
  return { price: like(/^p$|^price/), quantity: like(/^q$|^(quantity|qty|volume|output|sales|sold)/) };
}

/** The shocks that are a list of values of their own, and no column of a table. */
function listedShocks(scenario: Scenario | undefined): { name: string; index: number }[] {
  return (scenario?.shocks ?? []).flatMap((shock, index) =>
    shock.distribution === 'empirical' && shock.joint === undefined ? [{ name: shock.name, index }] : [],
  );
}

/** What a table could be for, when it is dropped on the window. */
export function usesOfTable(scenario: Scenario | undefined, headers: string[], label: string): TableUse[] {
  const ofShocks: TableUse[] = [
    { id: 'states', label: 'States, such as hours or cases', purpose: { type: 'states', choices: [], label } },
    ...listedShocks(scenario).map(({ name, index }): TableUse => ({
      id: `shock ${index}`,
      label: `Values of the shock ${name}`,
      purpose: { type: 'shock', index },
    })),
  ];
  if (scenario?.kind === 'game') return [...usesInGame(scenario, label), ...ofShocks];
  return [
    { id: 'firms', label: 'Firms and their costs', purpose: { type: 'firms' } },
    ...(scenario && outlineOf(scenario).network ? NETWORK_USES : []),
    ...ofShocks,
    {
      id: 'fit',
      label: 'Prices and quantities, to fit demand',
      purpose: { ...FIT, columns: { ...FIT.columns, ...priceAndQuantity(headers) } },
    },
    { id: 'calibrate', label: 'Observed shares, to calibrate a new market', purpose: CALIBRATION },
  ];
}

function usesInGame({ tables = {} }: GameScenario, label: string): TableUse[] {
  return [
    ...Object.keys(tables).map((name): TableUse => ({
      id: `table ${name}`,
      label: `The rows of ${name}`,
      purpose: { type: 'table', name },
    })),
    { id: 'new-table', label: 'A new table', purpose: { type: 'new-table', label } },
  ];
}

/** The table that has most of these headers for columns. Nearly every table has a name, which so tells nothing. */
function likeliestInGame(game: GameScenario, headers: string[]): string {
  const keys = new Set(headers.map(headerKey).filter((key) => key !== 'name'));
  const table = best(
    Object.keys(game.tables ?? {}),
    (name) => columnsOf(game, name).filter((column) => keys.has(headerKey(column))).length || -Infinity,
  );
  if (table !== undefined) return `table ${table}`;
  return game.shocks?.some(({ name }) => keys.has(headerKey(name))) ? 'states' : 'new-table';
}

function likeliestInNetwork(network: NetworkScenario, headers: string[]): string | undefined {
  const has = (field: Field): boolean => headers.some((header) => suggests(header, field));
  if (has('marginal')) return 'firms';
  if (has('from') && has('to')) return 'routes';
  if (has('intercept') || has('elasticity') || has('formula')) return 'markets';
  // The columns of a table of states may be named after markets too.
  const [places, shocks] = [placeNamesIn(network), namesIn(network)].map((names) => new Set(names.map(labelKey)));
  const tops = headers.slice(1).map(labelKey);
  const isOverPlaces = 2 * tops.filter((top) => places.has(top) && !shocks.has(top)).length > tops.length;
  return isOverPlaces || /^(from|to)\b/i.test(headers.at(0) ?? '') ? 'routes' : undefined;
}

/** The id of the use that the headers suggest. */
export function likeliestUse(scenario: Scenario | undefined, headers: string[]): string {
  if (scenario?.kind === 'game') return likeliestInGame(scenario, headers);
  const has = (field: Field): boolean => headers.some((header) => suggests(header, field, OBSERVED_FIELDS));
  const { price, quantity } = priceAndQuantity(headers);
  const network = scenario && outlineOf(scenario).network;
  const ofNetwork = network && likeliestInNetwork(network, headers);
  if (ofNetwork) return ofNetwork;
  if (has('share') || (price && has('margin'))) return 'calibrate';
  if (has('marginal')) return 'firms';
  if (price && quantity) return 'fit';
  if (has('name') && (has('quantity') || has('margin'))) return 'calibrate';
  if (has('role') || has('owner') || (has('name') && has('capacity'))) return 'firms';
  const named = listedShocks(scenario).filter(({ name }) =>
    headers.some((header) => headerKey(header) === headerKey(name)),
  );
  return named.length === 1 && headers.length === 1 ? `shock ${named[0].index}` : 'states';
}

/** Whether the import changes the open scenario. If not, it starts a market. */
export function appliesTo({ type }: ImportPurpose, scenario: Scenario | undefined): boolean {
  if (!scenario || type === 'calibrate') return false;
  const { market, network } = outlineOf(scenario);
  if (type === 'table' || type === 'new-table') return scenario.kind === 'game';
  if (type === 'markets' || type === 'routes') return network !== undefined;
  return type === 'shock' || type === 'states' || (type === 'firms' ? (market ?? network) : market) !== undefined;
}

/** Why a command cannot import into the open scenario, if it cannot. */
export function refusalOf(
  purpose: ImportPurpose,
  scenario: Scenario | undefined,
): { title: string; detail?: string } | undefined {
  if (appliesTo(purpose, scenario)) return undefined;
  const { market, network }: Partial<Outline> = scenario ? outlineOf(scenario) : {};
  if (network)
    return {
      title: 'A fit gives the demand of a single market, and this is a network',
      detail: 'Fit it in a market of its own, and enter its coefficients here.',
    };
  if (purpose.type !== 'markets' && purpose.type !== 'routes') return { title: 'That needs a market to be open' };
  return { title: 'That needs a network to be open', detail: market && '“Add a market” turns this market into one.' };
}
