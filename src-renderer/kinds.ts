import type { Component } from 'svelte';
import type { SectionId } from '../src-core/report/model';
import type { Kind, ScenarioOf } from '../src-core/scenario/kinds';
import type { Scenario } from '../src-core/scenario/schema';
import GameForms from './editors/GameForms.svelte';
import MarketForms from './editors/MarketForms.svelte';
import NetworkForms from './editors/NetworkForms.svelte';
import ProgramForms from './editors/ProgramForms.svelte';

/** How the window shows a kind of scenario. */
interface View<S> {
  Forms: Component<{ scenario: S }>;
  /** Those before the tabs that every kind has. */
  tabs: { id: SectionId; title: string }[];
  hasUnits: boolean;
  hasSearchEffort: boolean;
  hasPenaltyMethod: boolean;
  opensAs: ('game' | 'program')[];
}

const OUTCOME_TABS: View<Scenario>['tabs'] = [
  { id: 'equilibrium', title: 'Equilibrium' },
  { id: 'welfare', title: 'Welfare' },
  { id: 'risk', title: 'Risk' },
];

const VIEWS: { [K in Kind]: View<ScenarioOf<K>> } = {
  market: {
    Forms: MarketForms,
    tabs: OUTCOME_TABS,
    hasUnits: true,
    hasSearchEffort: false,
    hasPenaltyMethod: true,
    opensAs: ['game', 'program'],
  },
  network: {
    Forms: NetworkForms,
    tabs: OUTCOME_TABS,
    hasUnits: true,
    hasSearchEffort: true,
    hasPenaltyMethod: false,
    opensAs: ['game', 'program'],
  },
  program: {
    Forms: ProgramForms,
    tabs: [{ id: 'equilibrium', title: 'Solution' }],
    hasUnits: false,
    hasSearchEffort: true,
    hasPenaltyMethod: true,
    opensAs: [],
  },
  game: {
    Forms: GameForms,
    tabs: [{ id: 'equilibrium', title: 'Equilibrium' }],
    hasUnits: false,
    hasSearchEffort: true,
    hasPenaltyMethod: true,
    opensAs: ['program'],
  },
};

export function viewOf({ kind }: Scenario): View<Scenario> {
  return VIEWS[kind] as View<Scenario>;
}
