import { group } from 'd3-array';
import type { GameOutcome } from '../game/result';
import type { Parts } from '../outcome/assemble';
import { isOut } from '../outcome/entry';
import { producing, type Plant, type Route } from '../outcome/outcome';
import type { Answer } from '../solve';
import { weaklyMemoised } from '../support/memo';
import { counted } from '../support/numerals';
import { routeNames } from '../outcome/route-names';
import { partsOf } from './outcome-of';

/** Sales below this share of all output are the solver's rounding, and so is a chance this near to 1. */
const NEGLIGIBLE = 1e-9;
const SOMETIMES = 'full in some states';
/** Up to this many markets that an owner enters or leaves are named. */
const MOST_NAMED = 2;
const MOST_MEMBERS = 12;

const [OUT, DETERRED, PARTLY_IN] = ['stays out', 'is deterred from entering', 'has only'];
const STATES: Record<Exclude<Plant['state'], 'active'>, string> = {
  idle: 'is idle',
  'at-capacity': 'is at capacity',
  'sometimes-idle': 'is idle in some states',
  'sometimes-at-capacity': 'is at capacity in some states',
};

/** In words, what differs in the second answer's regime; nothing if they are the same. */
export function regimeChanges(before: Answer, after: Answer): string[] {
  const [from, to] = [regimeOf(before), regimeOf(after)];
  const atBounds = [...new Set([...from.keys(), ...to.keys()])].flatMap((name) =>
    from.get(name) === to.get(name) ? [] : [`${name} ${to.get(name) ?? ended(from.get(name) ?? '')}`],
  );
  const [was, is] = [partsOf(before), partsOf(after)];
  return was?.kind === 'network' && is ? [...routeChanges(was, is), ...atBounds, ...salesChanges(was, is)] : atBounds;
}

/** Who is out, idle or at a bound, by name. Without plants, that is the certificate's active set. */
function regimeOf(answer: Answer): Map<string, string> {
  const parts = partsOf(answer);
  if (parts) return plantRegime(parts);
  if (answer.game) return gameRegime(answer.game, answer.variables);
  const { bounds = [], variablesAtBound = [], constraints = [] } = answer.certificate.active ?? {};
  return new Map([
    ...[...bounds, ...variablesAtBound].map((name) => [name, 'is on a bound'] as const),
    ...constraints.map((index) => [`Constraint ${index + 1}`, 'binds'] as const),
  ]);
}

/** In the names of the rules, and not of the derived conditions that a certificate lists. */
const gameRegime = weaklyMemoised(({ onBounds, shadowPrices }: GameOutcome, variables: Answer['variables']) => {
  const bound = new Set(onBounds);
  return new Map([
    ...ofFewMembers(variables).flatMap((name) => (bound.has(name) ? [[name, 'is on a bound'] as const] : [])),
    ...ofFewMembers(shadowPrices).flatMap((name) => (shadowPrices[name] ? [[name, 'binds'] as const] : [])),
  ]);
});

/** Among the hours of a day, one reaches a bound at almost every step, and that is no change of regime. */
function ofFewMembers(values: object): string[] {
  const byName = group(Object.keys(values), (member) => member.split('[', 1)[0]);
  return [...byName.values()].filter((members) => members.length <= MOST_MEMBERS).flat();
}

function plantRegime({ plants, deterred = [], entry }: Parts): Map<string, string> {
  const threats = new Set(entry?.candidates.filter((candidate) => candidate.deterred > 0).map(({ name }) => name));
  return new Map(
    plants.flatMap((plant): [string, string][] => {
      const { name, owner, state, count } = plant;
      const entered = producing(plant);
      if (isOut(plant)) return [[owner, threats.has(owner) ? DETERRED : OUT]];
      if (entered > 0 && entered < count) return [[name, `${PARTLY_IN} ${entered} of its firms in the market`]];
      if (state === 'active') return [];
      return [[name, deterred.includes(owner) ? 'is kept out by limit pricing' : STATES[state]]];
    }),
  );
}

function ended(state: string): string {
  if (state === OUT || state === DETERRED) return 'enters';
  if (state.startsWith(PARTLY_IN)) return 'has all its firms in the market';
  return state.startsWith('is ') ? `is no longer ${state.slice(3)}` : `no longer ${state}`;
}

function stateOf({ capacity, chanceFull }: Route): string | undefined {
  if (capacity === 0) return 'closed';
  if (chanceFull === 0) return undefined;
  return chanceFull < 1 - NEGLIGIBLE ? SOMETIMES : 'full';
}

/** The routes that fill, clear, open or close, in words. */
export function routeChanges(before: Parts, after: Parts): string[] {
  const were = new Map(routeNames(before.routes).map(({ key }, k) => [key, stateOf(before.routes[k])]));
  return routeNames(after.routes).flatMap(({ key, label }, k) => {
    const [was, is] = [were.get(key), stateOf(after.routes[k])];
    if (was === is) return [];
    if (was === 'full' && is === SOMETIMES) return [`the route from ${label} is full only in some states`];
    return [`the route from ${label} is ${is ?? (was === 'closed' ? 'open' : 'no longer full')}`];
  });
}

/** Who starts or stops selling where. It goes by owner, since which of its plants serves a market may be a tie. */
export function salesChanges(before: Parts, after: Parts): string[] {
  const were = new Map(before.owners.map(({ name, sales }) => [name, sales]));
  return after.owners.flatMap(({ name, sales = {} }) => {
    const former = were.get(name);
    if (!former) return [];
    const sells = (market: string): boolean => sales[market] > NEGLIGIBLE * after.totals.quantity;
    const sold = (market: string): boolean =>
      Object.hasOwn(former, market) && former[market] > NEGLIGIBLE * before.totals.quantity;
    const changed = Object.keys(sales).filter((market) => sells(market) !== sold(market));
    return [...group(changed, sells)].flatMap(([starts, markets]) =>
      (markets.length > MOST_NAMED ? [`${counted(markets.length)} markets`] : markets).map(
        (where) => `${name} ${starts ? 'starts' : 'stops'} selling in ${where}`,
      ),
    );
  });
}
