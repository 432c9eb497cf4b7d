import { atCarbonPrice, type Emitting } from '../economics/carbon';
import { NOT_NEGATIVE, type Resolver } from './resolver';
import type { MarketScenario } from './schema';

type Stated = Pick<MarketScenario, 'firms' | 'carbon'>;

/** Whether a scenario says anything of emissions. Otherwise no figure or form does. */
export function hasEmissions({ firms, carbon }: Stated): boolean {
  return carbon !== undefined || firms.some(({ emissions }) => emissions !== undefined);
}

/** The model with its policy on emissions, and any carbon price in its plants' costs. */
export function withCarbon<Model extends Emitting>(resolver: Resolver, scenario: Stated, model: Model): Model {
  if (!hasEmissions(scenario)) return model;
  const { price, cap, damage } = scenario.carbon ?? {};
  if (price !== undefined && cap !== undefined)
    resolver.report(['carbon', 'cap'], 'A cap sets the carbon price, so give a price or a cap, but not both.');
  const carbon = {
    price: 0,
    cap: resolver.numberOr(undefined, cap, ['carbon', 'cap'], NOT_NEGATIVE),
    damage: resolver.numberOr(0, damage, ['carbon', 'damage'], NOT_NEGATIVE),
    resourceCosts: model.plants.map(({ cost }) => cost),
  };
  const stated = resolver.numberOr(0, price, ['carbon', 'price']);
  return atCarbonPrice({ ...model, carbon }, resolver.hasProblems ? 0 : stated);
}

/** What is valid, but probably not meant. */
export function carbonNotes({ carbon, plants }: Emitting): string[] {
  const isStated = carbon && (carbon.price !== 0 || carbon.cap !== undefined || carbon.damage !== 0);
  return isStated && plants.every(({ emissions }) => emissions === 0)
    ? ['No plant emits anything, so a carbon price, a cap and damage change nothing. Give the plants their emissions.']
    : [];
}
