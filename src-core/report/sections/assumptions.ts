import { costText, priceText } from '../../scenario/formulas';
import type { Entry, MarketScenario, ProgramScenario, Scenario, ShockSpec } from '../../scenario/schema';
import { figure, notes, table, unitsOf } from '../blocks';
import { shortened } from '../number-format';
import type { Block, Section } from '../model';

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
    ...(tax.perUnit === undefined ? [] : [figure('taxPerUnit', 'Tax per unit', tax.perUnit, { unit: units.price })]),
    ...(tax.adValorem === undefined ? [] : [figure('taxAdValorem', 'Tax as a fraction of the price', tax.adValorem)]),
  ];
  return [
    { kind: 'figures', id: 'model', title: 'Market', figures },
    table('firm-inputs', 'Firms and costs', firms, [
      { key: 'firm', label: 'Firm', value: ({ name }) => name },
      { key: 'role', label: 'Role', value: ({ role = 'follower' }) => role },
      { key: 'owner', label: 'Owner', value: ({ owner }) => owner, isOptional: true },
      { key: 'count', label: 'Count', value: ({ count }) => count, isOptional: true },
      { key: 'cost', label: 'Cost of output q', value: ({ cost }) => formula(costText(cost)) },
      { key: 'capacity', label: 'Capacity', unit: units.quantity, value: ({ capacity }) => capacity, isOptional: true },
    ]),
  ];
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
