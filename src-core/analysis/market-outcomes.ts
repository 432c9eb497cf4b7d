import { producing, type OwnerOutcome } from '../market/result';
import type { MarketScenario } from '../scenario/schema';
import type { Answer } from '../solve';
import { sum } from '../support/numbers';
import { behavioursOf } from './edits/behaviour';
import { buildersIn } from './edits/building';
import { candidatesIn, firmsIn } from '../outcome/entry';
import type { Outcome } from './outcomes';
import { ownerName } from '../scenario/resolve-owners';

const LEADERS_PROFIT: Outcome = {
  id: 'objective',
  label: "Leader's profit",
  measure: 'money',
  of: ({ objective }) => objective,
};

/** Under the same name, so that a saved study outlives the arrival of a second leader. */
const JOINT_PROFIT: Outcome = {
  ...LEADERS_PROFIT,
  label: "Leaders' profit",
  of: ({ market }) => market && sum(market.owners.filter(({ role }) => role === 'leader').map(({ profit }) => profit)),
};

const ENTRANTS: Outcome = {
  id: 'entered',
  label: 'Number of entrants',
  of: ({ market }) => market && firmsIn(candidatesIn(market.firms)),
};

function entryOf(name: string, row: number): Outcome {
  return {
    id: `firms.${name}.entered`,
    label: `Entry of ${name}`,
    of: ({ market }) => market && producing(market.firms[row]),
  };
}

/** What leaders choose first where that is no output. */
function moveOutcomes({ firms, timing }: MarketScenario): Outcome[] {
  return buildersIn(firms).flatMap(({ owner, rows, built }): Outcome[] => {
    if (timing === 'forward-first')
      return [
        {
          id: `owners.${owner}.forward`,
          label: `Forward sale of ${owner}`,
          measure: 'quantity',
          move: { title: 'Forward sales', name: owner, row: rows[0] },
          of: (answer) => ownerIn(answer, owner)?.forward,
        },
      ];
    if (timing !== 'capacity-first' || built === undefined) return [];
    const { name } = firms[built];
    return [
      {
        id: `firms.${name}.capacity`,
        label: `Capacity built at ${name}`,
        measure: 'quantity',
        move: { title: 'Capacity built', name, row: built },
        of: ({ market }) => market?.firms[built].capacity,
      },
      {
        id: `firms.${name}.chanceFull`,
        label: `Chance that ${name} is full`,
        style: 'percent',
        of: ({ market }) => market?.firms[built].built?.chanceFull,
      },
    ];
  });
}

function riskAdjustedProfitOf(owner: string): Outcome {
  return {
    id: `owners.${owner}.riskAdjustedProfit`,
    label: `Risk-adjusted profit of ${owner}`,
    measure: 'money',
    of: (answer) => ownerIn(answer, owner)?.riskAdjustedProfit,
  };
}

function ownerIn({ market }: Answer, owner: string): OwnerOutcome | undefined {
  return market?.owners.find(({ name }) => name === owner);
}

export function marketOutcomes(scenario: MarketScenario): Outcome[] {
  const behaviours = behavioursOf(scenario.firms);
  const leaders = [...behaviours.values()].filter(({ role }) => role === 'leader').length;
  const isCandidate = scenario.firms.map((firm) => behaviours.get(ownerName(firm))?.mayStayOut === true);
  return [
    { id: 'price', label: 'Price', measure: 'price', of: ({ market }) => market?.price },
    { id: 'quantity', label: 'Total output', measure: 'quantity', of: ({ market }) => market?.quantity },
    ...(leaders > 0 ? [leaders > 1 ? JOINT_PROFIT : LEADERS_PROFIT] : []),
    ...moveOutcomes(scenario),
    ...(isCandidate.includes(true) ? [ENTRANTS] : []),
    { id: 'hhi', label: 'HHI', style: 'whole', of: ({ market }) => market?.hhi },
    { id: 'consumerSurplus', label: 'Consumer surplus', measure: 'money', of: ({ market }) => market?.consumerSurplus },
    { id: 'producerSurplus', label: 'Producer surplus', measure: 'money', of: ({ market }) => market?.producerSurplus },
    { id: 'taxRevenue', label: 'Tax revenue', measure: 'money', of: ({ market }) => market?.taxRevenue },
    ...[...behaviours].flatMap(([owner, { risk }]) => (risk ? [riskAdjustedProfitOf(owner)] : [])),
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
      ...(isCandidate[row] ? [entryOf(name, row)] : []),
    ]),
  ];
}
