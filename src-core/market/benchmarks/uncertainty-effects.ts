import type { Firm } from '../../economics/firm';
import { ownerFrom } from '../../outcome/assemble';
import { unlessUndefined } from '../../sampling/estimate';
import { meansSample } from '../../sampling/quadrature';
import { difference, tidied } from '../../support/numbers';
import { checkedFirstStage, type Equilibrium } from '../equilibrium';
import { observersOf, riskAverseFirms, withNeutral } from '../model';
import type { MarketOutcome, UncertaintyEffects } from '../result';
import { marketTask, type MarketTask } from '../task';

/** With more risk-averse firms than this, they are made neutral all at once and not one by one. */
const MOST_ONE_BY_ONE = 6;
/** Decisions are the same within this share of total output, and this many standard errors. */
const SAME = { exact: 1e-7, unmeasured: 1e-3, standardErrors: 4 };
/** A loss below this share of the leader's turnover is rounding. */
const NO_LOSS = 1e-11;

/** The market again with every shock at its mean, and with its risk-averse firms neutral. `isExact` says that no sample was drawn. */
export function effectsOf(
  task: MarketTask,
  equilibrium: Equilibrium,
  outcome: MarketOutcome,
  isExact: boolean,
): UncertaintyEffects {
  const { sample, market } = equilibrium.economy.sampled;
  const onMeans = sample.size === 1 ? equilibrium : unlessUndefined(() => task.solve(meansSample(task.shocks)));
  const there = onMeans && unlessUndefined(() => task.outcomeOf(onMeans));
  const planOnMeans = onMeans && planOnMeansOf(equilibrium, onMeans);
  const caution = sample.size > 1 ? cautionOf(equilibrium, outcome) : undefined;
  const isUncertain = task.shocks.used.some(
    (shock) => market.uncertainty.distributions[shock].min < market.uncertainty.distributions[shock].max,
  );
  const errors = outcome.standardErrors?.firms?.map(({ quantity = 0 }) => quantity);
  const slack = errors
    ? SAME.exact * outcome.quantity + SAME.standardErrors * errors.reduce((a, b) => Math.max(a, b))
    : SAME[isExact ? 'exact' : 'unmeasured'] * outcome.quantity;
  const differs = (a: number, b: number): boolean => Math.abs(a - b) > slack;
  return {
    ...(planOnMeans && { planOnMeans }),
    ...(isUncertain &&
      onMeans &&
      there && {
        onMeans: {
          price: there.price,
          quantity: there.quantity,
          changesDecisions:
            equilibrium.moves.some((move, leader) => differs(move, onMeans.moves.at(leader) ?? move)) ||
            outcome.firms.some(
              ({ quantity, entered }, row) =>
                differs(quantity, there.firms[row].quantity) || entered !== there.firms[row].entered,
            ),
        },
      }),
    ...(caution && { caution }),
  };
}

function planOnMeansOf(equilibrium: Equilibrium, onMeans: Equilibrium): UncertaintyEffects['planOnMeans'] {
  const { economy, bestResponses, firstStage } = equilibrium;
  if (bestResponses.length !== 1 || firstStage.game.economy.market.timing === 'all-observe') return undefined;
  const [move] = onMeans.moves;
  if (onMeans === equilibrium) return { move: tidied(move), loss: 0 };
  const [{ point }] = bestResponses;
  const game = checkedFirstStage(equilibrium).continuationAt(move)?.game;
  const turn = { leader: 0, moves: [0], range: { low: move, high: move } };
  const planned = onMeans.economy.leaders[0].copies === 0 ? 0 : game && game.profitCurves(turn)[0].at(move).value;
  if (planned === undefined || !Number.isFinite(planned)) return undefined;
  const loss = (economy.leaders[0].copies === 0 ? 0 : point.value) - planned;
  return { move: tidied(move), loss: loss > NO_LOSS * point.scale ? tidied(loss) : 0 };
}

function cautionOf({ economy: { sampled } }: Equilibrium, outcome: MarketOutcome): UncertaintyEffects['caution'] {
  const { market, sample } = sampled;
  const observers = new Set(observersOf(market));
  const movesFirst = (firm: Firm): boolean => market.timing !== 'all-observe' && market.leaders.includes(firm);
  const riskAverse = riskAverseFirms(market).filter(
    (firm) => firm.mayStayOut || movesFirst(firm) || !observers.has(firm),
  );
  const allAtOnce = riskAverse.length > MOST_ONE_BY_ONE;
  const firms = (allAtOnce ? [riskAverse] : riskAverse.map((firm) => [firm])).flatMap((group) => {
    const task = marketTask(withNeutral(market, group));
    const there = unlessUndefined(() => task.outcomeOf(task.solve(sample)));
    if (!there) return [];
    return group.map((firm) => {
      const [own, neutral] = [outcome, there].map(({ firms: rows, quantity }) => ownerFrom(firm, rows, quantity));
      const profitGivenUp = tidied(difference(neutral.profit, own.profit));
      return { name: firm.name, quantityIfNeutral: neutral.quantity, profitIfNeutral: neutral.profit, profitGivenUp };
    });
  });
  return firms.length > 0 ? { firms, allAtOnce } : undefined;
}
