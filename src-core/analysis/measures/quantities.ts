import { sort } from 'd3-array';
import { memberName, outcomeId, type Declaration, type Key } from '../../game/model';
import { declarationsOf } from '../../scenario/resolve-game';
import type { GameScenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import { latestMemoised, weaklyMemoised } from '../../support/memo';
import type { Measure, Quantity } from './measure';

interface Source {
  /** Its label, where the rules give none. */
  label: (name: string) => string;
  values: (answer: Answer) => Record<string, number | null> | undefined;
  errors: (answer: Answer) => Record<string, number> | undefined;
}

const objectivesIn = weaklyMemoised(({ game }: Answer) =>
  Object.fromEntries((game?.players ?? []).map(({ name, objective }) => [name, objective])),
);

/** Where an answer keeps each kind, in the order in which they are listed. */
const SOURCES: Record<Quantity['kind'], Source> = {
  variable: {
    label: (name) => name,
    values: ({ variables }) => variables,
    errors: ({ standardErrors }) => standardErrors,
  },
  figure: {
    label: (name) => name,
    values: ({ game }) => game?.figures,
    errors: ({ game }) => game?.standardErrors?.figures,
  },
  player: {
    label: (name) => `Objective of ${name}`,
    values: objectivesIn,
    errors: ({ game }) => game?.standardErrors?.objectives,
  },
  constraint: {
    label: (name) => `Shadow price of ${name}`,
    values: ({ game }) => game?.shadowPrices,
    errors: ({ game }) => game?.standardErrors?.shadowPrices,
  },
};

/** A label's closing bracket holds its unit, as in "Price (€/MWh)". */
const WITH_UNIT = /^(.*\S)\s+\(([^()]+)\)$/;

export function quantityOf({ label, ...declared }: Omit<Declaration, 'line'>): Quantity {
  const text = label?.trim() ?? '';
  const [, words = text, unit] = WITH_UNIT.exec(text) ?? [];
  return { ...declared, label: words || SOURCES[declared.kind].label(declared.name), unit, isLabelled: text !== '' };
}

/** The labelled ones in the order of the rules, and then the rest by kind. */
export const quantitiesOf = latestMemoised((scenario: GameScenario): Quantity[] => {
  const all = declarationsOf(scenario)
    .filter(({ members }) => members.length > 0)
    .map(quantityOf);
  const others = Object.keys(SOURCES).flatMap((kind) => all.filter((one) => one.kind === kind && !one.isLabelled));
  return [...all.filter(({ isLabelled }) => isLabelled), ...others];
});

/** What an answer leads with: the labelled ones, or else the variables and figures. Those without an index come first. */
export function leading<One extends Quantity>(quantities: One[]): One[] {
  const labelled = quantities.filter(({ isLabelled }) => isLabelled);
  const chosen = labelled.length > 0 ? labelled : sort(quantities.filter(isStated), ({ indexes }) => indexes.length);
  return [...chosen.filter(isScalar), ...chosen.filter((one) => !isScalar(one))];
}

function isStated({ kind }: Quantity): boolean {
  return kind === 'variable' || kind === 'figure';
}

export function isScalar({ indexes }: Quantity): boolean {
  return indexes.length === 0;
}

/** How a member is told from the others of its name. */
export function keysText(keys: readonly Key[]): string {
  return keys.join(', ');
}

export function memberLabel({ label, isLabelled }: Quantity, keys: readonly Key[]): string {
  return isLabelled && keys.length > 0 ? `${label} [${keysText(keys)}]` : memberName(label, keys);
}

export function ownEntry<Value>(record: Record<string, Value> | undefined, key: string): Value | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

export function valueIn(answer: Answer, { kind, name }: Quantity, keys: readonly Key[]): number | null | undefined {
  return ownEntry(SOURCES[kind].values(answer), memberName(name, keys));
}

export function errorIn(answer: Answer, { kind, name }: Quantity, keys: readonly Key[]): number | undefined {
  return ownEntry(SOURCES[kind].errors(answer), memberName(name, keys));
}

export function measureOf(quantity: Quantity, keys: readonly Key[]): Measure {
  return {
    id: outcomeId(quantity.kind, memberName(quantity.name, keys)),
    label: memberLabel(quantity, keys),
    ownUnit: quantity.unit,
    member: { quantity, keys },
    of: (answer) => valueIn(answer, quantity, keys),
    errorOf: (answer) => errorIn(answer, quantity, keys),
  };
}
