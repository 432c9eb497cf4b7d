import { NETWORK_TIMINGS } from '../../network/model';
import { outlineOf } from '../../scenario/kinds';
import { MARKET_ONLY } from '../../scenario/market-only';
import { ownerName } from '../../scenario/resolve-owners';
import type { ComparisonSpec, NetworkScenario, Scenario } from '../../scenario/schema';
import { InputError } from '../../support/errors';
import { didYouMean, quoted } from '../../support/suggest';
import { requirePlace } from './route-changes';

/** Refuses by name the parts of a change that this kind of scenario lacks. */
export function requireOffered(scenario: Scenario, spec: ComparisonSpec): void {
  const { network } = outlineOf(scenario);
  if (network) requireOfNetwork(network, spec);
  else if (spec.change === 'entrant' && spec.location !== undefined)
    throw InputError.at(['location'], "An entrant's location applies to a network. A single market has no places.");
  else if (spec.change === 'tax' && spec.market !== undefined)
    throw InputError.at(['market'], 'A tax in one named market applies to a network.');
}

function requireOfNetwork(network: NetworkScenario, spec: ComparisonSpec): void {
  const lacking = (key: string, words: string): InputError =>
    InputError.at([key], `A network cannot be solved with ${words}; a single market can.`);
  const markets = network.markets.map(({ name }) => name);
  if ('capacityCosts' in spec && spec.capacityCosts) throw lacking('capacityCosts', MARKET_ONLY.capacityCost);
  if (spec.change === 'timing' && spec.timing && !NETWORK_TIMINGS.some((known) => known === spec.timing))
    throw lacking('timing', `the timing "${spec.timing}"`);
  if (spec.change === 'tax' && spec.market !== undefined && !markets.includes(spec.market))
    throw InputError.at(['market'], `There is no market ${quoted(spec.market)}.${didYouMean(spec.market, markets)}`);
  if (spec.change === 'entrant') {
    if (spec.mayStayOut) throw lacking('mayStayOut', MARKET_ONLY.mayStayOut);
    if (spec.location !== undefined) requirePlace(network, spec.location, ['location']);
    else if (markets.length > 1) throw InputError.at(['location'], 'Say where the entrant is (--entrant-at PLACE).');
  }
  if (spec.change === 'merger' && spec.leads) {
    const leading = network.firms.filter(({ role }) => role === 'leader');
    if (
      leading.length > 0 &&
      !leading.some((firm) => spec.firms.includes(firm.name) || spec.firms.includes(ownerName(firm)))
    )
      throw lacking('leads', `a second leader beside ${quoted(ownerName(leading[0]))}`);
  }
}
