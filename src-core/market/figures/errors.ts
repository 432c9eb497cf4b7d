import { rowWalk, type Walk } from '../../outcome/errors';
import { FIGURES, phraseOf, sizesOf } from '../../outcome/figures';
import { quoted } from '../../support/suggest';
import type {
  Benchmark,
  EffectErrors,
  MarketOutcome,
  RegimeErrors,
  UncertaintyEffects,
  Welfare,
  WelfareErrors,
} from '../result';

type Effects = UncertaintyEffects & Pick<MarketOutcome, 'entry'>;

/** A benchmark that one sample lacks keeps its places among the figures. */
const NO_REGIME = {
  ...{ price: null, quantity: null, hhi: null, leaderProfit: null },
  ...{ consumerSurplus: null, producerSurplus: null, taxRevenue: null, deadweightLoss: null },
};
const NO_CARBON = { emissions: null, carbonPrice: null, carbonRevenue: null, carbonDamage: null };

export function welfareWalk(welfare: Welfare, outcome: MarketOutcome): Walk<WelfareErrors> {
  const { deadweightLoss, firstMoverValue, benchmarks } = welfare;
  const [sizes, phrase] = [sizesOf(outcome), phraseOf('totals', '')];
  const lacking = outcome.emissions === undefined ? NO_REGIME : { ...NO_REGIME, ...NO_CARBON };
  return (errorOf) => {
    const under = (name: string, found: Benchmark): RegimeErrors => {
      const regime = 'unavailable' in found ? lacking : found;
      return rowWalk(FIGURES.totals, regime, sizes, (figure) => `${phrase(figure)} under ${name}`)(errorOf);
    };
    return {
      ...rowWalk(FIGURES.totals, { deadweightLoss, firstMoverValue }, sizes, phrase)(errorOf),
      benchmarks: {
        cournot: under('Cournot', benchmarks.cournot),
        competition: under('perfect competition', benchmarks.competition),
        cartel: under('a cartel', benchmarks.cartel),
      },
    };
  };
}

/** `shown` says which figures there are, so that another sample's fall into the same places. */
export function effectsWalk(effects: Effects, shown: Effects, outcome: MarketOutcome): Walk<EffectErrors> {
  const [money, output] = [sizesOf(outcome).spending, outcome.quantity];
  return (errorOf) => ({
    ...(shown.planOnMeans && {
      planOnMeans: { loss: errorOf('the loss from planning on the means', effects.planOnMeans?.loss, money) },
    }),
    ...(shown.caution && {
      caution: shown.caution.firms.map(({ name }) => {
        const [own, label] = [
          effects.caution?.firms.find((firm) => firm.name === name),
          `what caution costs ${quoted(name)}`,
        ];
        return {
          name,
          quantityIfNeutral: errorOf(label, own?.quantityIfNeutral, output),
          profitIfNeutral: errorOf(label, own?.profitIfNeutral, money),
          profitGivenUp: errorOf(label, own?.profitGivenUp, money),
        };
      }),
    }),
    ...(shown.entry?.regime && {
      entry: {
        limitOutput: errorOf(
          'the limit output',
          shown.entry.limitOutput === null ? null : effects.entry?.limitOutput,
          output,
        ),
        costOfDeterrence: errorOf(
          'the cost of deterrence',
          shown.entry.costOfDeterrence === undefined ? null : (effects.entry?.costOfDeterrence ?? 0),
          money,
        ),
      },
    }),
  });
}
