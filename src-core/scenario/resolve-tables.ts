import type { Distribution } from '../sampling/distributions';
import type { Rule } from '../sampling/gauss';
import type { StateTable } from '../sampling/state-table';
import { brief } from '../support/numbers';
import { didYouMean, quoted } from '../support/suggest';
import type { Resolver } from './resolver';
import type { Scenario, ShockSpec } from './schema';

/** As a share of a row's probability: what writing it with seven digits leaves. */
const SAME_PROBABILITY = 1e-6;

export function jointLabel(shock: ShockSpec): string | undefined {
  return 'joint' in shock ? shock.joint : undefined;
}

/** The shocks under each `joint` label, by their places in the list. */
export function shocksByLabel(shocks: readonly ShockSpec[]): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  shocks.forEach((shock, i) => {
    const label = jointLabel(shock);
    if (label !== undefined) groups.set(label, [...(groups.get(label) ?? []), i]);
  });
  return groups;
}

/** The sound tables. Their row shocks are numbered after the scenario's own. A faulty shock has no distribution. */
export function resolveTables(
  resolver: Resolver,
  { shocks = [], stateNames = {} }: Scenario,
  distributions: (Distribution | undefined)[],
): StateTable[] {
  const groups = shocksByLabel(shocks);
  checkLabels(resolver, groups, Object.keys(stateNames));
  const namesByLabel = new Map(Object.entries(stateNames));
  const tables: StateTable[] = [];
  for (const [label, members] of groups) {
    const columns = members.flatMap((shock) => distributions[shock]?.asGiven ?? []);
    if (columns.length < members.length || !columnsAgree(resolver, shocks, label, members, columns)) continue;
    const rowNames = namesByLabel.get(label);
    const { weights } = columns[0];
    if (rowNames) checkRowNames(resolver, label, rowNames, weights.length);
    tables.push({
      label,
      shocks: members,
      rowShock: shocks.length + tables.length,
      columns: columns.map(({ nodes }) => nodes),
      probabilities: weights,
      ...(rowNames && { rowNames }),
    });
  }
  return tables;
}

function checkLabels(resolver: Resolver, groups: Map<string, number[]>, named: string[]): void {
  const spellings = new Map<string, string>();
  for (const [label, members] of groups) {
    const plain = label.trim().normalize().toLowerCase();
    const other = spellings.get(plain);
    const fault =
      plain === ''
        ? 'The label is empty. Give the shocks of one table of states the same label, or leave "joint" out.'
        : other !== undefined &&
          `${quoted(label)} is almost the label ${quoted(other)}. Spell them alike for one table of states, or give two tables clearly different labels.`;
    if (fault) for (const shock of members) resolver.report(['shocks', shock, 'joint'], fault);
    else spellings.set(plain, label);
  }
  for (const label of named.filter((own) => !groups.has(own)))
    resolver.report(
      ['stateNames', label],
      `No shock has the "joint" label ${quoted(label)}.${didYouMean(label, [...groups.keys()])}`,
    );
}

function columnsAgree(
  resolver: Resolver,
  shocks: ShockSpec[],
  label: string,
  members: number[],
  columns: Rule[],
): boolean {
  const [first, expected] = [quoted(shocks[members[0]].name), columns[0].weights];
  const together = `The shocks of the table ${quoted(label)} are drawn row by row, so they need`;
  const agreeing = members.filter((shock, k) => {
    const { weights } = columns[k];
    const { name, distribution } = shocks[shock];
    if (weights.length !== expected.length) {
      resolver.report(
        ['shocks', shock, 'values'],
        `${quoted(name)} has ${weights.length} ${weights.length === 1 ? 'value' : 'values'} but ${first} has ${expected.length}. ${together} equally many.`,
      );
      return false;
    }
    const row = weights.findIndex((weight, i) => Math.abs(weight - expected[i]) > SAME_PROBABILITY * expected[i]);
    if (row < 0) return true;
    resolver.report(
      distribution === 'discrete' ? ['shocks', shock, 'probabilities', row] : ['shocks', shock, 'distribution'],
      `Row ${row + 1} has a probability of ${brief(weights[row], 8)} in ${quoted(name)} but ${brief(expected[row], 8)} in ${first}. ${together} the same probabilities.`,
    );
    return false;
  });
  return agreeing.length === members.length;
}

/** Names may repeat, as the hour does in which the clocks go back. */
function checkRowNames(resolver: Resolver, label: string, names: string[], rowCount: number): void {
  const blank = names.findIndex((name) => name.trim() === '');
  if (names.length !== rowCount)
    resolver.report(
      ['stateNames', label],
      `Give one name for each row: the table ${quoted(label)} has ${rowCount}, and this list has ${names.length}.`,
    );
  else if (blank >= 0) resolver.report(['stateNames', label, blank], 'Enter a name.');
}
