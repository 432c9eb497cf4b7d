import type { Labelled } from '../../analysis/changes';
import type { Comparison, MarketChange, SampledChanges } from '../../analysis/compare';
import { firmLines } from '../../analysis/differences';
import { candidatesIn, firmsInMarket } from '../../analysis/entry';
import { standardErrorsOf } from '../../analysis/standard-errors';
import type { MarketOutcome } from '../../market/result';
import { isAnswer, type Answer } from '../../solve';
import { notes, unitsOf, type Units } from '../blocks';
import { withUnit, type Block } from '../model';
import { formatNumber, type Value } from '../number-format';
import { withChangesBrief } from './change-by-owner';
import { attitudeSentences, movesPart } from './change-moves';
import { changeTable, difference, isClearChange, movement, type Line, type LineOf } from './change-table';
import { mergerPart } from './merger';
import { caveatsOf } from './method';
import { rivalSentences } from './rivals';

interface Part {
  findings: string[];
  tables: Block[];
}

const MOST_BARS = 14;

/** Before, after and change for each scenario against the first. */
export function comparisonBlocks(
  sides: Labelled[],
  { results, changes, sampledChanges }: Comparison,
  id: string,
  title?: string,
): { blocks: Block[]; finding: string } {
  const units = unitsOf(sides[0].scenario);
  const parts = sides.slice(1).map((side, k) => {
    const [before, after] = [results[0], results[k + 1]];
    const partId = sides.length > 2 ? `${id}-${k + 1}` : id;
    const heading = title ?? `${side.label}, against ${sides[0].label}`;
    if (!isAnswer(before) || !isAnswer(after)) {
      const failures = [before, after].flatMap((result, i) =>
        isAnswer(result)
          ? []
          : [`${i === 0 ? sides[0].label : side.label} has no answer (${result.status}). ${result.message}`],
      );
      return {
        finding: failures[0],
        blocks: notes(`${partId}-finding`, heading, failures).map((block) => ({ ...block, caveats: failures })),
      };
    }
    const change = changes[k];
    const sampled = sampledChanges?.[k] ?? {};
    const lineOf = lineMaker(before, after, sampled);
    const { findings, tables } =
      before.market && after.market && change
        ? marketPart({ before: before.market, after: after.market, change, sampled, lineOf }, units, partId)
        : programPart(before, after, lineOf, partId);
    const caveats = [
      ...(JSON.stringify(unitsOf(side.scenario)) === JSON.stringify(units)
        ? []
        : ['The two scenarios name different units, and nothing was converted.']),
      ...new Set([
        ...before.warnings.map((warning) =>
          after.warnings.includes(warning) ? warning : `${sides[0].label}: ${warning}`,
        ),
        ...after.warnings.map((warning) => (before.warnings.includes(warning) ? warning : `${side.label}: ${warning}`)),
      ]),
    ];
    return {
      finding: findings[0],
      blocks: [
        ...notes(`${partId}-finding`, heading, [
          ...findings,
          ...attitudeSentences(sides[0].scenario, side.scenario),
          ...caveats,
        ]).map((block) => ({ ...block, caveats: [...caveats, ...new Set([before, after].flatMap(caveatsOf))] })),
        ...tables,
      ],
    };
  });
  return { blocks: parts.flatMap(({ blocks }) => blocks), finding: parts[0].finding };
}

function lineMaker(before: Answer, after: Answer, sampled: SampledChanges): LineOf {
  const [was, is] = [before, after].map(standardErrorsOf);
  return (id, line) => {
    if (!Object.hasOwn(sampled, id)) return line;
    const { change, standardError } = sampled[id];
    return { ...line, change, errors: { before: was.get(id), after: is.get(id), change: standardError } };
  };
}

interface Markets {
  before: MarketOutcome;
  after: MarketOutcome;
  change: MarketChange;
  sampled: SampledChanges;
  lineOf: LineOf;
}

