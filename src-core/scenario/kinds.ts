import type { Expr } from '../formula/graph';
import { LONGEST_OPENED_SUM, reachOf, type Game } from '../game/model';
import { namesEndingRanges } from '../game/language/ranges';
import { parseRules } from '../game/language/parse';
import { uncertainParts, type Market } from '../market/model';
import { uncertainParts as uncertainPartsOfNetwork, type Network } from '../network/model';
import { functionsOf, type Program } from '../smpec/program';
import { latestMemoised } from '../support/memo';
import { gameAsProgram } from './game-as-program';
import { quantityNamesOf } from './game-formulas';
import { marketAsProgram } from './market-as-program';
import { networkAsProgram } from './network-as-program';
import { withValue } from './paths';
import { carbonNotes } from './resolve-carbon';
import { resolveGame, variablesOf } from './resolve-game';
import { resolveMarket } from './resolve-market';
import { networkNotes, resolveNetwork } from './resolve-network';
import { programNotes, resolveProgram } from './resolve-program';
import type { Resolver } from './resolver';
import type { FirmSpec, GameScenario, MarketScenario, NetworkScenario, ProgramSpec, Scenario } from './schema';

export type Kind = Scenario['kind'];
export type ScenarioOf<K extends Kind> = Extract<Scenario, { kind: K }>;

/** A room's one table of what differs between kinds. A new kind is then a compiler error in each. */
export type ByKind<T> = { [K in Kind]: (scenario: ScenarioOf<K>) => T };

export function byKind<T>(table: ByKind<T>, scenario: Scenario): T {
  return (table[scenario.kind] as (own: Scenario) => T)(scenario);
}

export type Problem =
  | { kind: 'market'; market: Market }
  | { kind: 'program'; program: Program }
  | { kind: 'network'; network: Network }
  | { kind: 'game'; game: Game; outcomes: () => string[] };

/** A scenario with every value checked. */
export interface Resolved {
  problem: Problem;
  /** All that the shocks can reach. */
  formulas: () => Expr[];
  asProgram: () => ProgramSpec;
  /** What is valid, but probably not meant. */
  notes?: () => string[];
}

/** What can be asked of a scenario of any kind, even a half-typed one. */
export interface Outline {
  /** Set where it is one market, which is what imports, fits and ready-made comparisons change. */
  market?: MarketScenario;
  network?: NetworkScenario;
  firms: FirmSpec[];
  /** Those that an answer's `variables` are keyed by. */
  decisions: readonly { name: string }[];
  /** For the graph that its formulas are built on. */
  longestOpenedSum?: number;
  resolve: (resolver: Resolver) => Resolved;
}

const OUTLINES: ByKind<Outline> = {
  market: (scenario) => ({
    market: scenario,
    firms: scenario.firms,
    decisions: scenario.firms,
    resolve(resolver) {
      const market = resolveMarket(resolver, scenario);
      return {
        problem: { kind: 'market', market },
        formulas: () => uncertainParts(market),
        asProgram: () => marketAsProgram(scenario, market),
        notes: () => carbonNotes(market),
      };
    },
  }),
  network: (scenario) => ({
    network: scenario,
    firms: scenario.firms,
    decisions: scenario.firms,
    resolve(resolver) {
      const network = resolveNetwork(resolver, scenario);
      return {
        problem: { kind: 'network', network },
        formulas: () => uncertainPartsOfNetwork(network),
        asProgram: () => networkAsProgram(scenario, network),
        notes: () => [...networkNotes(network), ...carbonNotes(network)],
      };
    },
  }),
  program: (scenario) => ({
    firms: [],
    decisions: scenario.variables,
    resolve(resolver) {
      const program = resolveProgram(resolver, scenario);
      return {
        problem: { kind: 'program', program },
        formulas: () => functionsOf(program),
        asProgram: () => scenario,
        notes: () => programNotes(program),
      };
    },
  }),
  game: (scenario) => ({
    firms: [],
    longestOpenedSum: LONGEST_OPENED_SUM,
    get decisions() {
      return variablesOf(scenario);
    },
    resolve(resolver) {
      const { game, notes, outcomes } = resolveGame(resolver, scenario);
      return {
        problem: { kind: 'game', game, outcomes },
        formulas: () => reachOf(game),
        asProgram: () => gameAsProgram(scenario, game),
        notes,
      };
    },
  }),
};

export function outlineOf(scenario: Scenario): Outline {
  return byKind(OUTLINES, scenario);
}

/** The scenario, if it is one in which firms compete. */
export function oligopolyOf(scenario: Scenario): MarketScenario | NetworkScenario | undefined {
  const { market, network } = outlineOf(scenario);
  return market ?? network;
}

/** The rows are the scenario's own, changed, and so have locations where it needs them. */
export function withFirms<S extends MarketScenario | NetworkScenario>(scenario: S, firms: FirmSpec[]): S {
  return withValue(scenario, ['firms'], firms);
}

/** The decisions that formulas name, and a game's lets. Firms are not among them. */
export function variableNamesOf(scenario: Scenario): string[] {
  if (scenario.kind === 'game') return quantityNamesOf(scenario);
  return oligopolyOf(scenario) ? [] : outlineOf(scenario).decisions.map(({ name }) => name);
}

const rangeEndsOf = latestMemoised(({ model }: GameScenario) => namesEndingRanges(parseRules(model)));

/** Whether a parameter is some row's count or the end of a game's range, and so takes whole values only. */
export function isCount(scenario: Scenario, parameter: string): boolean {
  if (scenario.kind === 'game') return rangeEndsOf(scenario).has(parameter.normalize());
  return outlineOf(scenario).firms.some(({ count }) => count === parameter);
}
