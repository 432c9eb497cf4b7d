import { max } from 'd3-array';
import { InputError } from '../../support/errors';
import { TIMING_NAMES } from '../../market/model';
import { brief, indices } from '../../support/numbers';
import { oligopolyOf, outlineOf, withFirms } from '../../scenario/kinds';
import { ownerName } from '../../scenario/resolve-owners';
import type { ComparisonSpec, GameScenario, MarketScenario, Scenario } from '../../scenario/schema';
import { listed, quoted } from '../../support/suggest';
import { textFromEntry } from '../../tables/typing';
import { behaving, withoutRow } from '../edits/behaviour';
import { withoutMovelessLead } from '../edits/building';
import { breakUpInGame, divestInGame } from '../edits/game-divestiture';
import { mergeInGame, ownersOfGame } from '../edits/game-merger';
import type { Oligopoly } from '../markets';
import { modelOf } from './model-of';
import { requireOffered } from './offered-changes';
import { brokenUp, divested, merged, numberIn, savingsIn, singledOut } from './ownership';
import { rebuilt } from './rebuilding';
import { withNewRoute, withoutIdleRoutes, withRouteChanged } from './route-changes';
import { NOTHING_MERGES, requireSale, salesInWords, savingKept, type Changed, type Remedy } from './sales';
import { otherTiming, TIMING_TITLES } from './timings';

type Ready = Exclude<ComparisonSpec, { change: 'baseline' }>;

export const NO_DAMAGES = 'No overcharge is given: in a game, that takes the rules of logit demand.';
/** The changes after which it must be settled who builds. */
const MOVING_BUILDERS: Ready['change'][] = ['merger', 'divestiture', 'break-up', 'leader', 'timing'];

export interface NamedScenario extends Pick<Changed<Scenario>, 'remedy' | 'terms' | 'savers'> {
  label: string;
  scenario: Scenario;
  /** Of a side that some changes made: what they were. */
  title?: string;
  /** There were several. */
  isCombined?: boolean;
}

/**
 * The two scenarios that a comparison sets side by side, and what it is called. Of a merger's remedies it has the one
 * at `remedy`, and none at −1.
 */
export function sidesOf(
  current: Scenario,
  spec: ComparisonSpec,
  remedy = -1,
): { title: string; sides: [NamedScenario, NamedScenario] } {
  const scenario = modelOf(current);
  const { title, after, ...rest } = changedAny(scenario, spec, remedy);
  return {
    title,
    sides: [
      { label: 'Before', scenario: spec.change === 'baseline' ? spec.scenario : scenario },
      { label: 'After', scenario: after, ...rest },
    ],
  };
}

/**
 * A scenario, and then what it becomes when these changes are made one after another: once without a merger's
 * remedies, and once with each.
 */
export function casesOf(current: Scenario, specs: ComparisonSpec[]): NamedScenario[] {
  const remedies = max(specs, (spec) => (spec.change === 'merger' ? spec.remedies?.length : 0)) ?? 0;
  const cases = indices(remedies + 1).map((k) => {
    let scenario = current;
    const steps = specs.map((spec) => {
      const step = sidesOf(scenario, spec, k - 1);
      scenario = step.sides[1].scenario;
      return step;
    });
    const { remedy, savers } = steps.map(({ sides }) => sides[1]).find((side) => side.remedy) ?? {};
    const after: NamedScenario = {
      label: remedies === 0 ? 'After' : k === 0 ? 'Merger' : remedies === 1 ? 'Remedy' : `Remedy ${k}`,
      title: remedy
        ? `${steps.length > 1 ? 'The same' : 'The merger'}, with ${remedy}`
        : steps.map(({ title }) => title).join('; '),
      scenario,
      isCombined: steps.length > 1,
      terms: steps.flatMap(({ sides }) => sides[1].terms ?? []),
      remedy,
      savers,
    };
    return { before: steps[0].sides[0], after };
  });
  return [cases[0].before, ...cases.map(({ after }) => after)];
}

