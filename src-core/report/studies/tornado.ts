import { steeringNotes } from '../../analysis/inputs/observed-inputs';
import { findMeasure } from '../../analysis/measures/measures';
import { fractionOf, inputsOf } from '../../analysis/inputs/inputs';
import { hasNoEffect, type Ranking, type Tornado, type TornadoBar } from '../../analysis/tornado/tornado';
import { outlineOf } from '../../scenario/kinds';
import type { Scenario } from '../../scenario/schema';
import { counted, inSentence } from '../../support/numerals';
import { asCaveats, notes, table, unitOf, unitsOf, type ColumnSpec } from '../blocks';
import { formatNumber } from '../number-format';
import { withUnit, type Block, type Table } from '../model';

const MOST_TORNADO_BARS = 12;
const MOST_NAMED = 8;

const LOCAL_OPTIMA =
  "The leader's plans behind these bars are the best that were found, and not all are proved the best. Part of a swing may come from the search.";

export function tornadoHeadline({ ranking, notTried }: Ranking): string {
  const top = ranking.find(({ swing }) => swing > 0);
  const among = notTried ? ` of the ${counted(ranking.length)} that were tried` : '';
  return top
    ? `The input that matters most${among} is "${top.label}", with a swing of ${inSentence(top.swing)}.`
    : `No input${among} moves this outcome.`;
}

/** Labels have commas of their own. */
function inOneLine(lead: string, labels: string[]): string[] {
  const named = labels.length > MOST_NAMED ? labels.slice(0, MOST_NAMED - 1) : labels;
  const rest = labels.length > named.length ? `; and ${counted(labels.length - named.length)} more` : '';
  return labels.length > 0 ? [`${lead}: ${named.join('; ')}${rest}.`] : [];
}

export function tornadoBlocks(scenario: Scenario, tornado: Ranking | Tornado): Block[] {
  const { outcome: id, change, base, standardError, ranking, atZero, notTried = [], hasLocalOptima } = tornado;
  const error = (): number | undefined => standardError;
  const outcome = findMeasure(scenario, id, ['outcome']);
  const unit = unitOf(outcome, unitsOf(scenario));
  const drawn = ranking.filter(({ swing }) => swing > 0).slice(0, MOST_TORNADO_BARS);
  const percent = `${formatNumber(100 * change)}%`;
  const inputs = inputsOf(scenario);
  const fractions = new Set(inputs.map((input) => input.value > 0 && fractionOf(scenario, input)));
  const rules = [
    scenario.shocks?.length
      ? ` A shock's level moves by ${percent} of its mean, or of its standard deviation if it varies around zero; its spread is that standard deviation.`
      : '',
    outlineOf(scenario).firms.some(({ count }) => count !== undefined) ? ' A count moves by whole firms.' : '',
    inputs.some(({ column, isUnranked }) => column !== undefined && !isUnranked)
      ? ' A long table moves a whole column at a time.'
      : '',
    fractions.has('conduct') ? ' Conduct rises no further than 1.' : '',
    fractions.has('weight') || fractions.has('tail') ? ' A risk weight or tail rises no further than 1.' : '',
  ].join('');
  const side = (key: 'lower' | 'higher', colour: number) => ({
    label: `Input ${percent} ${key}`,
    colours: drawn.map(() => colour),
    ranges: drawn.map((bar): [number, number] => [base, bar[key].outcome ?? base]),
  });
  const chart: Block = {
    kind: 'bars',
    id: 'tornado-chart',
    title: `What moves it most: ${outcome.label}`,
    note: `Each input moves alone, from a base of ${inSentence(base, standardError)}.${rules}`,
    isWide: true,
    x: { label: withUnit(outcome.label, unit) },
    labels: drawn.map(({ label }) => label),
    series: [side('lower', 0), side('higher', 1)],
  };
  const tableOf = (bars: TornadoBar[], further: ColumnSpec<TornadoBar>[] = []): Table =>
    table(
      'tornado',
      `Effect of each input: ${outcome.label}`,
      bars,
      [
        { key: 'input', label: 'Input', value: ({ label }) => label },
        { key: 'value', label: 'Its value', style: 'each', value: ({ value }) => value },
        { key: 'lower', label: `At ${percent} lower`, unit, value: ({ lower }) => lower.outcome, error },
        { key: 'higher', label: `At ${percent} higher`, unit, value: ({ higher }) => higher.outcome, error },
        { key: 'swing', label: 'Swing', unit, style: 'rough', value: ({ swing }) => swing, error },
        ...further,
      ],
      { note: bars.some(lacksAnswer) ? 'A dash marks a value with no answer.' : undefined },
    );
  const bounded = `A network this large takes too long to solve for every input. ${counted(notTried.length)} with less money at stake were not tried, and one of them may matter more than some that were. A parameter is always ranked.`;
  const leftOut = [
    ...(notTried.length > 0 ? [bounded] : []),
    ...inOneLine('Not tried', notTried),
    ...inOneLine(
      'No effect',
      ranking.filter(hasNoEffect).map(({ label }) => label),
    ),
    ...inOneLine('At zero, which no percentage moves', atZero),
  ];
  const listing: Table = {
    ...tableOf(ranking.filter((bar) => !hasNoEffect(bar))),
    isLong: true,
    ...('bars' in tornado && { data: tableOf(...everyBar(tornado)) }),
  };
  return [
    ...(drawn.length > 0 ? [chart] : []),
    ...notes('tornado-left-out', 'Left out', leftOut).map((block) =>
      notTried.length > 0 ? { ...block, caveats: [bounded] } : block,
    ),
    ...notes('tornado-observed', 'Away from the data', steeringNotes(scenario, inputs)),
    ...notes('tornado-local', 'Local optima', hasLocalOptima ? [LOCAL_OPTIMA] : []).map(asCaveats),
    listing,
  ];
}

function lacksAnswer({ lower, higher }: TornadoBar): boolean {
  return lower.outcome === null || higher.outcome === null;
}

/** For files: every number as the scenario states it, then the shocks' levels and spreads, each with its place in the ranking. */
function everyBar({ bars, ranking }: Tornado): [TornadoBar[], ColumnSpec<TornadoBar>[]] {
  const stated = new Set(bars.map(({ input }) => input));
  const ranked = new Map(ranking.map(({ input, label }, k) => [input, { label, rank: k + 1 }]));
  return [
    [...bars, ...ranking.filter(({ input }) => !stated.has(input))],
    [
      { key: 'rank', label: 'Rank', style: 'whole', value: ({ input }) => ranked.get(input)?.rank },
      { key: 'description', label: 'In words', value: ({ input }) => ranked.get(input)?.label },
    ],
  ];
}
