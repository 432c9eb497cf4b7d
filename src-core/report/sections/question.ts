import { ownerName } from '../../scenario/resolve-owners';
import type { MarketScenario, ProgramScenario, Scenario } from '../../scenario/schema';
import { listed } from '../../support/suggest';

const MOST_NAMED = 4;

/** The first paragraph of the notes, if it is a question. */
export function questionInNotes({ notes = '' }: Scenario): string | undefined {
  const [first] = notes.trim().split(/\n\s*\n/);
  return /[?？]$/.test(first.trim()) ? first.trim() : undefined;
}

export function marketQuestion({ firms, timing }: MarketScenario): string {
  const leaders = [...new Set(firms.filter(({ role }) => role === 'leader').map(ownerName))];
  if (leaders.length === 0) return 'How much does each firm produce when none moves first, and at what price?';
  const deed =
    timing === 'capacity-first'
      ? 'build before producing'
      : timing === 'forward-first'
        ? 'sell forward'
        : 'produce when moving first';
  return `How much should ${listed(leaders, MOST_NAMED)} ${deed}, and what price follows?`;
}

export function programQuestion({ objective, variables, equilibrium = [] }: ProgramScenario): string {
  const names = listed(
    variables.map(({ name }) => name),
    MOST_NAMED + 1,
  );
  const proviso = equilibrium.length > 0 ? ' while the equilibrium conditions hold' : '';
  return `Which choice of ${names} ${objective.sense === 'minimize' ? 'minimises' : 'maximises'} the objective${proviso}?`;
}
