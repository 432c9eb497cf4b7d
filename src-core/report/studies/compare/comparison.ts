import type { Labelled } from '../../../analysis/compare/changes';
import type { Comparison, MarketChange, SampledChanges } from '../../../analysis/compare/compare';
import { candidatesIn, firmsIn } from '../../../outcome/entry';
import { isUnproved } from '../../../analysis/outcomes';
import { standardErrorsOf } from '../../../analysis/standard-errors';
import type { MarketOutcome } from '../../../market/result';
import { isAnswer, type Answer } from '../../../solve';
import { listed } from '../../../support/suggest';
import { notes, unitsOf, type Units } from '../../blocks';
import { withUnit, type Block } from '../../model';
import { formatNumber, INFINITE, type Value } from '../../number-format';
import { ownerChangeBlocks } from './change-by-owner';
import { attitudeSentences, movesPart } from './change-moves';
import { changeTable, difference, isClearChange, movement, type Line, type LineOf } from './change-table';
import { mergerPart } from './merger';
import { caveatsOf } from '../../sections/method';
import { networkPart } from './network-comparison';
import { rivalSentences } from './rivals';

interface Part {
  findings: string[];
  tables: Block[];
}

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
        : before.network && after.network && change?.network
          ? networkPart(
              { before: before.network, after: after.network, change, moves: change.network, sampled, lineOf },
              units,
              partId,
            )
          : programPart(before, after, lineOf, partId);
    const caveats = [
      ...(JSON.stringify(unitsOf(side.scenario)) === JSON.stringify(units)
        ? []
        : ['The two scenarios name different units, and nothing was converted.']),
      ...localCaveats([sides[0].label, before], [side.label, after]),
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
        ]).map((block) => ({
          ...block,
          caveats: [...caveats, ...new Set([before, after].filter((answer) => !isUnproved(answer)).flatMap(caveatsOf))],
        })),
        ...tables,
      ],
    };
  });
  return { blocks: parts.flatMap(({ blocks }) => blocks), finding: parts[0].finding };
}

function localCaveats(...sides: [label: string, answer: Answer][]): string[] {
  const local = sides.filter(([, answer]) => isUnproved(answer)).map(([label]) => `"${label}"`);
  return local.length > 0
    ? [
        `In ${listed(local)} the leader's plan is the best that was found, and a better one is not ruled out. Part of a change may come from the search.`,
      ]
    : [];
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
  const consumers = line('consumerSurplus', money('Consumer surplus'), (market) => market.consumerSurplus ?? INFINITE, {
    change: change.consumerSurplus,
  });
  const welfare = line(
    'welfare',
    money('Welfare'),
    ({ consumerSurplus, producerSurplus, taxRevenue }) =>
      consumerSurplus === null ? INFINITE : consumerSurplus + producerSurplus + taxRevenue,
    { change: change.welfare },
  );
  const summary = [
    price,
    line('quantity', withUnit('Total output', units.quantity), (market) => market.quantity),
    ...([before, after].some((market) => candidatesIn(market.firms).length > 0)
      ? [line('firms', 'Firms in the market', (market) => firmsIn(market.firms), { style: 'whole' })]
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
      ...ownerChangeBlocks(markets, units, id),
    ],
  };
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
