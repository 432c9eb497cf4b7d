import { InputError, type Path } from '../../support/errors';
import { TIMING_NAMES } from '../../market/model';
import { brief } from '../../support/numbers';
import { oligopolyOf, outlineOf, withFirms } from '../../scenario/kinds';
import { ownerName } from '../../scenario/resolve-owners';
import { Resolver } from '../../scenario/resolver';
import type { ComparisonSpec, Entry, FirmSpec, GameScenario, MarketScenario, Scenario } from '../../scenario/schema';
import { didYouMean, listed, quoted } from '../../support/suggest';
import { textFromEntry } from '../../tables/typing';
import { behaving, behavioursOf, withBehaviour, withoutRow } from '../edits/behaviour';
import { buildersIn } from '../edits/building';
import { mergeInGame } from '../edits/game-merger';
import { cheaper } from '../edits/savings';
import type { Oligopoly } from '../markets';
import { largestOf } from './largest-member';
import { modelOf } from './model-of';
import { requireOffered } from './offered-changes';
import { rebuilt } from './rebuilding';
import { withNewRoute, withoutIdleRoutes, withRouteChanged } from './route-changes';
import { otherTiming, TIMING_TITLES } from './timings';

export interface NamedScenario {
  label: string;
  scenario: Scenario;
}

/** The two scenarios that a comparison sets side by side, and what it is called. */
export function sidesOf(
  current: Scenario,
  spec: ComparisonSpec,
): { title: string; sides: [NamedScenario, NamedScenario] } {
  const scenario = modelOf(current);
  const pair = (title: string, before: Scenario, after: Scenario): ReturnType<typeof sidesOf> => ({
    title,
    sides: [
      { label: 'Before', scenario: before },
      { label: 'After', scenario: after },
    ],
  });
  if (spec.change === 'baseline') return pair('The model now, against the kept baseline', spec.scenario, scenario);
  if (scenario.kind === 'game') {
    const [title, after] = changedGame(scenario, spec);
    return pair(title, scenario, after);
  }
  const oligopoly = oligopolyOf(scenario);
  if (!oligopoly)
    throw InputError.at(
      ['change'],
      'This change applies to a market or a network. A program can be compared with a baseline.',
    );
  requireOffered(oligopoly, spec);
  const [title, after] = changed(oligopoly, spec);
  const [from, to] = [outlineOf(oligopoly).market, outlineOf(after).market];
  if (!from || !to || (spec.change !== 'merger' && spec.change !== 'leader' && spec.change !== 'timing'))
    return pair(title, scenario, after);
  const { scenario: settled, remarks } = rebuilt(from, to, spec.capacityCosts);
  return pair([title, ...remarks].join(', '), scenario, settled);
}

