import { ownerName } from '../../scenario/resolve-owners';
import type { FirmSpec, MarketScenario } from '../../scenario/schema';
import type { Path } from '../../support/errors';
import { dearestCost, inputAt, levelOf, type Idea, type Ideas } from './ideas';
import type { Input } from '../inputs/inputs';

export function marketIdeas(market: MarketScenario, inputs: Input[]): Ideas {
  const { firms, demand } = market;
  const at = (...path: Path): Input | undefined => inputAt(market, inputs, path);
  const forFirst = (suits: (firm: FirmSpec) => boolean, idea: (firm: FirmSpec, row: number) => Idea): Idea[] => {
    const row = firms.findIndex(suits);
    return row < 0 ? [] : [idea(firms[row], row)];
  };
  const special = [
    ...forFirst(
      ({ capacityCost }) => capacityCost !== undefined,
      ({ name }, row) => ({
        question: `How much is built at ${name} as capacity gets dearer?`,
        input: at('firms', row, 'capacityCost'),
        outcomes: [`firms.${name}.capacity`],
      }),
    ),
    ...forFirst(
      ({ mayStayOut }) => mayStayOut === true,
      ({ name }, row) => ({
        question: `At what fixed cost does ${name} stay out?`,
        input: at('firms', row, 'cost', 'fixed'),
      }),
    ),
    ...forFirst(
      ({ risk }) => risk !== undefined,
      (firm, row) => ({
        question: `What does caution change for ${ownerName(firm)}?`,
        input: at('firms', row, 'risk', firm.risk?.measure === 'cvar' ? 'weight' : 'aversion'),
        outcomes: [`owners.${ownerName(firm)}.forward`, `firms.${firm.name}.capacity`, `firms.${firm.name}.quantity`],
      }),
    ),
    ...forFirst(
      ({ count }) => count !== undefined,
      ({ name }, row) => ({
        question: `What if there were more firms like ${name}, or fewer?`,
        input: at('firms', row, 'count'),
      }),
    ),
  ];
  const dearest = dearestCost(market, firms);
  const usual = [
    ...forFirst(
      // The cost of a plant that runs full moves nothing but its own profit.
      ({ role, capacity }) => role !== 'leader' && capacity === undefined,
      ({ name }, row) => ({
        question: `What if ${name} had lower costs, or higher?`,
        input: at('firms', row, 'cost', 'marginal'),
        outcomes: firms.some(({ role }) => role === 'leader') ? ['objective'] : [],
      }),
    ),
    { question: 'What if demand were weaker, or stronger?', input: at('demand', levelOf(demand)) },
    {
      question: 'How much of a tax is passed on to the price?',
      input: at('tax', 'perUnit') ?? inputs.find(({ id }) => id === (dearest > 0 ? 'tax.perUnit' : 'tax.adValorem')),
      range: at('tax', 'perUnit') || dearest === 0 ? {} : { to: Number((dearest / 2).toPrecision(1)) },
    },
  ];
  return { special: special.filter(({ input }) => input), usual };
}
