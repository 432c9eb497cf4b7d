import type { TimingName } from '../../market/model';
import { costText, factor, priceText } from '../../scenario/formulas';
import { DEFAULT_TAIL, ownerName, rowsByOwner } from '../../scenario/resolve-owners';
import type {
  DemandSpec,
  Entry,
  FirmSpec,
  MarketScenario,
  ProgramScenario,
  RiskSpec,
  Scenario,
} from '../../scenario/schema';
import { figure, formulaFigure, LONGEST_FORMULA, notes, stated, table, unitsOf, type Units } from '../blocks';
import { CONDUCT_NOTE } from '../firms';
import { formatTick, shortened } from '../number-format';
import type { Block, Figure, Section, Table } from '../model';
import { shockTables } from './shock-inputs';

export function formula(entry: Entry): string {
  return shortened(String(entry), LONGEST_FORMULA);
}

function entryFigure(key: string, label: string, entry: Entry, unit?: string): Figure {
  return { ...figure(key, label, entry, { unit }), cell: { value: entry, text: stated(entry) } };
}

export function assumptionsWith(scenario: Scenario, model: Block[]): Section {
  const { parameters = {}, correlations = [] } = scenario;
  const blocks: Block[] = [
    ...notes(
      'notes',
      'Notes',
      (scenario.notes ?? '').split(/\n\s*\n/).filter((paragraph) => paragraph.trim()),
    ),
    ...model,
    ...shockTables(scenario),
    table('correlations', 'Correlations (Gaussian copula)', correlations, [
      { key: 'shocks', label: 'Shocks', value: ({ between }) => between.join(' and ') },
      { key: 'correlation', label: 'Correlation', hasFormulas: true, value: ({ value }) => value },
    ]),
    {
      kind: 'figures',
      id: 'parameters',
      title: 'Parameters',
      figures: Object.entries(parameters).map(([name, value]) => ({
        key: name,
        label: name,
        cell: { value, text: stated(value) },
      })),
    },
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

export function marketBlocks(scenario: MarketScenario): Block[] {
  const { demand, firms, tax = {}, timing = 'commit' } = scenario;
  const units = unitsOf(scenario);
  const figures = [
    ...demandFigures(demand, units),
    figure('timing', 'Timing', TIMINGS[timing]),
    ...rivalryFigures(firms, timing),
    ...(tax.perUnit === undefined ? [] : [entryFigure('taxPerUnit', 'Tax per unit', tax.perUnit, units.price)]),
    ...(tax.adValorem === undefined
      ? []
      : [entryFigure('taxAdValorem', 'Tax as a fraction of the price', tax.adValorem)]),
  ];
  return [{ kind: 'figures', id: 'model', title: 'Market', figures }, firmInputs(firms, units), attitudeInputs(firms)];
}

export function demandFigures(demand: DemandSpec, units: Units): Figure[] {
  const curve = formulaFigure('demand', 'Price at total output Q', priceText(demand));
  if (!('quantity' in demand)) return [curve];
  return [
    curve,
    entryFigure('demandPrice', `Demand is ${demand.form}, through the price`, demand.price, units.price),
    entryFigure('demandQuantity', 'Quantity at that price', demand.quantity, units.quantity),
    entryFigure('demandElasticity', 'Elasticity there', demand.elasticity),
  ];
}

function rivalryFigures(firms: FirmSpec[], timing: TimingName): Figure[] {
  const leaders = new Set(firms.filter(({ role }) => role === 'leader').map(ownerName)).size;
  const figures: Figure[] = [];
  if (leaders > 1)
    figures.push(
      figure(
        'leaders',
        'Leaders',
        `${leaders} move at once, each knowing how ${timing === 'capacity-first' || timing === 'forward-first' ? 'all outputs' : 'the followers'} will react`,
      ),
    );
  if (firms.some(({ mayStayOut, role }) => mayStayOut === true && (role !== 'leader' || timing === 'all-observe'))) {
    const afterWhom =
      leaders > 0 && timing !== 'all-observe'
        ? `after the ${leaders > 1 ? 'leaders have' : 'leader has'} moved, and `
        : '';
    figures.push(figure('entry', 'Entry', `Decided ${afterWhom}before any shock is known`));
  }
  return figures;
}

export function firmInputs(firms: (FirmSpec & { location?: string })[], units: Units): Table {
  const rowsOf = rowsByOwner(firms);
  /** One row of an owner states these for all of them. */
  const ofOwner = <Key extends 'conduct' | 'mayStayOut'>(key: Key): FirmSpec[Key][] => {
    const byOwner = new Map(
      [...rowsOf].map(([name, rows]) => [
        name,
        rows.map((row) => firms[row][key]).find((value) => value !== undefined),
      ]),
    );
    return firms.map((firm) => byOwner.get(ownerName(firm)));
  };
  const [conducts, choices] = [ofOwner('conduct'), ofOwner('mayStayOut')];
  const rows = firms.map((firm, row) => ({ ...firm, conduct: conducts[row] ?? 1, mayStayOut: choices[row] }));
  const hasConduct = rows.some(({ conduct }) => Number(conduct) !== 1);
  const hasEntry = choices.includes(true);
  const hasLimitToBuilding = firms.some((firm) => firm.capacityCost !== undefined && firm.capacity !== undefined);
  const note = [
    ...(hasConduct ? [CONDUCT_NOTE] : []),
    ...(hasLimitToBuilding ? ['Beside a cost of capacity, the capacity is the most that can be built.'] : []),
  ].join(' ');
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
      { key: 'location', label: 'Location', value: ({ location }) => location, isOptional: true },
      { key: 'count', label: 'Count', hasFormulas: true, value: ({ count }) => count, isOptional: true },
      {
        key: 'conduct',
        label: 'Conduct',
        hasFormulas: true,
        value: ({ role, conduct }) => (hasConduct && role !== 'leader' ? conduct : null),
        isOptional: true,
      },
      {
        key: 'mayStayOut',
        label: 'May stay out',
        value: ({ mayStayOut }) => (hasEntry ? (mayStayOut ? 'yes' : 'no') : null),
        isOptional: true,
      },
      { key: 'cost', label: 'Cost of output q', hasFormulas: true, value: ({ cost }) => formula(costText(cost)) },
      {
        key: 'capacity',
        label: 'Capacity',
        hasFormulas: true,
        unit: units.quantity,
        value: ({ capacity }) => (typeof capacity === 'string' ? formula(capacity) : capacity),
        isOptional: true,
      },
      {
        key: 'capacityCost',
        label: 'Cost of capacity',
        hasFormulas: true,
        unit: units.price,
        value: ({ capacityCost }) => capacityCost,
        isOptional: true,
      },
    ],
    { note: note || undefined },
  );
}

