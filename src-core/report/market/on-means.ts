import { FIGURES } from '../../outcome/figures';
import { amount, figure, figureList, notes } from '../blocks';
import type { Block, Figure } from '../model';
import { NOISE } from '../sections/sampling-error';
import { totalMove } from './moves';
import { formatNumber, formatTick, readAlike } from '../number-format';
import { leadersIn, leadersObjective, withoutRounding, type MarketReading } from './reading';
import { whatWouldMatter, whyOnlyMeansCount } from './no-effect';

/** A loss below this share of the leader's objective is not worth its digits in a sentence. */
const SLIGHT = 1e-4;

/** The one finding on what the shocks change. It waits for the figures that take further solving. */
export function uncertaintyFinding(reading: MarketReading): Block[] {
  if (!reading.isUncertain || !reading.risk) return [];
  return notes('uncertainty', 'What uncertainty does here', [sentencesOf(reading).join(' ')]);
}

function sentencesOf(reading: MarketReading): string[] {
  const { onMeans, planOnMeans } = reading;
  if (reading.method === 'penalty')
    return [
      "The penalty method does not compare this market with the one at the shocks' means. The exact method does.",
    ];
  if (onMeans && !onMeans.changesDecisions) {
    const within = reading.plants.some(({ errors }) => errors.quantity) ? ', as far as the sample can tell' : '';
    const what = reading.timing === 'commit' ? 'no decision' : 'no decision made in advance, and no expected output';
    return [
      `It changes ${what}${within}: with every shock at its mean the firms would do the same.`,
      ...whyOnlyMeansCount(reading),
      whatWouldMatter(reading),
    ];
  }
  const plan = planOnMeans && planning(planOnMeans, reading);
  if (plan?.differs) return [plan.sentence];
  return [...(plan ? [plan.sentence] : []), againstTheMeans(reading)];
}

function planning(
  { move: planned, loss: found }: NonNullable<MarketReading['planOnMeans']>,
  reading: MarketReading,
): { sentence: string; differs: boolean } {
  const { move, units } = reading;
  const errors = reading.standardErrors?.planOnMeans ?? {};
  const [chosen, chosenError] = [totalMove(reading, move), move.errorIn(reading)];
  const size = (value: number, error?: number): string => amount(value, units.quantity, error, [planned, chosen]);
  const loss = withoutRounding(found, reading);
  const premise = `If it planned on the shocks' means, ${reading.leader ?? 'the leader'} would`;
  const isSameMove =
    readAlike(planned, chosen, chosenError) || Math.abs(planned - chosen) <= NOISE * (chosenError ?? 0);
  const isNoLoss = loss <= NOISE * (errors.loss ?? 0);
  if (isSameMove && isNoLoss) return { sentence: `${premise} choose the same ${move.noun}.`, differs: false };

  const objective = leadersObjective(reading);
  const kind = objective.isAdjusted ? objective.name : 'expected profit';
  const share =
    objective.value > 0
      ? ` (${formatNumber(loss / objective.value, 'percent', (errors.loss ?? 0) / objective.value)})`
      : '';
  const cost =
    loss === 0
      ? `which would cost it no ${kind}`
      : isNoLoss
        ? 'though what that would cost it is within the sampling error'
        : loss < SLIGHT * objective.value
          ? `which would cost it less than ${formatTick(SLIGHT, true)} of its ${kind}`
          : `and give up ${amount(loss, units.money, errors.loss)} of ${kind}${share}`;
  const course = move.verb.plain(planned === 0 ? 'nothing' : size(planned, errors.move));
  const actual = size(chosen, chosenError);
  const wouldStayOut =
    planned === 0 && reading.market().leaders[0].mayStayOut && withoutRounding(objective.value - loss, reading) === 0;
  const contrast =
    leadersIn(reading).length === 0
      ? `enter and ${course} instead of staying out`
      : wouldStayOut
        ? 'stay out of the market'
        : `${course} instead of ${actual}`;
  return { sentence: `${premise} ${contrast}, ${cost}.`, differs: true };
}

function againstTheMeans(reading: MarketReading): string {
  const { units, onMeans, standardErrors: errors = {} } = reading;
  if (!onMeans)
    return 'With every shock at its mean no equilibrium was found, so there is no certain market to compare this one with.';
  const change = (key: 'price' | 'quantity', name: string): string | undefined => {
    const both = [onMeans[key], reading[key]];
    const [from, to] = both.map((value) => amount(value, units[key], errors[key], both));
    const gap = reading[key] - onMeans[key];
    if (readAlike(onMeans[key], reading[key], errors[key]) || Math.abs(gap) <= NOISE * (errors[key] ?? 0))
      return undefined;
    return `${gap > 0 ? 'raise' : 'lower'} ${name} from ${from} to ${to}`;
  };
  const changes = [change('price', 'the expected price'), change('quantity', 'expected output')].filter(Boolean);
  return changes.length > 0
    ? `Against the market with every shock at its mean, the shocks ${changes.join(', and ')}.`
    : "The expected price and total output are those of the market with every shock at its mean, but some firms' own choices differ.";
}

/** The figures behind the finding. */
export function onMeansBlocks(reading: MarketReading): Block[] {
  const { onMeans, planOnMeans, standardErrors, units, move } = reading;
  const figures: Figure[] = [];
  if (onMeans)
    figures.push(
      ...(['price', 'quantity'] as const).map((key) =>
        figure(key, FIGURES.totals[key].label, onMeans[key], { unit: units[key] }),
      ),
      figure('changesDecisions', 'The shocks change decisions', onMeans.changesDecisions ? 'yes' : 'no', {
        hint: 'Whether a choice made before the shocks, or an expected output, differs.',
      }),
    );
  if (planOnMeans) {
    const { isAdjusted, name } = leadersObjective(reading);
    figures.push(
      figure('move', `Leader's ${move.noun}`, planOnMeans.move, {
        unit: units.quantity,
        error: standardErrors?.planOnMeans?.move,
      }),
      figure('loss', 'Loss by planning on the means', withoutRounding(planOnMeans.loss, reading), {
        unit: units.money,
        error: standardErrors?.planOnMeans?.loss,
        hint: `The ${isAdjusted ? name : 'expected profit'} that this ${move.noun} gives up in the real, uncertain market.`,
      }),
    );
  }
  return figures.length > 0 ? [figureList('on-means', 'With every shock at its mean', figures)] : [];
}
