import { behavioursOf } from '../../../analysis/edits/behaviour';
import { changeIn, moveLines, type MoveLine } from '../../../analysis/compare/move-lines';
import type { MarketOutcome } from '../../../market/result';
import { outlineOf } from '../../../scenario/kinds';
import { DEFAULT_TAIL, ownerName } from '../../../scenario/resolve-owners';
import type { RiskSpec, Scenario } from '../../../scenario/schema';
import { stated, type Units } from '../../blocks';
import { withUnit, type Block } from '../../model';
import { changeTable, movement, type Line, type LineOf } from './change-table';

/** What a comparison changes in capacity built, forward sales and risk-adjusted profits. Nothing where neither side has them. */
export function movesPart(
  before: MarketOutcome,
  after: MarketOutcome,
  lineOf: LineOf,
  units: Units,
  id: string,
): { sentences: string[]; tables: Block[] } {
  const { capacity, chanceFull, forward, riskAdjustedProfit, totals } = moveLines(before, after);
  const shown = (line: MoveLine, label = line.name): Line =>
    lineOf(line.id, {
      label,
      before: line.before ?? undefined,
      after: line.after ?? undefined,
      ...(Number.isNaN(changeIn(line)) && { change: null }),
    });
  const building = capacity.flatMap((line, k): Line[] => [
    shown(line, withUnit(`${line.name}: capacity`, units.quantity)),
    { ...shown(chanceFull[k], `${line.name}: how often full`), style: 'percent' },
  ]);
  const byOwner = (lines: MoveLine[]): Line[] => lines.map((line) => shown(line));
  const tables = [
    {
      ...changeTable(`${id}-built`, 'Capacity built', 'Figure', building, undefined, true),
      note: building.some(({ change }) => change === null)
        ? 'A dash marks a side on which that capacity is not chosen.'
        : undefined,
    },
    changeTable(`${id}-forward`, 'Forward sales', 'Firm', byOwner(forward), units.quantity),
    {
      ...changeTable(`${id}-risk-adjusted`, 'Risk-adjusted profits', 'Firm', byOwner(riskAdjustedProfit), units.money),
      note: 'Each is what the firm maximises under its own attitude to risk. For a neutral firm that is its expected profit.',
    },
  ];
  return {
    sentences: totals.map((line) => `${movement(line.name, shown(line), units.quantity)}.`),
    tables: tables.filter(({ rows }) => rows.length > 0),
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
