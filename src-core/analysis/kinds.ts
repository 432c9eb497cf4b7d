import { byKind, type ByKind } from '../scenario/kinds';
import type { Path } from '../support/errors';
import type { ProgramScenario, Scenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { addAttitudes, addConducts, conductInput } from './inputs/owner-inputs';
import type { Input, InputList } from './inputs/inputs';
import type { Ideas, Range } from './sweep/ideas';
import { marketIdeas } from './sweep/market-ideas';
import { marketOutcomes } from './market-outcomes';
import { networkIdeas, unstatedRange } from './sweep/network-ideas';
import { addDemands, addNetworkInputs } from './inputs/network-inputs';
import { networkAnswerSize, networkOutcomes, ownerOutcome } from './network-outcomes';
import { worthRanking } from './tornado/network-stakes';
import type { Outcome } from './outcomes';

/** What a study can vary in a scenario beside its parameters and shocks, and what it can follow. */
interface Subject {
  /** Listed before the shocks. */
  firstInputs?: (list: InputList) => void;
  otherInputs: (list: InputList) => void;
  /** One that may be asked for by name although it is not offered. `path` is where it was asked for. */
  unlistedInput?: (id: string, path: Path) => Input | undefined;
  outcomes: () => Outcome[];
  unlistedOutcome?: (id: string) => Outcome | undefined;
  /** For suggested sweeps. */
  ideas?: (inputs: Input[]) => Ideas;
  /** The ends of a sweep over an input that has no value to go by. */
  unstatedRange?: (input: Input) => Partial<Range> | undefined;
  /** Those that a tornado has time for. Without this it ranks all. */
  worthRanking?: (inputs: Input[], outcome: Outcome, base: Answer) => Input[];
  /** What an answer takes of memory, in rows of a market's firms. */
  answerSize: number;
}

const SUBJECTS: ByKind<Subject> = {
  market: (scenario) => ({
    firstInputs: ({ addFields }) => addFields('demand', 'Demand', ['demand'], scenario.demand),
    otherInputs({ add, addFields }) {
      addFields('tax', 'Tax', ['tax'], { perUnit: 0, adValorem: 0, ...scenario.tax });
      scenario.firms.forEach(({ name, cost, capacity, capacityCost, count }, i) => {
        addFields(`firms.${name}.cost`, name, ['firms', i, 'cost'], cost);
        addFields(`firms.${name}`, name, ['firms', i], { capacity, capacityCost, count });
      });
      addConducts(scenario.firms, add);
      addAttitudes(scenario.firms, add);
    },
    unlistedInput: (id, path) => conductInput(scenario.firms, id, path),
    outcomes: () => marketOutcomes(scenario),
    ideas: (inputs) => marketIdeas(scenario, inputs),
    answerSize: scenario.firms.length,
  }),
  network: (scenario) => ({
    firstInputs: (list) => addDemands(scenario, list),
    otherInputs: (list) => addNetworkInputs(scenario, list),
    unlistedInput: (id, path) => conductInput(scenario.firms, id, path),
    outcomes: () => networkOutcomes(scenario),
    unlistedOutcome: (id) => ownerOutcome(scenario, id),
    ideas: (inputs) => networkIdeas(scenario, inputs),
    unstatedRange: (input) => unstatedRange(scenario, input),
    worthRanking: (inputs, outcome, { network }) =>
      network ? worthRanking(scenario, inputs, outcome, network) : inputs,
    answerSize: networkAnswerSize(scenario),
  }),
  program: (scenario) => ({
    otherInputs({ add, addFields }) {
      add('objective', 'Objective', ['objective', 'formula'], scenario.objective.formula);
      scenario.variables.forEach(({ name, min, max }, j) => {
        addFields(`variables.${name}`, name, ['variables', j], { min, max });
      });
      scenario.constraints?.forEach((text, i) => {
        add(`constraints.${i + 1}`, `Constraint ${i + 1}`, ['constraints', i], text);
      });
      scenario.equilibrium?.forEach(({ variable, formula }, i) => {
        add(`equilibrium.${variable}`, `Condition of ${variable}`, ['equilibrium', i, 'formula'], formula);
      });
    },
    outcomes: () => programOutcomes(scenario),
    answerSize: scenario.variables.length,
  }),
};

export function subjectOf(scenario: Scenario): Subject {
  return byKind(SUBJECTS, scenario);
}

function programOutcomes(scenario: ProgramScenario): Outcome[] {
  return [
    { id: 'objective', label: 'Objective', of: ({ objective }) => objective },
    ...scenario.variables.map(({ name }): Outcome => ({
      id: `variables.${name}`,
      label: name,
      of: ({ variables }) => variables[name],
    })),
  ];
}