function changed(
  scenario: Oligopoly,
  spec: Exclude<ComparisonSpec, { change: 'baseline' }>,
): [title: string, after: Oligopoly] {
  const { firms, network } = outlineOf(scenario);
  switch (spec.change) {
    case 'route':
    case 'new-route':
      if (!network) throw InputError.at(['change'], 'This change applies to a network. A single market has no routes.');
      return spec.change === 'route' ? withRouteChanged(network, spec) : withNewRoute(network, spec);
    case 'merger':
      return merged(scenario, spec);
    case 'entrant': {
      const { name, marginal, fixed, capacity, mayStayOut, location } = spec;
      if (name.trim() === '' || firms.some((firm) => firm.name === name || firm.owner === name))
        throw InputError.at(['name'], 'Give the entrant a name of its own.');
      return [
        `${mayStayOut ? 'Possible entry' : 'Entry'} of ${name}${location === undefined ? '' : ` at ${location}`}`,
        withFirms(scenario, [
          ...firms,
          {
            name,
            ...(network && { location: location ?? network.markets.at(0)?.name ?? '' }),
            role: 'follower',
            cost: { form: 'linear', marginal, ...(fixed !== undefined && { fixed }) },
            ...(capacity !== undefined && { capacity }),
            ...(mayStayOut && { mayStayOut }),
          },
        ]),
      ];
    }
    case 'exit': {
      const { rows, chosen } = singledOut(scenario, [spec.firm], ['firm']);
      const isPlant = firms.some((firm) => firm.name === spec.firm && ownerName(firm) !== spec.firm);
      const staying = isPlant
        ? withoutRow(
            rows,
            rows.findIndex(({ name }) => name === spec.firm),
          )
        : rows.filter((firm) => ownerName(firm) !== chosen[0]);
      if (staying.length === 0) throw InputError.at(['firm'], 'No firm would be left.');
      // With nothing left to build, a leader has no first move, and plays Cournot in each state as followers do.
      const moveless = (scenario.timing === 'capacity-first' ? buildersIn(staying) : [])
        .filter(({ owner, built }) => owner === chosen[0] && built === undefined)
        .map(({ owner }) => owner);
      const after = withFirms(scenario, withBehaviour(staying, moveless, { role: 'follower' }));
      const left = outlineOf(after).network;
      return [`Exit of ${isPlant ? spec.firm : chosen[0]}`, left ? withoutIdleRoutes(left, ['firm']) : after];
    }
    case 'tax': {
      const { perUnit, adValorem, market } = spec;
      if (perUnit === undefined && adValorem === undefined)
        throw InputError.at(['perUnit'], 'Enter a tax per unit, a fraction of the price, or both.');
      const parts = [
        ...(perUnit === undefined ? [] : [`${textFromEntry(perUnit)} per unit`]),
        ...(adValorem === undefined
          ? []
          : [`${brief(100 * numberIn(scenario, adValorem, ['adValorem']))}% of the price`]),
      ];
      const taxed = <Taxed extends Pick<MarketScenario, 'tax'>>(part: Taxed): Taxed => ({
        ...part,
        tax: { ...part.tax, ...(perUnit !== undefined && { perUnit }), ...(adValorem !== undefined && { adValorem }) },
      });
      const title = `A tax of ${listed(parts)}`;
      if (!network) return [title, taxed(scenario as MarketScenario)];
      const markets = network.markets.map((own) => (own.name === (market ?? own.name) ? taxed(own) : own));
      return [`${title} in ${market ?? 'every market'}`, { ...network, markets }];
    }
    case 'leader': {
      if (!spec.firm && scenario.timing === 'capacity-first')
        throw InputError.at(
          ['firm'],
          'Under the timing "capacity-first" only leaders build, so without one nobody would. Name a leader, or change the timing too. The Cournot benchmark under Welfare has this market with nobody moving first.',
        );
      const { rows, chosen } = singledOut(scenario, spec.firm ? [spec.firm] : [], ['firm']);
      const leaders = new Set(firms.filter(({ role }) => role === 'leader').map(ownerName));
      return [
        spec.firm ? `${chosen[0]} as the ${leaders.size > 1 ? 'only ' : ''}leader` : 'No leader',
        withFirms(
          scenario,
          rows.map((firm) => behaving(firm, { role: chosen.includes(ownerName(firm)) ? 'leader' : 'follower' })),
        ),
      ];
    }
    case 'timing': {
      const timing = spec.timing ?? otherTiming(scenario.timing);
      if (!timing)
        throw InputError.at(
          ['timing'],
          `The other timing swaps "commit" and "followers-observe", and this scenario has "${scenario.timing ?? ''}". Name the one to compare it with (--timing NAME): ${TIMING_NAMES.filter((name) => name !== scenario.timing).join(', ')}.`,
        );
      return [TIMING_TITLES[timing], { ...scenario, timing }];
    }
  }
}

