import type { ImportPurpose } from '../../src-core/jobs/imports';
import { outlineOf } from '../../src-core/scenario/kinds';
import type { Scenario } from '../../src-core/scenario/schema';
import { headerKey } from '../../src-core/tables/cells';
import { fieldNamed, OBSERVED_FIELDS, type Field } from '../../src-core/tables/fields';

export const CALIBRATION = { type: 'calibrate', price: '', elasticity: '', total: '', form: 'linear' } as const;
export const FIT = {
  type: 'fit',
  form: 'isoelastic',
  columns: { price: '', quantity: '', controls: [], instruments: [] },
} satisfies ImportPurpose;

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
  return [
    { id: 'firms', label: 'Firms and their costs', purpose: { type: 'firms' } },
    { id: 'states', label: 'States, such as hours or cases', purpose: { type: 'states', choices: [], label } },
    ...listedShocks(scenario).map(({ name, index }): TableUse => ({
      id: `shock ${index}`,
      label: `Values of the shock ${name}`,
      purpose: { type: 'shock', index },
    })),
    {
      id: 'fit',
      label: 'Prices and quantities, to fit demand',
      purpose: { ...FIT, columns: { ...FIT.columns, ...priceAndQuantity(headers) } },
    },
    { id: 'calibrate', label: 'Observed shares, to calibrate a new market', purpose: CALIBRATION },
  ];
}

/** The id of the use that the headers suggest. */
export function likeliestUse(scenario: Scenario | undefined, headers: string[]): string {
  const has = (field: Field): boolean => headers.some((header) => fieldNamed(header, OBSERVED_FIELDS) === field);
  const { price, quantity } = priceAndQuantity(headers);
  if (has('share')) return 'calibrate';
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
  return type === 'shock' || type === 'states' || outlineOf(scenario).market !== undefined;
}
