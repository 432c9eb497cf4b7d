import { byKind, type ByKind } from '../scenario/kinds';
import type { MarketScenario, ProgramScenario, Scenario } from '../scenario/schema';
import type { InputList } from './inputs';
import type { Outcome } from './outcomes';

/** What a study can vary in a scenario beside its parameters and shocks, and what it can follow. */
interface Subject {
  /** Listed before the shocks. */
  firstInputs?: (list: InputList) => void;
  otherInputs: (list: InputList) => void;
  outcomes: () => Outcome[];
}

const SUBJECTS: ByKind<Subject> = {
  market: (scenario) => ({
    firstInputs: ({ addFields }) => addFields('demand', 'Demand', ['demand'], scenario.demand),
    otherInputs({ addFields }) {
      addFields('tax', 'Tax', ['tax'], { perUnit: 0, adValorem: 0, ...scenario.tax });
      scenario.firms.forEach(({ name, cost, capacity, count }, i) => {
        addFields(`firms.${name}.cost`, name, ['firms', i, 'cost'], cost);
        addFields(`firms.${name}`, name, ['firms', i], { capacity, count });
      });
    },
    outcomes: () => marketOutcomes(scenario),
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

function marketOutcomes(scenario: MarketScenario): Outcome[] {
  const leaderProfit: Outcome = {
    id: 'objective',
    label: "Leader's profit",
    measure: 'money',
    of: ({ objective }) => objective,
  };
  return [
    { id: 'price', label: 'Price', measure: 'price', of: ({ market }) => market?.price },
    { id: 'quantity', label: 'Total output', measure: 'quantity', of: ({ market }) => market?.quantity },
    ...(scenario.firms.some(({ role }) => role === 'leader') ? [leaderProfit] : []),
    { id: 'hhi', label: 'HHI', of: ({ market }) => market?.hhi },
    { id: 'consumerSurplus', label: 'Consumer surplus', measure: 'money', of: ({ market }) => market?.consumerSurplus },
    { id: 'producerSurplus', label: 'Producer surplus', measure: 'money', of: ({ market }) => market?.producerSurplus },
    { id: 'taxRevenue', label: 'Tax revenue', measure: 'money', of: ({ market }) => market?.taxRevenue },
    ...scenario.firms.flatMap(({ name }, row): Outcome[] => [
      {
        id: `firms.${name}.quantity`,
        label: `Output of ${name}`,
        measure: 'quantity',
        of: ({ market }) => market?.firms[row].quantity,
      },
      {
        id: `firms.${name}.profit`,
        label: `Profit of ${name}`,
        measure: 'money',
        of: ({ market }) => market?.firms[row].profit,
      },
    ]),
  ];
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
