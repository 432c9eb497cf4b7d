import { group } from 'd3-array';
import { outlineOf, oligopolyOf } from '../../scenario/kinds';
import { unusedName } from '../../scenario/names';
import { placeNamesIn } from '../../scenario/network-map';
import { ownerName } from '../../scenario/resolve-owners';
import type { ComparisonSpec, NetworkScenario, RangeSpec, SaleSpec, Scenario } from '../../scenario/schema';
import { holdingsOfGame } from '../edits/game-divestiture';
import { ownersOfGame } from '../edits/game-merger';
import { atMeans } from '../inputs/at-means';
import type { Input } from '../inputs/input';
import { rangeAround } from '../sweep/ranges';
import { otherTiming } from './timings';

/** A comparison as the window starts it, under the name of its button. */
export interface FreshComparison {
  name: string;
  spec: ComparisonSpec;
}

const RANGE_POINTS = 11;

const NAMES: Record<ComparisonSpec['change'], string> = {
  baseline: 'Baseline',
  merger: 'Merger',
  divestiture: 'Divestiture',
  'break-up': 'Break-up',
  entrant: 'Entrant',
  exit: 'Exit',
  tax: 'Tax',
  leader: 'Other leader',
  timing: 'Other timing',
  route: 'Route',
  'new-route': 'New route',
};

export function comparisonName(spec: ComparisonSpec): string {
  if (spec.change !== 'route') return NAMES[spec.change];
  if (String(spec.capacity) === '0') return 'Closed route';
  if (spec.unlimited) return 'Wider route';
  return (spec.cost ?? spec.capacity) === undefined ? 'Tariff' : NAMES.route;
}

/** The ready-made changes that suit a scenario. */
export function freshComparisons(scenario: Scenario): FreshComparison[] {
  const { firms, network } = outlineOf(scenario);
  const oligopoly = oligopolyOf(scenario);
  const named = (specs: ComparisonSpec[]) => specs.map((spec) => ({ name: comparisonName(spec), spec }));
  if (scenario.kind === 'game') {
    const merging = ownersOfGame(scenario).slice(0, 2);
    return named([...(merging.length < 2 ? [] : [{ change: 'merger' as const, firms: merging }]), ...splits(scenario)]);
  }
  if (!oligopoly) return [];
  const owners = [...new Set(firms.map(ownerName))];
  const followers = [...new Set(firms.filter(({ role }) => role !== 'leader').map(ownerName))];
  const name = unusedName(
    'Entrant',
    firms.map((firm) => firm.name),
    ' ',
  );
  const market = network?.markets.at(0)?.name;
  const unusual = network ? 'commit' : oligopoly.timing === 'all-observe' ? 'forward-first' : 'all-observe';
  const specs: ComparisonSpec[] = [
    { change: 'merger', firms: (followers.length > 1 ? followers : owners).slice(0, 2) },
    ...splits(scenario),
    { change: 'entrant', name, marginal: '', ...(market !== undefined && { location: market }) },
    { change: 'exit', firm: firms.at(-1)?.name ?? '' },
    { change: 'tax', ...(market !== undefined && { market }) },
    { change: 'leader', firm: followers.at(0) ?? '' },
    { change: 'timing', timing: otherTiming(oligopoly.timing) ?? unusual },
  ];
  return named([...(network ? ofRoutes(network) : []), ...specs]);
}

/** Every plant, or every row of a game that has an owner. */
export function holdingsIn(scenario: Scenario): { plant: string; owner: string }[] {
  if (scenario.kind === 'game') return holdingsOfGame(scenario);
  return outlineOf(scenario).firms.map((firm) => ({ plant: firm.name, owner: ownerName(firm) }));
}

/** Those that have several plants. */
export function splittableOwners(scenario: Scenario): string[] {
  return [...group(holdingsIn(scenario), ({ owner }) => owner)].flatMap(([owner, own]) =>
    own.length > 1 ? owner : [],
  );
}

/** A further sale to start from: a plant of these owners, if possible one that leaves its owner another. */
export function freshSale(scenario: Scenario, sellers: string[], earlier: SaleSpec[] = []): SaleSpec {
  const all = holdingsIn(scenario);
  const unsold = all.filter(({ plant }) => !earlier.some((sale) => sale.plant === plant));
  const [own, splittable] = [
    unsold.filter(({ owner }) => sellers.includes(owner)),
    new Set(splittableOwners(scenario)),
  ];
  const { plant = '' } = own.findLast(({ owner }) => splittable.has(owner)) ?? own.at(-1) ?? unsold.at(-1) ?? {};
  const taken = all.flatMap(({ plant: name, owner }) => [name, owner]);
  return { plant, buyer: earlier.at(-1)?.buyer ?? unusedName('Newco', taken, ' ') };
}

/** Offered only where some owner has several plants. */
function splits(scenario: Scenario): ComparisonSpec[] {
  return splittableOwners(scenario)
    .slice(0, 1)
    .flatMap((owner): ComparisonSpec[] => [
      { change: 'divestiture', divest: [freshSale(scenario, [owner])] },
      { change: 'break-up', owner },
    ]);
}

function ofRoutes(network: NetworkScenario): ComparisonSpec[] {
  const { markets, routes = [] } = network;
  const isMarket = new Set(markets.map(({ name }) => name));
  const limited = routes.find(({ capacity }) => capacity !== undefined);
  const closed = limited ?? routes.at(0);
  const taxed = routes.find(({ to }) => isMarket.has(to));
  const parallel =
    limited && routes.filter(({ from, to }) => from === limited.from && to === limited.to).indexOf(limited) + 1;
  const ends = closed && {
    from: closed.from,
    to: closed.to,
    ...(parallel !== undefined && parallel > 1 && { parallel }),
  };
  const places = placeNamesIn(network);
  const from = network.firms.at(0)?.location ?? '';
  const served = new Set(routes.flatMap((route) => (route.from === from ? route.to : [])));
  const others = places.filter((place) => place !== from);
  const to = others.find((place) => isMarket.has(place) && !served.has(place)) ?? others.at(0);
  const fresh: (ComparisonSpec | undefined)[] = [
    taxed && { change: 'route', from: taxed.from, to: taxed.to },
    ends && { change: 'route', ...ends, capacity: 0 },
    limited && ends && { change: 'route', ...ends, unlimited: true },
    to === undefined ? undefined : { change: 'new-route', from, to },
  ];
  return fresh.filter((one) => !!one);
}

/** A merger's saving is no part of the model, but a range can vary it. A parameter of that name comes first. */
export function savingInput(scenario: Scenario, changes: ComparisonSpec[]): Input[] {
  const merger = changes.find((spec) => spec.change === 'merger');
  if (!merger || Object.hasOwn(scenario.parameters ?? {}, 'savings')) return [];
  const value = atMeans(scenario, merger.savings ?? 0);
  return [{ id: 'savings', label: 'Saving on variable cost', value, path: ['savings'] }];
}

/** The range that an input is offered with. Each point is a whole comparison, so it has fewer than a sweep. */
export function freshRange(scenario: Scenario, input: Input): RangeSpec {
  if (input.path[0] === 'savings') return { input: input.id, from: 0, to: 0.2, points: RANGE_POINTS };
  const range = rangeAround(scenario, input);
  return range.points === 21 ? { ...range, points: RANGE_POINTS } : range;
}