function objectiveText(risk: RiskSpec): string {
  if (risk.measure === 'variance') return `expected profit - ${factor(risk.aversion)}*variance/2`;
  const { weight, tail = DEFAULT_TAIL } = risk;
  const worst = typeof tail === 'number' ? formatTick(tail, true) : `share ${factor(tail)}`;
  return `(1 - ${factor(weight)})*expected profit + ${factor(weight)}*(mean of the worst ${worst} of outcomes)`;
}

/** As `objectiveText`, which files have, but with no factor of one or term of zero. */
function readableObjective(risk: RiskSpec): string {
  if (risk.measure === 'variance') return `expected ${stated(`profit - ${factor(risk.aversion)}*variance/2`)}`;
  const { weight, tail = DEFAULT_TAIL } = risk;
  const worst = `mean of the worst ${typeof tail === 'number' ? formatTick(tail, true) : `share ${factor(stated(tail))}`} of outcomes`;
  if (weight === 0 || weight === 1) return weight === 0 ? 'expected profit' : worst;
  const own = typeof weight === 'number' ? stated(weight) : factor(stated(weight));
  return `${typeof weight === 'number' ? formatTick(1 - weight) : `(1 - ${own})`}*expected profit + ${own}*(${worst})`;
}

function attitudeInputs(firms: FirmSpec[]): Table {
  const attitudes = new Map(firms.flatMap((firm) => (firm.risk ? [[ownerName(firm), firm.risk] as const] : [])));
  const others = attitudes.size < rowsByOwner(firms).size ? ' The other firms are neutral to risk.' : '';
  return table(
    'attitudes',
    'Attitudes to risk',
    [...attitudes],
    [
      { key: 'firm', label: 'Firm', value: ([name]) => name },
      { key: 'measure', label: 'Measure', value: ([, { measure }]) => (measure === 'cvar' ? 'CVaR' : 'mean-variance') },
      {
        key: 'objective',
        label: 'Maximises',
        value: ([, risk]) => formula(objectiveText(risk)),
        text: ([, risk]) => readableObjective(risk),
      },
    ],
    { note: `An attitude bears on a firm's whole profit, and only on choices made before the shocks.${others}` },
  );
}

export function programBlocks({ objective, variables, constraints = [], equilibrium = [] }: ProgramScenario): Block[] {
  return [
    {
      kind: 'figures',
      id: 'model',
      title: 'Objective',
      figures: [
        formulaFigure('objective', objective.sense === 'minimize' ? 'Minimise' : 'Maximise', objective.formula),
      ],
    },
    table(
      'bounds',
      'Bounds',
      variables.filter(({ min, max }) => min !== undefined || max !== undefined),
      [
        { key: 'variable', label: 'Variable', value: ({ name }) => name },
        { key: 'min', label: 'Minimum', hasFormulas: true, value: ({ min }) => min },
        { key: 'max', label: 'Maximum', hasFormulas: true, value: ({ max }) => max },
      ],
    ),
    table('constraints', 'Constraints', constraints, [
      { key: 'constraint', label: 'No.', value: (_, i) => `${i + 1}` },
      { key: 'formula', label: 'Constraint', hasFormulas: true, value: formula },
    ]),
    table('conditions', 'Equilibrium conditions', equilibrium, [
      { key: 'variable', label: 'Variable', value: ({ variable }) => variable },
      {
        key: 'formula',
        label: 'Complementary to the expectation of',
        hasFormulas: true,
        value: (row) => formula(row.formula),
      },
    ]),
  ];
}
