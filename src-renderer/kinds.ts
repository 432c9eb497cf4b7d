import type { Component } from 'svelte';
import type { SectionId } from '../src-core/report/model';
import type { Kind, ScenarioOf } from '../src-core/scenario/kinds';
import type { Scenario } from '../src-core/scenario/schema';
import GameForms from './editors/GameForms.svelte';
import MarketForms from './editors/MarketForms.svelte';
import NetworkForms from './editors/NetworkForms.svelte';
import ProgramForms from './editors/ProgramForms.svelte';

interface Tab {
  id: SectionId;
  title: string;
}

/** How the window shows a kind of scenario. */
interface View<S> {
  Forms: Component<{ scenario: S }>;
  /** Those before the tabs that every kind has. */
  tabs: (scenario: S) => Tab[];
  hasUnits: boolean;
  hasSearchEffort: boolean;
  hasPenaltyMethod: boolean;
  opensAs: ('game' | 'program')[];
}

const EQUILIBRIUM: Tab = { id: 'equilibrium', title: 'Equilibrium' };
const RISK: Tab = { id: 'risk', title: 'Risk' };
const outcomeTabs = (): Tab[] => [EQUILIBRIUM, { id: 'welfare', title: 'Welfare' }, RISK];

const VIEWS: { [K in Kind]: View<ScenarioOf<K>> } = {
  market: {
    Forms: MarketForms,
    tabs: outcomeTabs,
    hasUnits: true,
    hasSearchEffort: false,
    hasPenaltyMethod: true,
    opensAs: ['game', 'program'],
  },
  network: {
    Forms: NetworkForms,
    tabs: outcomeTabs,
    hasUnits: true,
    hasSearchEffort: true,
    hasPenaltyMethod: false,
    opensAs: ['game', 'program'],
  },
  program: {
    Forms: ProgramForms,
    tabs: () => [{ id: 'equilibrium', title: 'Solution' }],
    hasUnits: false,
    hasSearchEffort: true,
    hasPenaltyMethod: true,
    opensAs: [],
  },
  game: {
    Forms: GameForms,
    tabs: ({ shocks }) => (shocks?.length ? [EQUILIBRIUM, RISK] : [EQUILIBRIUM]),
    hasUnits: false,
    hasSearchEffort: true,
    hasPenaltyMethod: true,
    opensAs: ['program'],
  },
};

export function viewOf({ kind }: Scenario): View<Scenario> {
  return VIEWS[kind] as View<Scenario>;
}
