import type { Labelled } from '../../analysis/changes';
import type { Comparison, WelfareChange } from '../../analysis/compare';
import type { MarketOutcome } from '../../market/result';
import { sum } from '../../support/numbers';
import { isAnswer, type Answer } from '../../solve';
import { amount, notes, table, unitsOf, type Units } from '../blocks';
import { cellsOf, formatNumber, type Style, type Value } from '../number-format';
import { withUnit, type Block, type Cell, type Table } from '../model';

interface Line {
  label: string;
  before: Value;
  after: Value;
  /** Where it is not simply after less before. */
  change?: number | null;
  style?: Style;
}

const MOST_BARS = 14;

/** Before, after and change for each scenario against the first. */
export function comparisonBlocks(
  sides: Labelled[],
  { results, changes }: Comparison,
  id: string,
  title?: string,
): { blocks: Block[]; finding: string } {
  const units = unitsOf(sides[0].scenario);
  const parts = sides.slice(1).map((side, k) => {
    const [before, after] = [results[0], results[k + 1]];
    const partId = sides.length > 2 ? `${id}-${k + 1}` : id;
    const heading = title ?? `${side.label}, against ${sides[0].label}`;
    if (!isAnswer(before) || !isAnswer(after)) {
      const failures = [before, after].flatMap((result, i) =>
        isAnswer(result)
          ? []
          : [`${i === 0 ? sides[0].label : side.label} has no answer (${result.status}). ${result.message}`],
      );
      return { finding: failures[0], blocks: notes(`${partId}-finding`, heading, failures) };
    }
    const change = changes[k];
    const { finding, tables } =
      before.market && after.market && change
        ? marketPart(before.market, after.market, change, units, partId)
        : programPart(before, after, partId);
    const caveats = [
      ...(JSON.stringify(unitsOf(side.scenario)) === JSON.stringify(units)
        ? []
        : ['The two scenarios name different units, and nothing was converted.']),
      ...new Set([...before.warnings, ...after.warnings]),
    ];
    return { finding, blocks: [...notes(`${partId}-finding`, heading, [finding, ...caveats]), ...tables] };
  });
  return { blocks: parts.flatMap(({ blocks }) => blocks), finding: parts[0].finding };
}

function difference({ before, after, change }: Line): number | null {
  if (change === null) return null;
  const [from, to] = [before, after].map((value) => (typeof value === 'number' ? value : 0));
  const moved = change ?? to - from;
  return Math.abs(moved) <= 1e-11 * Math.abs(from) ? 0 : moved;
}

/** With `byRow`, each row has its own decimals, as the rows are in different units. */
function changeTable(
  id: string,
  title: string,
  first: string,
  lines: Line[],
  unit: string | undefined,
  byRow = false,
): Table {
  const built = table(id, title, lines, [
    { key: 'item', label: first, value: ({ label }) => label },
    { key: 'before', label: 'Before', unit, value: ({ before }) => before },
    { key: 'after', label: 'After', unit, value: ({ after }) => after },
    { key: 'change', label: 'Change', unit, value: difference },
    {
      key: 'relativeChange',
      label: 'Change in %',
      style: 'percent',
      value: (line) =>
        typeof line.before === 'number' && line.before > 0 ? (difference(line) ?? NaN) / line.before : null,
    },
  ]);
  const restyled = (row: Cell[], k: number): Cell[] => [
    row[0],
    ...cellsOf(
      row.slice(1, 4).map(({ value }) => value),
      lines[k].style,
    ),
    row[4],
  ];
  return byRow ? { ...built, rows: built.rows.map(restyled) } : built;
}

function movement(subject: string, line: Line, unit: string | undefined): string {
  const moved = difference(line);
  if (moved === null) return `${subject} changes by no finite amount`;
  return moved === 0
    ? `${subject} is unchanged`
    : `${subject} ${moved > 0 ? 'rises' : 'falls'} by ${amount(Math.abs(moved), unit, 'rough')}`;
}

