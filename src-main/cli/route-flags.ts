import type { Command } from 'commander';
import { routeNames } from '../../src-core/outcome/route-names';
import { outlineOf } from '../../src-core/scenario/kinds';
import { placeNamesIn } from '../../src-core/scenario/network-map';
import type { ComparisonSpec, Entry, Scenario } from '../../src-core/scenario/schema';
import { namedAmount, repeated, splitPair } from './input';
import { EXIT, Stop } from './terminal';

export interface RouteFlags {
  newRoute?: string[];
  tariff?: string[];
  leviedBy?: string[];
  routeCost?: string[];
  routeCapacity?: string[];
  closeRoute?: string[];
}

/** Which route a flag means depends on the network, as the changes before it have left it. */
export type ChangeIn = (scenario: Scenario) => ComparisonSpec;

export function withRouteFlags(command: Command): Command {
  return command
    .option(
      '--tariff <from>to=amount>',
      "set a route's tariff; >TO means every route to a place (repeatable)",
      repeated,
    )
    .option('--levied-by <from>to=place>', 'say who collects its tariff or pays its subsidy (repeatable)', repeated)
    .option('--route-cost <from>to=amount>', "set a route's cost (repeatable)", repeated)
    .option('--route-capacity <from>to=amount>', 'set its capacity, or "none" for no limit (repeatable)', repeated)
    .option('--close-route <from>to>', 'close a route (repeatable)', repeated)
    .option('--new-route <from>to=cost>', 'add a route (repeatable)', repeated);
}

/** New routes come first, so that the other flags can name them. */
export function routeChangesIn(flags: RouteFlags): ChangeIn[] {
  const { newRoute = [], tariff = [], leviedBy = [], routeCost = [], routeCapacity = [], closeRoute = [] } = flags;
  const setting = (flag: string, texts: string[], termsOf: (amount: Entry, route: string) => object): ChangeIn[] =>
    texts.map((text) => {
      const [route, amount] = namedAmount(flag, text, 'FROM>TO=AMOUNT');
      return (scenario) => ({ change: 'route', ...routeIn(scenario, flag, route), ...termsOf(amount, route) });
    });
  const leviers = new Map(leviedBy.map((text) => splitPair('--levied-by', text, 'FROM>TO=PLACE', 'last')));
  // A tariff and its levier are one change, so that one title names both.
  const charged = new Set(tariff.map((text) => namedAmount('--tariff', text, 'FROM>TO=AMOUNT')[0]));
  return [
    ...newRoute.map((text): ChangeIn => {
      const [route, cost] = namedAmount('--new-route', text, 'FROM>TO=COST');
      return (scenario) => ({ change: 'new-route', ...endsIn(scenario, '--new-route', route), cost });
    }),
    ...setting('--tariff', tariff, (amount, route) => ({ tariff: amount, leviedBy: leviers.get(route) })),
    ...[...leviers]
      .filter(([route]) => !charged.has(route))
      .map(([route, place]): ChangeIn => (scenario) => ({
        change: 'route',
        ...routeIn(scenario, '--levied-by', route),
        leviedBy: place,
      })),
    ...setting('--route-cost', routeCost, (cost) => ({ cost })),
    ...setting('--route-capacity', routeCapacity, (capacity) =>
      capacity === 'none' ? { unlimited: true } : { capacity },
    ),
    ...closeRoute.map((route): ChangeIn => (scenario) => ({
      change: 'route',
      ...routeIn(scenario, '--close-route', route),
      capacity: 0,
    })),
  ];
}

function routeIn(scenario: Scenario, flag: string, text: string): { from?: string; to: string; parallel?: number } {
  const named = routeNames(outlineOf(scenario).network?.routes).find(({ key }) => key === text);
  if (named) return { from: named.from, to: named.to, parallel: named.parallel };
  const { from, to } = endsIn(scenario, flag, text);
  return from === '' ? { to } : { from, to };
}

/** A place's name may hold the sign too, so the split that names two places is preferred. */
function endsIn(scenario: Scenario, flag: string, text: string): { from: string; to: string } {
  const { network } = outlineOf(scenario);
  const places = new Set(['', ...(network ? placeNamesIn(network) : [])]);
  const splits = [...text.matchAll(/>/g)].map(({ index }) => ({
    from: text.slice(0, index).trim(),
    to: text.slice(index + 1).trim(),
  }));
  const ends = splits.find(({ from, to }) => places.has(from) && places.has(to)) ?? splits.at(0);
  if (ends) return ends;
  throw new Stop(
    EXIT.badInput,
    `${flag} ${text}: A route is written FROM>TO, in quotation marks so that the shell leaves the sign alone.`,
  );
}
