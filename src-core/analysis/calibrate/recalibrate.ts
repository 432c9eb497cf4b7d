import { byKind, outlineOf, type ByKind } from '../../scenario/kinds';
import { namesUsedBy } from '../../scenario/names';
import { type MarketScenario, type ObservedSpec, type Scenario } from '../../scenario/schema';
import { InputError, unlessInvalid } from '../../support/errors';
import { quoted } from '../../support/suggest';
import { curveThrough, fittedDemand, type ObservedFit } from '../fit/fitted-demand';
import { calibrationRecord, withRecord } from '../from-data';
import { recalibrationOfLogit } from '../logit/recalibrate';
import { calibrate, impliedMarket } from './calibrate';
import { agree, type Recalibration } from './recalibration';

const RECALIBRATIONS: ByKind<Recalibration | undefined> = {
  market: (market) => {
    const { observed } = market;
    return observed && (observed.source === 'fit' ? ofFit(market, observed) : ofCalibration(market, observed));
  },
  network: () => undefined,
  program: () => undefined,
  game: (game) => game.observed && recalibrationOfLogit(game, game.observed),
};

export function recalibrationOf(scenario: Scenario): Recalibration | undefined {
  return byKind(RECALIBRATIONS, scenario);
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
      const { scenario: afresh, negative } = impliedMarket({ ...observed, ...values });
      const costs = costsIn(afresh);
      const firms = market.firms.map((firm) => ({ ...firm, cost: costs.get(firm.name) ?? firm.cost }));
      return { scenario: { ...market, demand: afresh.demand, firms, observed: afresh.observed }, doubts: negative };
    },
  };
}

/** Solves the observed market, and throws unless that gives it back. The window lists a recalibration's inputs, and must not load a solver. */
export function confirmed<S extends Scenario>(scenario: S): S {
  const observed = outlineOf(scenario).market?.observed;
  if (observed?.source !== 'calibration') return scenario;
  const calibration = calibrationRecord(calibrate(observed));
  return scenario.fromData?.calibration ? withRecord(scenario, { calibration }) : scenario;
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