function marketPart(
  before: MarketOutcome,
  after: MarketOutcome,
  change: WelfareChange,
  units: Units,
  id: string,
): { finding: string; tables: Block[] } {
  const line = (
    label: string,
    unit: string | undefined,
    of: (market: MarketOutcome) => Value,
    extra: Partial<Line> = {},
  ): Line => ({ label: withUnit(label, unit), before: of(before), after: of(after), ...extra });
  const price = line('Price', units.price, (market) => market.price);
  const consumers = line('Consumer surplus', units.money, (market) => market.consumerSurplus ?? 'infinite', {
    change: change.consumerSurplus,
  });
  const welfare = line(
    'Welfare',
    units.money,
    ({ consumerSurplus, producerSurplus, taxRevenue }) =>
      consumerSurplus === null ? 'infinite' : consumerSurplus + producerSurplus + taxRevenue,
    { change: change.welfare },
  );
  const summary = [
    price,
    line('Total output', units.quantity, (market) => market.quantity),
    line('HHI', undefined, (market) => market.hhi, {
      style: 'whole',
      ...((before.hhi === null || after.hhi === null) && { change: null }),
    }),
    consumers,
    line('Producer surplus', units.money, (market) => market.producerSurplus),
    ...(before.taxRevenue !== 0 || after.taxRevenue !== 0
      ? [line('Tax revenue', units.money, (market) => market.taxRevenue)]
      : []),
    welfare,
  ];

  const [was, is] = [before, after].map(({ firms }) => new Map(firms.map((firm) => [firm.name, firm])));
  const names = [...new Set([...was.keys(), ...is.keys()])];
  const newOwners = [...new Set(after.firms.map(({ owner }) => owner))].filter(
    (owner) => !is.has(owner) && !before.firms.some((firm) => firm.owner === owner),
  );
  const byFirm = (measure: 'quantity' | 'profit'): Line[] => [
    ...names.map((name) => ({ label: name, before: was.get(name)?.[measure], after: is.get(name)?.[measure] })),
    ...newOwners.flatMap((owner) => {
      const plants = after.firms.filter((firm) => firm.owner === owner);
      if (!plants.every(({ name }) => was.has(name))) return [];
      return [
        {
          label: `${owner}, together`,
          before: sum(plants.map(({ name }) => was.get(name)?.[measure] ?? 0)),
          after: sum(plants.map((firm) => firm[measure])),
        },
      ];
    }),
  ];
  const chart = (measure: 'quantity' | 'profit', title: string, unit: string | undefined): Block => {
    const all = byFirm(measure)
      .slice(0, names.length)
      .map((firm, colour) => ({ label: firm.label, colour, moved: difference(firm) ?? 0 }));
    const shown =
      all.length <= MOST_BARS ? all : all.sort((a, b) => Math.abs(b.moved) - Math.abs(a.moved)).slice(0, MOST_BARS);
    return {
      kind: 'bars',
      id: `${id}-${measure}-chart`,
      title: all.length > MOST_BARS ? `${title}: the largest` : title,
      x: { label: withUnit(title, unit) },
      labels: shown.map(({ label }) => label),
      series: [{ colours: shown.map(({ colour }) => colour), ranges: shown.map(({ moved }) => [0, moved]) }],
    };
  };
  const colours = names.map((_, row) => row);
  const relative =
    difference(price) && before.price > 0
      ? ` (${formatNumber(Math.abs(after.price / before.price - 1), 'percent')})`
      : '';
  return {
    finding: `${movement('The price', price, units.price)}${relative}, ${movement('consumer surplus', consumers, units.money)} and ${movement('welfare', welfare, units.money)}.`,
    tables: [
      {
        ...changeTable(`${id}-market`, 'The market', 'Figure', summary, undefined, true),
        note: 'Welfare is consumer surplus, producer surplus and tax revenue together.',
      },
      chart('quantity', 'Change in output', units.quantity),
      chart('profit', 'Change in profit', units.money),
      { ...changeTable(`${id}-outputs`, 'Outputs', 'Firm', byFirm('quantity'), units.quantity), colours },
      { ...changeTable(`${id}-profits`, 'Expected profits', 'Firm', byFirm('profit'), units.money), colours },
    ],
  };
}

function programPart(before: Answer, after: Answer, id: string): { finding: string; tables: Block[] } {
  const objective = { label: 'Objective', before: before.objective, after: after.objective };
  const [was, is] = [before, after].map(({ variables }) => new Map(Object.entries(variables)));
  const variables = [...new Set([...was.keys(), ...is.keys()])].map((name) => ({
    label: name,
    before: was.get(name),
    after: is.get(name),
  }));
  return {
    finding: `${movement('The objective', objective, undefined)}.`,
    tables: [
      changeTable(`${id}-variables`, 'Objective and variables', 'Figure', [objective, ...variables], undefined, true),
    ],
  };
}
