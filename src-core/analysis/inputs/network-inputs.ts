import type { NetworkScenario } from '../../scenario/schema';
import type { InputList } from './inputs';
import { addConducts } from './owner-inputs';
import { routeNames } from '../../outcome/route-names';

export function addDemands({ markets }: NetworkScenario, { addFields }: InputList): void {
  markets.forEach(({ name, demand }, k) => {
    addFields(`markets.${name}.demand`, `Demand in ${name}`, ['markets', k, 'demand'], demand);
  });
}

/** Taxes and a route's terms are offered where they are not stated too. A route with no limit has an infinite capacity. */
export function addNetworkInputs(
  { markets, firms, routes = [] }: NetworkScenario,
  { add, addFields }: InputList,
): void {
  markets.forEach(({ name, tax }, k) => {
    addFields(`markets.${name}.tax`, `Tax in ${name}`, ['markets', k, 'tax'], { perUnit: 0, adValorem: 0, ...tax });
  });
  firms.forEach(({ name, cost, capacity, count }, row) => {
    addFields(`firms.${name}.cost`, name, ['firms', row, 'cost'], cost);
    addFields(`firms.${name}`, name, ['firms', row], { capacity, count });
  });
  addConducts(firms, add);
  routeNames(routes).forEach(({ key, label }, k) => {
    const { cost = 0, tariff = 0, capacity = Infinity } = routes[k];
    addFields(`routes.${key}`, `Route ${label}`, ['routes', k], { cost, tariff, capacity });
  });
}