function marketPart(markets: Markets, units: Units, id: string): Part {
  const { before, after, change, sampled, lineOf } = markets;
  const line = (key: string, label: string, of: (market: MarketOutcome) => Value, extra: Partial<Line> = {}): Line =>
    lineOf(key, { label, before: of(before), after: of(after), ...extra });
  const money = (label: string): string => withUnit(label, units.money);
  const price = line('price', withUnit('Price', units.price), (market) => market.price);
  const hhi = line('hhi', 'HHI', (market) => market.hhi, {
    style: 'whole',
    ...((before.hhi === null || after.hhi === null) && { change: null }),
  });
  const consumers = line(
    'consumerSurplus',
    money('Consumer surplus'),
    (market) => market.consumerSurplus ?? 'infinite',
    {
      change: change.consumerSurplus,
    },
  );
  const welfare = line(
    'welfare',
    money('Welfare'),
    ({ consumerSurplus, producerSurplus, taxRevenue }) =>
      consumerSurplus === null ? 'infinite' : consumerSurplus + producerSurplus + taxRevenue,
    { change: change.welfare },
  );
  const summary = [
    price,
    line('quantity', withUnit('Total output', units.quantity), (market) => market.quantity),
    ...([before, after].some((market) => candidatesIn(market).length > 0)
      ? [line('firms', 'Firms in the market', firmsInMarket, { style: 'whole' })]
      : []),
    hhi,
    consumers,
    line('producerSurplus', money('Producer surplus'), (market) => market.producerSurplus),
    ...(before.taxRevenue !== 0 || after.taxRevenue !== 0
      ? [line('taxRevenue', money('Tax revenue'), (market) => market.taxRevenue)]
      : []),
    welfare,
  ];

  const { hhiAtOldShares, compensatingSaving = null, whyNoSaving } = change;
  const merger =
    hhiAtOldShares === undefined
      ? undefined
      : mergerPart({ hhiAtOldShares, compensatingSaving, whyNoSaving }, difference(hhi), sampled, id);
  const moves = movesPart(before, after, lineOf, units, id);
  const relative =
    isClearChange(price) && before.price > 0
      ? ` (${formatNumber(Math.abs(difference(price) ?? 0) / before.price, 'percent', (price.errors?.change ?? 0) / before.price)})`
      : '';
  return {
    findings: [
      `${movement('The price', price, units.price)}${relative}, ${movement('consumer surplus', consumers, units.money)} and ${movement('welfare', welfare, units.money)}.`,
      ...moves.sentences,
      ...(merger?.sentences ?? []),
      ...rivalSentences(before, after),
    ],
    tables: [
      {
        ...changeTable(`${id}-market`, 'The market', 'Figure', summary, undefined, true),
        note: 'Welfare is consumer surplus, producer surplus and tax revenue together.',
      },
      ...(merger ? [merger.block] : []),
      ...moves.tables,
      ...firmBlocks(markets, units, id),
    ],
  };
}

function firmBlocks({ before, after, lineOf }: Markets, units: Units, id: string): Block[] {
  const byFirm = (measure: 'quantity' | 'profit'): Line[] =>
    firmLines(before, after, measure).map((firm) =>
      lineOf(firm.id, {
        label: firm.isOwner ? `${firm.name}, together` : firm.name,
        before: firm.before,
        after: firm.after,
      }),
    );
  const colours = firmLines(before, after, 'quantity').flatMap(({ isOwner }, row) => (isOwner ? [] : [row]));
  const chart = (measure: 'quantity' | 'profit', title: string, unit: string | undefined): Block => {
    const all = byFirm(measure)
      .slice(0, colours.length)
      .map((firm, colour) => ({ label: firm.label, colour, moved: difference(firm) ?? 0 }));
    const shown =
      all.length <= MOST_BARS ? all : all.sort((a, b) => Math.abs(b.moved) - Math.abs(a.moved)).slice(0, MOST_BARS);
    return {
      kind: 'bars',
      id: `${id}-${measure}-chart`,
      title: all.length > MOST_BARS ? `${title}: the largest` : title,
      x: { label: withUnit(title, unit) },
      labels: shown.map(({ label }) => label),
      series: [{ colours: shown.map(({ colour }) => colour), ranges: shown.map(({ moved }) => [0, moved]) }],
    };
  };
  const owners = new Map([...before.firms, ...after.firms].map(({ name, owner }) => [name, owner]));
  const listing = (measure: 'quantity' | 'profit', key: string, title: string, unit: string | undefined): Block => {
    const lines = byFirm(measure);
    const plants = lines
      .slice(0, colours.length)
      .map((line) => ({ owner: owners.get(line.label) ?? line.label, line }));
    return withChangesBrief({ ...changeTable(key, title, 'Firm', lines, unit), colours }, plants, unit);
  };
  return [
    chart('quantity', 'Change in output', units.quantity),
    chart('profit', 'Change in profit', units.money),
    listing('quantity', `${id}-outputs`, 'Outputs', units.quantity),
    listing('profit', `${id}-profits`, 'Expected profits', units.money),
  ];
}

function programPart(before: Answer, after: Answer, lineOf: LineOf, id: string): Part {
  const objective = lineOf('objective', { label: 'Objective', before: before.objective, after: after.objective });
  const [was, is] = [before, after].map(({ variables }) => new Map(Object.entries(variables)));
  const variables = [...new Set([...was.keys(), ...is.keys()])].map((name) =>
    lineOf(`variables.${name}`, { label: name, before: was.get(name), after: is.get(name) }),
  );
  return {
    findings: [`${movement('The objective', objective, undefined)}.`],
    tables: [
      changeTable(`${id}-variables`, 'Objective and variables', 'Figure', [objective, ...variables], undefined, true),
    ],
  };
}
