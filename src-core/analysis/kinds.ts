import { byKind, type ByKind } from '../scenario/kinds';
import type { Path } from '../support/errors';
import type { ProgramScenario, Scenario } from '../scenario/schema';
import { addAttitudes, addConducts, conductInput } from './owner-inputs';
import type { Input, InputList } from './inputs';
import { marketOutcomes } from './market-outcomes';
import type { Outcome } from './outcomes';

/** What a study can vary in a scenario beside its parameters and shocks, and what it can follow. */
interface Subject {
  /** Listed before the shocks. */
  firstInputs?: (list: InputList) => void;
  otherInputs: (list: InputList) => void;
  /** One that may be asked for by name although it is not offered. `path` is where it was asked for. */
  unlistedInput?: (id: string, path: Path) => Input | undefined;
  outcomes: () => Outcome[];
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
  }),
  network: () => ({
    otherInputs: () => undefined,
    outcomes: () => [{ id: 'price', label: 'Average price', measure: 'price', of: ({ network }) => network?.price }],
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
