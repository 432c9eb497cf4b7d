import { costText, priceText } from '../../scenario/formulas';
import { ownerName, rowsByOwner } from '../../scenario/resolve-owners';
import type { Entry, FirmSpec, MarketScenario, ProgramScenario, Scenario, ShockSpec } from '../../scenario/schema';
import { figure, notes, table, unitsOf, type Units } from '../blocks';
import { CONDUCT_NOTE } from '../firms';
import { shortened } from '../number-format';
import type { Block, Figure, Section, Table } from '../model';

/** A generated formula can run to many pages; the scenario file has it whole. */
const LONGEST_FORMULA = 400;

function formula(entry: Entry): string {
  return shortened(String(entry), LONGEST_FORMULA);
}

export function assumptionsWith(scenario: Scenario, model: Block[]): Section {
  const { parameters = {}, shocks = [], correlations = [] } = scenario;
  const blocks: Block[] = [
    ...notes(
      'notes',
      'Notes',
      (scenario.notes ?? '').split(/\n\s*\n/).filter((paragraph) => paragraph.trim()),
    ),
    ...model,
    table('shocks', 'Shocks', shocks, [
      { key: 'shock', label: 'Shock', value: ({ name }) => name },
      { key: 'distribution', label: 'Distribution', value: describeShock },
    ]),
    table('correlations', 'Correlations (Gaussian copula)', correlations, [
      { key: 'shocks', label: 'Shocks', value: ({ between }) => between.join(' and ') },
      { key: 'correlation', label: 'Correlation', value: ({ value }) => value },
    ]),
    {
      kind: 'figures',
      id: 'parameters',
      title: 'Parameters',
      figures: Object.entries(parameters).map(([name, value]) => ({
        key: name,
        label: name,
        cell: { value, text: String(value) },
      })),
    },
  ];
  const isEmpty = (block: Block): boolean =>
    (block.kind === 'table' && block.rows.length === 0) || (block.kind === 'figures' && block.figures.length === 0);
  return { id: 'assumptions', title: 'Assumptions', blocks: blocks.filter((block) => !isEmpty(block)) };
}

function describeShock(shock: ShockSpec): string {
  const fields = Object.entries<Entry | Entry[]>(shock).filter(([key]) => key !== 'name' && key !== 'distribution');
  const shown = (value: Entry | Entry[]): string =>
    !Array.isArray(value) ? String(value) : value.length > 12 ? `(${value.length} of them)` : value.join(', ');
  return `${shock.distribution}: ${fields.map(([key, value]) => `${key} ${shown(value)}`).join('; ')}`;
}

export function marketBlocks(scenario: MarketScenario): Block[] {
  const { demand, firms, tax = {}, timing } = scenario;
  const units = unitsOf(scenario);
  const figures = [
    figure('demand', 'Price at total output Q', formula(priceText(demand))),
    figure(
      'timing',
      'Timing',
      timing === 'followers-observe'
        ? 'Followers see the shocks before they choose'
        : 'All firms choose before the shocks are known',
    ),
    ...rivalryFigures(firms),
    ...(tax.perUnit === undefined ? [] : [figure('taxPerUnit', 'Tax per unit', tax.perUnit, { unit: units.price })]),
    ...(tax.adValorem === undefined ? [] : [figure('taxAdValorem', 'Tax as a fraction of the price', tax.adValorem)]),
  ];
  return [{ kind: 'figures', id: 'model', title: 'Market', figures }, firmInputs(firms, units)];
}

function rivalryFigures(firms: FirmSpec[]): Figure[] {
  const leaders = new Set(firms.filter(({ role }) => role === 'leader').map(ownerName)).size;
  const figures: Figure[] = [];
  if (leaders > 1)
    figures.push(figure('leaders', 'Leaders', `${leaders} move at once, each knowing how the followers will react`));
  if (firms.some(({ mayStayOut, role }) => mayStayOut === true && role !== 'leader')) {
    const afterWhom = leaders > 0 ? `after the ${leaders > 1 ? 'leaders have' : 'leader has'} moved, and ` : '';
    figures.push(figure('entry', 'Entry', `Decided ${afterWhom}before any shock is known`));
  }
  return figures;
}

function firmInputs(firms: FirmSpec[], units: Units): Table {
  const rowsOf = rowsByOwner(firms);
  /** One row of an owner states these for all of them. */
  const stated = <Key extends 'conduct' | 'mayStayOut'>(key: Key): FirmSpec[Key][] => {
    const byOwner = new Map(
      [...rowsOf].map(([name, rows]) => [
        name,
        rows.map((row) => firms[row][key]).find((value) => value !== undefined),
      ]),
    );
    return firms.map((firm) => byOwner.get(ownerName(firm)));
  };
  const [conducts, choices] = [stated('conduct'), stated('mayStayOut')];
  const rows = firms.map((firm, row) => ({ ...firm, conduct: conducts[row] ?? 1, mayStayOut: choices[row] }));
  const hasConduct = rows.some(({ conduct }) => Number(conduct) !== 1);
  const hasEntry = choices.includes(true);
  return table(
    'firm-inputs',
    'Firms and costs',
    rows,
    [
      { key: 'firm', label: 'Firm', value: ({ name }) => name },
      {
        key: 'role',
        label: 'Role',
        value: ({ role = 'follower' }) => role,
        text: ({ conduct }) => (Number(conduct) === 0 ? 'price taker' : undefined),
      },
      { key: 'owner', label: 'Owner', value: ({ owner }) => owner, isOptional: true },
      { key: 'count', label: 'Count', value: ({ count }) => count, isOptional: true },
      {
        key: 'conduct',
        label: 'Conduct',
        value: ({ role, conduct }) => (hasConduct && role !== 'leader' ? conduct : null),
        isOptional: true,
      },
      {
        key: 'mayStayOut',
        label: 'May stay out',
        value: ({ mayStayOut }) => (hasEntry ? (mayStayOut ? 'yes' : 'no') : null),
        isOptional: true,
      },
      { key: 'cost', label: 'Cost of output q', value: ({ cost }) => formula(costText(cost)) },
      { key: 'capacity', label: 'Capacity', unit: units.quantity, value: ({ capacity }) => capacity, isOptional: true },
    ],
    { note: hasConduct ? CONDUCT_NOTE : undefined },
  );
}

export function programBlocks({ objective, variables, constraints = [], equilibrium = [] }: ProgramScenario): Block[] {
  return [
    {
      kind: 'figures',
      id: 'model',
      title: 'Objective',
      figures: [
        figure('objective', objective.sense === 'minimize' ? 'Minimise' : 'Maximise', formula(objective.formula)),
      ],
    },
    table(
      'bounds',
      'Bounds',
      variables.filter(({ min, max }) => min !== undefined || max !== undefined),
      [
        { key: 'variable', label: 'Variable', value: ({ name }) => name },
        { key: 'min', label: 'Minimum', value: ({ min }) => min },
        { key: 'max', label: 'Maximum', value: ({ max }) => max },
      ],
    ),
    table('constraints', 'Constraints', constraints, [
      { key: 'constraint', label: 'No.', value: (_, i) => `${i + 1}` },
      { key: 'formula', label: 'Constraint', value: formula },
    ]),
    table('conditions', 'Equilibrium conditions', equilibrium, [
      { key: 'variable', label: 'Variable', value: ({ variable }) => variable },
      { key: 'formula', label: 'Complementary to the expectation of', value: (row) => formula(row.formula) },
    ]),
  ];
}
