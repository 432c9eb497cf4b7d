import { byKind, outlineOf, type ByKind } from '../../scenario/kinds';
import { namesUsedBy } from '../../scenario/names';
import { isRecord, type MarketScenario, type ObservedSpec, type Scenario } from '../../scenario/schema';
import { InputError, unlessInvalid } from '../../support/errors';
import { quoted } from '../../support/suggest';
import { curveThrough, fittedDemand, type ObservedFit } from '../fit/fitted-demand';
import { calibrationRecord, withRecord } from '../from-data';
import type { Input } from '../inputs/input';
import { calibrate, impliedMarket } from './calibrate';

/** How a scenario that keeps what was observed is recovered from it again. */
export interface Recalibration {
  /** Each is the input `observed.KEY`. */
  inputs: ({ key: string } & Pick<Input, 'label' | 'value' | 'interval'>)[];
  /** Why they are refused, once the model is no longer what the observations give. */
  edited?: string;
  /** What is done at each value, for reports. */
  method: string;
  /** The scenario with other values for some keys, and what casts doubt on it. Throws where nothing fits them. */
  at: (values: Record<string, number>) => { scenario: Scenario; doubts: string[] };
}

/** Another machine may round a power differently, so numbers this close are the same. */
const AGREEMENT = 1e-10;
const NUMERAL = /(\d+(?:\.\d+)?(?:e[-+]?\d+)?)/;

const RECALIBRATIONS: ByKind<Recalibration | undefined> = {
  market: (market) => {
    const { observed } = market;
    return observed && (observed.source === 'fit' ? ofFit(market, observed) : ofCalibration(market, observed));
  },
  network: () => undefined,
  program: () => undefined,
  game: () => undefined,
};

export function recalibrationOf(scenario: Scenario): Recalibration | undefined {
  return byKind(RECALIBRATIONS, scenario);
}

/** Whether two parts of a scenario state the same, but for the last digits of their numbers. */
export function agree(a: unknown, b: unknown): boolean {
  if (typeof a === 'number' && typeof b === 'number') return Math.abs(a - b) <= AGREEMENT * Math.abs(a);
  if (isRecord(a) && isRecord(b)) return Object.keys({ ...a, ...b }).every((key) => agree(a[key], b[key]));
  if (typeof a !== 'string' || typeof b !== 'string') return a === b;
  const [first, second] = [a.split(NUMERAL), b.split(NUMERAL)];
  return (
    first.length === second.length &&
    first.every((part, k) => (k % 2 === 0 ? part === second[k] : agree(Number(part), Number(second[k]))))
  );
}

/** Only demand and costs are replaced. Owners, taxes and the like stay as edited, as changes to the observed market. */
function ofCalibration(
  market: MarketScenario,
  observed: Extract<ObservedSpec, { source: 'calibration' }>,
): Recalibration {
  const implied = unlessInvalid(() => impliedMarket(observed));
  const costsIn = ({ firms }: MarketScenario) => new Map(firms.map(({ name, cost }) => [name, cost]));
  const editOf = (calibrated: MarketScenario): string | undefined => {
    if (!agree(market.demand, calibrated.demand)) return 'Demand has been edited since this market was calibrated.';
    const costs = costsIn(calibrated);
    const firm = market.firms.find(({ name, cost }) => !agree(cost, costs.get(name)));
    if (!firm) return undefined;
    return costs.has(firm.name)
      ? `The cost of ${quoted(firm.name)} has been edited since this market was calibrated.`
      : `The cost of ${quoted(firm.name)} was not calibrated, as no firm of that name was observed.`;
  };
  return {
    inputs: [
      { key: 'elasticity', label: 'Observed elasticity', value: implied instanceof Error ? NaN : implied.elasticity },
      { key: 'price', label: 'Observed price', value: observed.price },
    ],
    edited: implied instanceof Error ? implied.message : editOf(implied.scenario),
    method: 'Demand and costs are calibrated afresh at each value, so that they still give the observed outputs.',
    at: (values) => {
      const given = { ...observed, ...values };
      const calibration = calibrate(given);
      const { demand, observed: kept } = calibration.scenario;
      const costs = costsIn(calibration.scenario);
      const firms = market.firms.map((firm) => ({ ...firm, cost: costs.get(firm.name) ?? firm.cost }));
      const scenario = { ...market, demand, firms, observed: kept };
      return {
        scenario: market.fromData?.calibration
          ? withRecord(scenario, { calibration: calibrationRecord(calibration) })
          : scenario,
        doubts: impliedMarket(given).negative,
      };
    },
  };
}

function ofFit(market: MarketScenario, observed: ObservedFit): Recalibration {
  const used = namesUsedBy(market.demand);
  const shock = market.shocks?.find(({ name }) => used.has(name))?.name ?? '';
  return {
    inputs: [
      { key: 'elasticity', label: 'Fitted elasticity', value: observed.elasticity, interval: observed.interval },
    ],
    edited: agree(market.demand, fittedDemand(curveThrough(observed), shock))
      ? undefined
      : 'Demand has been edited since it was fitted.',
    method: 'Demand turns about the mean price and quantity of the fit. Its residuals and the costs stay as they are.',
    at: (values) => {
      const turned = { ...observed, ...values };
      if (!(turned.elasticity > 0))
        throw InputError.at([], 'Demand falls with the price only where the fitted elasticity is above zero.');
      return {
        scenario: { ...market, demand: fittedDemand(curveThrough(turned), shock), observed: turned },
        doubts: [],
      };
    },
  };
}

/** Tells the plants whose cost is the calibrated one, and flat because the observations gave it no slope. */
export function hasCalibratedFlatCost(scenario: Scenario): (plant: string) => boolean {
  const { market } = outlineOf(scenario);
  const observed = market?.observed;
  const implied = observed?.source === 'calibration' ? unlessInvalid(() => impliedMarket(observed)) : undefined;
  if (!market || !implied || implied instanceof Error) return () => false;
  const flat = new Map(
    implied.scenario.firms.flatMap(({ name, cost }, row) =>
      implied.observation.firms[row].slope ? [] : [[name, cost]],
    ),
  );
  const plants = new Set(market.firms.flatMap(({ name, cost }) => (agree(cost, flat.get(name)) ? name : [])));
  return (plant) => plants.has(plant);
}
