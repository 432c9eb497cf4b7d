import { behavioursOf } from '../../../analysis/edits/behaviour';
import type { MoveChanges } from '../../../analysis/compare/move-changes';
import { outlineOf } from '../../../scenario/kinds';
import { DEFAULT_TAIL, ownerName } from '../../../scenario/resolve-owners';
import type { RiskSpec, Scenario } from '../../../scenario/schema';
import { stated } from '../../blocks';
import { withUnit } from '../../model';
import { changeTable, movement, type Part, type Writing } from './change-table';

/** What a comparison changes in capacity built, forward sales and risk-adjusted profits. Nothing where neither side has them. */
export function movesPart({ built, forward, riskAdjusted, totals }: MoveChanges, { id, units, lineOf }: Writing): Part {
  const building = built.flatMap(({ name, figures }) => [
    lineOf(figures.capacity, withUnit(`${name}: capacity`, units.quantity)),
    lineOf(figures.chanceFull, `${name}: how often full`),
  ]);
  const sales = forward.map(({ name, figures }) => lineOf(figures.forward, name));
  const objectives = riskAdjusted.map(({ name, figures }) => lineOf(figures.riskAdjustedProfit, name));
  const tables = [
    {
      ...changeTable(`${id}-built`, 'Capacity built', 'Figure', building, undefined, true),
      note: building.some(({ change }) => change === null)
        ? 'A dash marks a side on which that capacity is not chosen.'
        : undefined,
    },
    changeTable(`${id}-forward`, 'Forward sales', 'Firm', sales, units.quantity),
    {
      ...changeTable(`${id}-risk-adjusted`, 'Risk-adjusted profits', 'Firm', objectives, units.money),
      note: 'Each is what the firm maximises under its own attitude to risk. For a neutral firm that is its expected profit.',
    },
  ];
  return {
    sentences: totals.map((total) => `${movement(total.figure.label, lineOf(total), units.quantity)}.`),
    blocks: tables.filter(({ rows }) => rows.length > 0),
  };
}

function attitudeWords(risk: RiskSpec | undefined): string {
  if (!risk) return 'is neutral to risk';
  return risk.measure === 'cvar'
    ? `weighs risk by CVaR (weight ${stated(risk.weight)}, tail ${stated(risk.tail ?? DEFAULT_TAIL)})`
    : `weighs risk by mean and variance (aversion ${stated(risk.aversion)})`;
}

/** An owner whose new plants were run with another attitude to risk. */
export function attitudeSentences(before: Scenario, after: Scenario): string[] {
  const [were, are] = [before, after].map((scenario) => outlineOf(scenario).firms);
  const [was, is] = [were, are].map(behavioursOf);
  const formerOwners = new Map(were.map((firm) => [firm.name, ownerName(firm)]));
  const sentences = are.flatMap((firm) => {
    const [owner, former] = [ownerName(firm), formerOwners.get(firm.name)];
    if (former === undefined || former === owner) return [];
    const attitude = attitudeWords(is.get(owner)?.risk);
    return attitude === attitudeWords(was.get(former)?.risk) ? [] : [`${owner} ${attitude}, unlike ${former} before.`];
  });
  return [...new Set(sentences)];
}
