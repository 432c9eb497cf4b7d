import { sort, sum } from 'd3-array';
import { declarationsOf } from '../../scenario/resolve-game';
import type { GameScenario, ProgramSpec } from '../../scenario/schema';
import { latestMemoised } from '../../support/memo';
import type { Measure, Quantity } from './measure';
import { isScalar, keysText, leading, measureOf, quantitiesOf, quantityOf } from './quantities';

/** A sweep charts this many quantities beside its outcome, each of at most so many members. */
const CHARTED = { quantities: 3, members: 12 };

const OBJECTIVE: Measure = {
  needsBothSides: true,
  id: 'objective',
  label: 'Objective',
  of: ({ objective }) => objective,
  errorOf: ({ objectiveStandardError }) => objectiveStandardError,
};

export function programMeasures({ objective, variables }: ProgramSpec): Measure[] {
  const plain = variables.map(({ name }) =>
    quantityOf({ kind: 'variable', name, indexes: [], indexNames: [], members: [[]] }),
  );
  return [...(objective ? [OBJECTIVE] : []), ...plain.map((quantity) => measureOf(quantity, []))];
}

/** The first is the default: a labelled figure, or else the one leader's objective, or else the first of anything. */
export const gameMeasures = latestMemoised((scenario: GameScenario): Measure[] => {
  const all = quantitiesOf(scenario);
  const first = leading(all);
  const small = first.filter(({ members }) => members.length <= CHARTED.members);
  const charted = sort(small, ({ kind }) => Number(kind !== 'variable')).slice(0, CHARTED.quantities);
  const measures = [...new Set([...first, ...all])].flatMap((quantity) =>
    quantity.members.map((keys): Measure => {
      const measure = { ...measureOf(quantity, keys), needsBothSides: true as const };
      return charted.includes(quantity) ? { ...measure, family: familyOf(quantity, keysText(keys)) } : measure;
    }),
  );
  const leaders = sum(declarationsOf(scenario), ({ role, members }) => (role === 'leader' ? members.length : 0));
  // Half-typed rules may declare nothing, and a study needs some outcome to start from.
  if (leaders !== 1 && measures.length > 0) return measures;
  const before = first.filter((one) => one.isLabelled && isScalar(one)).length;
  return [...measures.slice(0, before), { ...OBJECTIVE, label: "Leader's objective" }, ...measures.slice(before)];
});

function familyOf({ name: id, label }: Quantity, name: string): Measure['family'] {
  return { id: `of-${id}`, title: label, valueLabel: label, name };
}
