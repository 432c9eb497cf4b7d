import { observes, type TimingName } from '../market/model';
import { addedErrors } from '../outcome/assemble';
import type { Outcome, OwnerRow, PlantRow } from '../outcome/outcome';
import type { MarketScenario, NetworkScenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { unitsOf, type Units } from './blocks';
import { leadersOf, type Seller } from './firms';
import { holdingsOf, type Holding } from './owners';

/** An owner's totals. Its count, conduct and entry are those of any of its plants. */
export type OwnerLine = OwnerRow & Seller & Holding & Pick<PlantRow, 'location'>;

/** An outcome, and what the words about it depend on. Each kind of scenario adds what only it has. */
export interface Reading extends Outcome {
  owners: OwnerLine[];
  leaders: OwnerLine[];
  scenario: MarketScenario | NetworkScenario;
  units: Units;
  timing: TimingName;
  isUncertain: boolean;
}

export function readingOf(scenario: Reading['scenario'], answer: Answer, outcome: Outcome): Reading {
  const { plants } = outcome;
  const owners = holdingsOf(plants).map((holding, k) => ownerLine(outcome.owners[k], holding, plants));
  return {
    ...outcome,
    owners,
    leaders: leadersOf({ owners }),
    scenario,
    units: unitsOf(scenario),
    timing: scenario.timing ?? 'commit',
    isUncertain: answer.sampling.rule !== 'none',
  };
}

function ownerLine(row: OwnerRow, holding: Holding, all: PlantRow[]): OwnerLine {
  const plants = holding.rows.map((k) => all[k]);
  const [{ owner, count, conduct, entered, mayStayOut }] = plants;
  const quantity = row.errors.quantity ?? addedErrors(plants.map(({ errors }) => errors.quantity));
  return { ...row, ...holding, owner, count, conduct, entered, mayStayOut, errors: { ...row.errors, quantity } };
}

/** Whether firms in that role choose after the shocks, so that their outputs as shown are means. */
export function variesFor(role: Seller['role'], { isUncertain, timing }: Reading): boolean {
  return isUncertain && observes(timing, role);
}

/** "Price", or "Expected price" where there are shocks. */
export function expected(label: string, { isUncertain }: Reading): string {
  return isUncertain ? `Expected ${label.toLowerCase()}` : label;
}

/** "Leader's profit", or "Leaders' profit" for the sum of several. */
export function ofLeader({ leaders }: Reading, what: string): string {
  return `${leaders.length > 1 ? "Leaders'" : "Leader's"} ${what}`;
}
