import type { TimingName } from '../../market/model';
import { factor, priceText } from '../../scenario/formulas';
import { DEFAULT_TAIL, ownerName, rowsByOwner } from '../../scenario/resolve-owners';
import type { DemandSpec, FirmSpec, MarketScenario, RiskSpec } from '../../scenario/schema';
import { entryFigure, figure, figureList, formulaFigure, stated, table, unitsOf, type Units } from '../blocks';
import type { Block, Figure, Table } from '../model';
import { formatTick } from '../number-format';
import { firmInputs, formula, TIMINGS } from '../sections/assumptions';
import { carbonInputs } from '../sections/emissions';
import { MOVES, OUTPUT } from './moves';

export function marketInputs(scenario: MarketScenario): Block[] {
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
    ...carbonInputs(scenario, units),
  ];
  return [figureList('model', 'Market', figures), firmInputs(firms, units), attitudeInputs(firms)];
}

function demandFigures(demand: DemandSpec, units: Units): Figure[] {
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
  const who = MOVES[timing] === OUTPUT ? 'the followers' : 'all outputs';
  if (leaders > 1)
    figures.push(figure('leaders', 'Leaders', `${leaders} move at once, each knowing how ${who} will react`));
  if (firms.some(({ mayStayOut, role }) => mayStayOut === true && (role !== 'leader' || timing === 'all-observe'))) {
    const afterWhom =
      leaders > 0 && timing !== 'all-observe'
        ? `after the ${leaders > 1 ? 'leaders have' : 'leader has'} moved, and `
        : '';
    figures.push(figure('entry', 'Entry', `Decided ${afterWhom}before any shock is known`));
  }
  return figures;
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
