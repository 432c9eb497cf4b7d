import type { Outcome } from '../../analysis/outcomes';
import { producing } from '../../market/result';
import { outlineOf } from '../../scenario/kinds';
import type { Scenario } from '../../scenario/schema';
import { sum } from '../../support/numbers';
import { holdingsOf } from '../owners';

interface DecisionLine {
  name: string;
  colour: number;
  of: Outcome['of'];
}

/** What a sweep draws of the decisions. In a market these are totals, of an owner's plants or of the firms of a count. */
export function decisionLines(scenario: Scenario): DecisionLine[] {
  const { decisions, market } = outlineOf(scenario);
  if (!market) return decisions.map(({ name }, colour) => ({ name, colour, of: ({ variables }) => variables[name] }));
  return holdingsOf(market.firms).map(({ name, rows, colour }) => ({
    name: (market.firms[rows[0]].count ?? 1) === 1 ? name : `${name} (all)`,
    colour,
    of: ({ market: found }) => found && sum(rows.map((row) => found.firms[row].quantity * producing(found.firms[row]))),
  }));
}