function merged(
  scenario: Oligopoly,
  spec: Extract<ComparisonSpec, { change: 'merger' }>,
): [title: string, after: Oligopoly] {
  const savings = savingsIn(scenario, spec.savings ?? 0);
  const { rows, chosen } = singledOut(scenario, spec.firms, ['firms']);
  if (chosen.length < 2) throw InputError.at(['firms'], 'Choose at least two firms with different owners.');

  const members = new Map([...behavioursOf(rows)].filter(([owner]) => chosen.includes(owner)));
  const hasLeader = [...members.values()].some(({ role }) => role === 'leader');
  const leads = hasLeader || spec.leads === true;
  const kinds = new Set(
    [...members.values()].map(({ conduct = 1, mayStayOut = false, risk }) =>
      JSON.stringify([leads ? 1 : conduct, mayStayOut, risk]),
    ),
  );
  // Finding the largest takes a solve, which members that behave alike do not need.
  const largest = kinds.size > 1 ? largestOf(withFirms(scenario, rows), [...members.keys()]) : chosen[0];
  const firms = withBehaviour(rows, chosen, { ...members.get(largest), role: leads ? 'leader' : 'follower' }).map(
    (firm) =>
      members.has(ownerName(firm))
        ? { ...firm, owner: chosen.join(' + '), cost: cheaper(scenario, firm.cost, savings) }
        : firm,
  );
  const title = [
    `Merger of ${listed(chosen)}${leads && !hasLeader ? ' into a leader' : ''}`,
    ...(savings > 0 ? [`saving ${brief(100 * savings)}% of variable cost`] : []),
  ];
  return [title.join(', '), withFirms(scenario, firms)];
}

function changedGame(game: GameScenario, spec: ComparisonSpec): [title: string, after: GameScenario] {
  if (spec.change !== 'merger')
    throw InputError.at(
      [],
      `The change ${quoted(spec.change)} applies to a market or a network. A game can be compared with a merger, or with another version of itself.`,
    );
  if (spec.leads || spec.capacityCosts)
    throw InputError.at(
      [spec.leads ? 'leads' : 'capacityCosts'],
      'In a game, the rules say who leads and what is built.',
    );
  const savings = spec.savings === undefined ? undefined : savingsIn(game, spec.savings);
  const { merged: after, owners, owner } = mergeInGame(game, spec.firms, savings);
  const named = owners.includes(owner) ? ` under the name ${owner}` : '';
  return [`Merger of ${listed(owners)}${named}${savings ? `, saving ${brief(100 * savings)}%` : ''}`, after];
}

function savingsIn(scenario: Scenario, entry: Entry): number {
  const savings = numberIn(scenario, entry, ['savings']);
  if (savings >= 0 && savings <= 1) return savings;
  throw InputError.at(['savings'], `The savings must be a fraction from 0 to 1 (${brief(0.1)} is 10%).`);
}

function numberIn(scenario: Scenario, entry: Entry, path: Path): number {
  const resolver = new Resolver(scenario);
  const value = resolver.number(entry, path);
  resolver.finish();
  return value;
}

/** The owners of the named firms. From a row with a count, one firm is split off each time that it is named. */
function singledOut(scenario: Oligopoly, names: string[], path: Path): { rows: FirmSpec[]; chosen: string[] } {
  const rows: FirmSpec[] = [...scenario.firms];
  const chosen = names.map((name, k) => {
    const row = rows.findIndex((firm) => firm.name === name || firm.owner === name);
    if (row < 0)
      throw InputError.at(
        path,
        `There is no firm or owner ${quoted(name)}.${didYouMean(
          name,
          rows.map((firm) => firm.name),
        )}`,
      );
    const { count: written = 1, ...firm } = rows[row];
    const count = numberIn(scenario, written, ['firms', row, 'count']);
    if (count <= 1) return ownerName(firm);
    const single = {
      ...firm,
      name: `${firm.name} no. ${names.slice(0, k + 1).filter((other) => other === name).length}`,
      owner: '',
    };
    rows.splice(row, 1, { ...firm, count: count - 1 }, single);
    return single.name;
  });
  return { rows, chosen: [...new Set(chosen)] };
}
