import { amount, figure, notes } from '../blocks';
import { leadersIn, withoutRounding, type Outcome } from '../firms';
import type { Block, Figure } from '../model';
import { totalMove } from './moves';
import { formatNumber, formatTick, readAlike } from '../number-format';
import { leadersObjective, type Setting } from './setting';
import { whatWouldMatter, whyOnlyMeansCount } from './no-effect';

/** A difference within this many standard errors may be the sample's. */
const NOISE = 2;
/** A loss below this share of the leader's objective is not worth its digits in a sentence. */
const SLIGHT = 1e-4;

/** The one finding on what the shocks change. It waits for the figures that take further solving. */
export function uncertaintyFinding(outcome: Outcome, setting: Setting): Block[] {
  if (!setting.isUncertain || !outcome.risk) return [];
  return notes('uncertainty', 'What uncertainty does here', [sentencesOf(outcome, setting).join(' ')]);
}

function sentencesOf(outcome: Outcome, setting: Setting): string[] {
  const { onMeans, planOnMeans } = outcome;
  if (setting.method === 'penalty')
    return [
      "The penalty method does not compare this market with the one at the shocks' means. The exact method does.",
    ];
  if (onMeans && !onMeans.changesDecisions) {
    const within = outcome.standardErrors?.firms?.some(({ quantity }) => quantity)
      ? ', as far as the sample can tell'
      : '';
    const what = setting.timing === 'commit' ? 'no decision' : 'no decision made in advance, and no expected output';
    return [
      `It changes ${what}${within}: with every shock at its mean the firms would do the same.`,
      ...whyOnlyMeansCount(outcome, setting),
      whatWouldMatter(outcome, setting),
    ];
  }
  const plan = planOnMeans && planning(planOnMeans, outcome, setting);
  if (plan?.differs) return [plan.sentence];
  return [...(plan ? [plan.sentence] : []), againstTheMeans(outcome, setting)];
}

function planning(
  { move: planned, loss: found }: NonNullable<Outcome['planOnMeans']>,
  outcome: Outcome,
  setting: Setting,
): { sentence: string; differs: boolean } {
  const { move, units } = setting;
  const errors = outcome.standardErrors?.planOnMeans ?? {};
  const [chosen, chosenError] = [totalMove(outcome, move), move.errorIn(outcome)];
  const size = (value: number, error?: number): string => amount(value, units.quantity, error, [planned, chosen]);
  const loss = withoutRounding(found, outcome);
  const premise = `If it planned on the shocks' means, ${outcome.leader ?? 'the leader'} would`;
  const isSameMove =
    readAlike(planned, chosen, chosenError) || Math.abs(planned - chosen) <= NOISE * (chosenError ?? 0);
  const isNoLoss = loss <= NOISE * (errors.loss ?? 0);
  if (isSameMove && isNoLoss) return { sentence: `${premise} choose the same ${move.noun}.`, differs: false };

  const objective = leadersObjective(outcome, setting);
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
    planned === 0 && setting.market().leaders[0].mayStayOut && withoutRounding(objective.value - loss, outcome) === 0;
  const contrast =
    leadersIn(outcome).length === 0
      ? `enter and ${course} instead of staying out`
      : wouldStayOut
        ? 'stay out of the market'
        : `${course} instead of ${actual}`;
  return { sentence: `${premise} ${contrast}, ${cost}.`, differs: true };
}

function againstTheMeans(outcome: Outcome, { units }: Setting): string {
  const { onMeans, standardErrors: errors = {} } = outcome;
  if (!onMeans)
    return 'With every shock at its mean no equilibrium was found, so there is no certain market to compare this one with.';
  const change = (key: 'price' | 'quantity', name: string): string | undefined => {
    const both = [onMeans[key], outcome[key]];
    const [from, to] = both.map((value) => amount(value, units[key], errors[key], both));
    const gap = outcome[key] - onMeans[key];
    if (readAlike(onMeans[key], outcome[key], errors[key]) || Math.abs(gap) <= NOISE * (errors[key] ?? 0))
      return undefined;
    return `${gap > 0 ? 'raise' : 'lower'} ${name} from ${from} to ${to}`;
  };
  const changes = [change('price', 'the expected price'), change('quantity', 'expected output')].filter(Boolean);
  return changes.length > 0
    ? `Against the market with every shock at its mean, the shocks ${changes.join(', and ')}.`
    : "The expected price and total output are those of the market with every shock at its mean, but some firms' own choices differ.";
}

/** The figures behind the finding. */
export function onMeansBlocks(outcome: Outcome, setting: Setting): Block[] {
  const { onMeans, planOnMeans, standardErrors } = outcome;
  const { units, move } = setting;
  const figures: Figure[] = [];
  if (onMeans)
    figures.push(
      figure('price', 'Price', onMeans.price, { unit: units.price }),
      figure('quantity', 'Total output', onMeans.quantity, { unit: units.quantity }),
      figure('changesDecisions', 'The shocks change decisions', onMeans.changesDecisions ? 'yes' : 'no', {
        hint: 'Whether a choice made before the shocks, or an expected output, differs.',
      }),
    );
  if (planOnMeans) {
    const { isAdjusted, name } = leadersObjective(outcome, setting);
    figures.push(
      figure('move', `Leader's ${move.noun}`, planOnMeans.move, {
        unit: units.quantity,
        error: standardErrors?.planOnMeans?.move,
      }),
      figure('loss', 'Loss by planning on the means', withoutRounding(planOnMeans.loss, outcome), {
        unit: units.money,
        error: standardErrors?.planOnMeans?.loss,
        hint: `The ${isAdjusted ? name : 'expected profit'} that this ${move.noun} gives up in the real, uncertain market.`,
      }),
    );
  }
  return figures.length > 0
    ? [{ kind: 'figures', id: 'on-means', title: 'With every shock at its mean', figures }]
    : [];
}
