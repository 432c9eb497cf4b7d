import type { Measure } from '../../analysis/measures/measure';
import { partsOf } from '../../analysis/outcome-of';
import { producing } from '../../outcome/outcome';
import { outlineOf } from '../../scenario/kinds';
import type { Scenario } from '../../scenario/schema';
import { sum } from '../../support/numbers';
import { holdingsOf } from '../owners';

interface DecisionLine {
  name: string;
  colour: number;
  of: Measure['of'];
}

/** What a sweep draws of the decisions. Where firms compete these are totals, of an owner's plants or of the firms of a count. */
export function decisionLines(scenario: Scenario): DecisionLine[] {
  const { decisions, firms } = outlineOf(scenario);
  if (firms.length === 0)
    return decisions.map(({ name }, colour) => ({ name, colour, of: ({ variables }) => variables[name] }));
  return holdingsOf(firms).map(({ name, rows, colour }) => ({
    name: (firms[rows[0]].count ?? 1) === 1 ? name : `${name} (all)`,
    colour,
    of: (answer) => {
      const found = partsOf(answer)?.plants;
      return found && sum(rows.map((row) => found[row].quantity * producing(found[row])));
    },
  }));
}
