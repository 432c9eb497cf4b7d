import type { Cost } from '../../economics/cost';
import { priceOf } from '../../economics/demand';
import { nodesOf, type Expr } from '../../formula/graph';
import { firmsOf, type Market } from '../../market/model';
import type { PlantRow } from '../../outcome/outcome';
import { listed } from '../../support/suggest';
import { builtPlants } from './moves';
import { choosesBeforeShocks, type MarketReading } from './reading';

function marginOf(cost: Cost): Expr[] {
  return cost.form === 'formula' ? [cost.total] : [cost.marginal, cost.slope];
}

/** All that an output depends on. */
function marginsOf({ graph, demand, plants }: Market): Expr[] {
  return [
    priceOf(graph, demand),
    ...plants.flatMap(({ cost, availability }) => [...marginOf(cost), ...(availability ? [availability] : [])]),
  ];
}

/** Then the mean of each is its value at the shocks' means. */
function areLinearInShocks(formulas: Expr[]): boolean {
  return nodesOf(formulas, ({ random }) => random).every(
    ({ random, op, args }) =>
      !random || op === 'shock' || op === 'sum' || (op === 'product' && !args.every((factor) => factor.random)),
  );
}

function hasFixedSlopes({ demand, plants }: Market): boolean {
  return (
    demand.form === 'linear' &&
    !demand.slope.random &&
    plants.every(({ cost }) => cost.form === 'quadratic' && !cost.slope.random)
  );
}

function hitsBoundsSometimes({ plants }: MarketReading): boolean {
  return plants.some(({ state }) => state === 'sometimes-idle' || state === 'sometimes-at-capacity');
}

/** Why the shocks change no decision. Each reason is checked on the market. */
export function whyOnlyMeansCount(reading: MarketReading): string[] {
  const { market, timing, attitudes } = reading;
  const margins = marginsOf(market());
  if (!margins.some(({ random }) => random)) return ['The shocks reach only fixed costs, on which no output depends.'];
  if (reading.quantity === 0) return ['Nobody produces either way.'];
  const isLinear = areLinearInShocks(margins);
  if (timing === 'commit' && attitudes.size === 0)
    return [
      `All commit before the shocks and are neutral to risk, so only expected demand and costs count${isLinear ? ', and those are linear in the shocks' : ''}.`,
    ];
  const isPinned = ({ state }: PlantRow): boolean => state === 'idle' || state === 'at-capacity';
  if (timing === 'commit') {
    const names = [...attitudes.keys()];
    const [mind, are] = names.length > 1 ? ['mind', 'are'] : ['minds', 'is'];
    return reading.plants.every((firm) => !attitudes.has(firm.owner) || isPinned(firm))
      ? [
          `Only ${listed(names)} ${mind} risk, and ${are} idle, out or at capacity either way. For a neutral firm only expected demand and costs count.`,
        ]
      : [`${listed(names)} ${mind} risk, but not so as to choose another output.`];
  }
  const built = builtPlants(reading);
  if (built.length === 0 && reading.plants.every(isPinned))
    return ['Every plant is idle or at capacity whatever the shocks.'];
  const onlyShift = isLinear && hasFixedSlopes(market()) && !hitsBoundsSometimes(reading);
  return [
    onlyShift
      ? 'The shocks only shift straight lines, and no plant is full or idle in only some states, so the replies to them average out.'
      : "The firms' replies to good and bad states average out.",
    ...(built.length > 0 && built.every(isPinned)
      ? [
          built.some(({ capacity }) => capacity)
            ? 'All that is built runs in every state.'
            : 'Nothing is built either way.',
        ]
      : []),
    ...(attitudes.size === 0 && timing !== 'all-observe' && reading.leaders.length > 0
      ? ['No leader minds risk.']
      : []),
  ];
}

/** Only settings that the market does not have already. */
export function whatWouldMatter(reading: MarketReading): string {
  const { market, timing, attitudes } = reading;
  const found = market();
  if (!marginsOf(found).some(({ random }) => random))
    return 'It can matter once a shock enters demand, a marginal cost or a capacity.';
  const early = firmsOf(found).filter((firm) => choosesBeforeShocks(found, firm));
  const settings: string[] = [];
  if (early.some(({ name }) => !attitudes.has(name)))
    settings.push(
      `${timing === 'commit' ? 'a firm' : 'a firm that chooses in advance'} is averse to risk ("Attitudes to risk")`,
    );
  else if (early.length > 0) settings.push('the attitudes to risk are stronger');
  if (timing === 'commit')
    settings.push('firms see the shocks first ("Order of play") and are at capacity in only some states');
  else if (!hitsBoundsSometimes(reading)) settings.push('a plant is full or idle in only some states');
  if (timing !== 'capacity-first') settings.push('a leader builds capacity first');
  const last = settings.pop() ?? 'the shocks are wider';
  return `It can matter if ${settings.map((words) => `${words}, `).join('if ')}${settings.length > 0 ? 'or if ' : ''}${last}.`;
}
