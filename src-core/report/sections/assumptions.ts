import { group } from 'd3-array';
import type { TimingName } from '../../market/model';
import { costText } from '../../scenario/formulas';
import { ownerName } from '../../scenario/resolve-owners';
import type { Entry, FirmSpec, Scenario } from '../../scenario/schema';
import { entryFigure, figureList, LONGEST_FORMULA, noteOf, notes, table, type ColumnSpec, type Units } from '../blocks';
import { nameColumn } from '../columns';
import { CONDUCT_NOTE } from '../firms';
import type { Block, Section, Table } from '../model';
import { shortened } from '../number-format';
import { shockTables } from './shock-inputs';

export function formula(entry: Entry): string {
  return shortened(String(entry), LONGEST_FORMULA);
}

/** A column of numbers or formulas as the scenario states them. It is left out where no row has one. */
export function statedColumn<Row>(
  key: string,
  label: string,
  read: (row: Row) => Entry | undefined,
  unit?: string,
): ColumnSpec<Row> {
  const value = (row: Row): Entry | undefined => {
    const entry = read(row);
    return typeof entry === 'string' ? formula(entry) : entry;
  };
  return { key, label, unit, value, hasFormulas: true, isOptional: true };
}

export function assumptionsWith(scenario: Scenario, model: Block[]): Section {
  const { parameters = {}, correlations = [] } = scenario;
  const paragraphs = (scenario.notes ?? '').split(/\n\s*\n/).filter((paragraph) => paragraph.trim());
  const values = Object.entries(parameters).map(([name, value]) => entryFigure(name, name, value));
  const blocks: Block[] = [
    ...notes('notes', 'Notes', paragraphs),
    ...model,
    ...shockTables(scenario),
    table('correlations', 'Correlations (Gaussian copula)', correlations, [
      { key: 'shocks', label: 'Shocks', value: ({ between }) => between.join(' and ') },
      { key: 'correlation', label: 'Correlation', hasFormulas: true, value: ({ value }) => value },
    ]),
    figureList('parameters', 'Parameters', values),
  ];
  const isEmpty = (block: Block): boolean =>
    (block.kind === 'table' && block.rows.length === 0) || (block.kind === 'figures' && block.figures.length === 0);
  return { id: 'assumptions', title: 'Assumptions', blocks: blocks.filter((block) => !isEmpty(block)) };
}

export const TIMINGS: Record<TimingName, string> = {
  commit: 'All firms choose before the shocks are known',
  'followers-observe': 'Followers see the shocks before they choose',
  'all-observe': 'All firms see the shocks; in each state leaders choose first, and then followers',
  'capacity-first': 'Leaders build capacity before the shocks; in each state all firms then choose outputs at once',
  'forward-first': 'Leaders sell forward before the shocks; in each state all firms then choose outputs at once',
};

export function firmInputs(firms: (FirmSpec & { location?: string })[], units: Units): Table {
  // One row of an owner states these for all of them.
  const stating = (key: 'conduct' | 'mayStayOut'): Map<string, FirmSpec[]> =>
    group(
      firms.filter((firm) => firm[key] !== undefined),
      ownerName,
    );
  const [conducts, choices] = [stating('conduct'), stating('mayStayOut')];
  const rows = firms.map((firm) => ({
    ...firm,
    conduct: conducts.get(ownerName(firm))?.[0].conduct ?? 1,
    mayStayOut: choices.get(ownerName(firm))?.[0].mayStayOut,
  }));
  const hasConduct = rows.some(({ conduct }) => Number(conduct) !== 1);
  const hasEntry = rows.some(({ mayStayOut }) => mayStayOut);
  const hasLimitToBuilding = firms.some((firm) => firm.capacityCost !== undefined && firm.capacity !== undefined);
  const note = noteOf([
    hasConduct && CONDUCT_NOTE,
    hasLimitToBuilding && 'Beside a cost of capacity, the capacity is the most that can be built.',
  ]);
  return table(
    'firm-inputs',
    'Firms and costs',
    rows,
    [
      nameColumn('Firm'),
      {
        key: 'role',
        label: 'Role',
        value: ({ role = 'follower' }) => role,
        text: ({ conduct }) => (Number(conduct) === 0 ? 'price taker' : undefined),
      },
      { key: 'owner', label: 'Owner', value: ({ owner }) => owner, isOptional: true },
      { key: 'location', label: 'Location', value: ({ location }) => location, isOptional: true },
      statedColumn('count', 'Count', ({ count }) => count),
      statedColumn('conduct', 'Conduct', ({ role, conduct }) =>
        hasConduct && role !== 'leader' ? conduct : undefined,
      ),
      {
        key: 'mayStayOut',
        label: 'May stay out',
        value: ({ mayStayOut }) => (hasEntry ? (mayStayOut ? 'yes' : 'no') : null),
        isOptional: true,
      },
      statedColumn('cost', 'Cost of output q', ({ cost }) => costText(cost)),
      statedColumn('capacity', 'Capacity', ({ capacity }) => capacity, units.quantity),
      statedColumn('capacityCost', 'Cost of capacity', ({ capacityCost }) => capacityCost, units.price),
      statedColumn('contracted', 'Contracted', ({ contracted }) => contracted, units.quantity),
      statedColumn(
        'emissions',
        'Emissions per unit',
        ({ emissions }) => emissions,
        units.emissions && units.quantity && `${units.emissions}/${units.quantity}`,
      ),
    ],
    { note },
  );
}