function changedAny(scenario: Scenario, spec: ComparisonSpec, k: number): Changed<Scenario> {
  if (spec.change === 'baseline') return { title: 'The model now, against the kept baseline', after: scenario };
  const divest = spec.change === 'merger' && k >= 0 ? spec.remedies?.at(k)?.divest : undefined;
  const remedy = divest && { divest, path: ['remedies', k, 'divest'] };
  if (scenario.kind === 'game') return changedGame(scenario, spec, remedy);
  const oligopoly = oligopolyOf(scenario);
  if (!oligopoly)
    throw InputError.at(
      ['change'],
      'This change applies to a market or a network. A program can be compared with a baseline.',
    );
  requireOffered(oligopoly, spec);
  const made = changedOligopoly(oligopoly, spec, remedy);
  const [from, to] = [outlineOf(oligopoly).market, outlineOf(made.after).market];
  if (!from || !to || !MOVING_BUILDERS.includes(spec.change)) return made;
  const { scenario: after, remarks } = rebuilt(from, to, 'capacityCosts' in spec ? spec.capacityCosts : undefined);
  const remarked = (words: string): string => [words, ...remarks].join(', ');
  return { ...made, after, ...(made.remedy ? { remedy: remarked(made.remedy) } : { title: remarked(made.title) }) };
}

function changedOligopoly(scenario: Oligopoly, spec: Ready, remedy: Remedy | undefined): Changed<Oligopoly> {
  if (spec.change === 'merger') return merged(scenario, spec, remedy);
  if (spec.change === 'divestiture')
    return asDivestiture(divested(scenario, { divest: spec.divest, path: ['divest'] }));
  if (spec.change === 'break-up') return brokenUp(scenario, spec.owner);
  const [title, after] = changed(scenario, spec);
  return { title, after };
}

function changed(
  scenario: Oligopoly,
  spec: Exclude<Ready, { change: 'merger' | 'divestiture' | 'break-up' }>,
): [title: string, after: Oligopoly] {
  const { firms, network } = outlineOf(scenario);
  switch (spec.change) {
    case 'route':
    case 'new-route':
      if (!network) throw InputError.at(['change'], 'This change applies to a network. A single market has no routes.');
      return spec.change === 'route' ? withRouteChanged(network, spec) : withNewRoute(network, spec);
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
      const after = withFirms(scenario, withoutMovelessLead(scenario, staying, chosen[0]));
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

function changedGame(game: GameScenario, spec: ComparisonSpec, remedy: Remedy | undefined): Changed<GameScenario> {
  if (spec.change === 'break-up') {
    const { after, owner, plants } = breakUpInGame(game, spec.owner);
    return { title: `Break-up of ${owner} into ${plants} firms`, after, terms: [NO_DAMAGES] };
  }
  const sold = ({ divest, path }: Remedy, merging?: string[]) => {
    const { after, sales, newFirms } = divestInGame(game, requireSale(divest, path), path, merging);
    return { after, remedy: salesInWords(sales, newFirms) };
  };
  if (spec.change === 'divestiture') return asDivestiture(sold({ divest: spec.divest, path: ['divest'] }));
  if (spec.change !== 'merger')
    throw InputError.at(
      [],
      `The change ${quoted(spec.change)} applies to a market or a network. A game can be compared with a change of owners, or with another version of itself.`,
    );
  if (spec.leads || spec.capacityCosts)
    throw InputError.at(
      [spec.leads ? 'leads' : 'capacityCosts'],
      'In a game, the rules say who leads and what is built.',
    );
  const savings = spec.savings === undefined ? undefined : savingsIn(game, spec.savings);
  const { merged: after, owners, owner } = mergeInGame(game, spec.firms, savings);
  const named = owners.includes(owner) ? ` under the name ${owner}` : '';
  const title = `Merger of ${listed(owners)}${named}${savings ? `, saving ${brief(100 * savings)}%` : ''}`;
  if (!remedy) return { title, after };
  const sale = sold(remedy, owners);
  const staying = owners.filter((member) => ownersOfGame(sale.after).includes(member));
  if (staying.length < 2) return { title, ...sale, terms: [NOTHING_MERGES] };
  const rest = mergeInGame(sale.after, staying, savings);
  return { title, ...sale, after: rest.merged, terms: savings ? [savingKept(rest.owner)] : [] };
}

function asDivestiture<S>({ remedy, ...sale }: Omit<Changed<S>, 'title'> & { remedy: string }): Changed<S> {
  return { ...sale, title: remedy };
}
