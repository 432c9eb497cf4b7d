import { greatest, least, sort } from 'd3-array';
import { listed } from '../../../support/suggest';
import { LINES_KEPT } from '../../abridged';
import { amount, table, type ColumnSpec, type Units } from '../../blocks';
import type { Block } from '../../model';
import { difference, isClearChange, movement, type Line } from './change-table';
import type { Networks } from './network-comparison';

type Place = Networks['moves']['places'][number];

/** Up to this many places, the finding gives each market's welfare. */
const MOST_NAMED = 3;

function changeLine({ lineOf }: Networks, id: string, label: string, change: number | null): Line {
  return lineOf(id, { label, before: undefined, after: undefined, change });
}

/** Everyone who has a share in welfare, so that the changes add up to its own. */
export function gainLines(networks: Networks): Line[] {
  const { markets, owners, routes } = networks.moves;
  const line = (id: string, label: string, change: number | null): Line => changeLine(networks, id, label, change);
  return [
    ...markets.flatMap(({ name, consumerSurplus, taxRevenue }) => [
      line(`markets.${name}.consumerSurplus`, `Consumers in ${name}`, consumerSurplus),
      line(`markets.${name}.taxRevenue`, `Tax in ${name}`, taxRevenue),
    ]),
    ...owners.map(({ name, totalProfit }) => line(`owners.${name}.totalProfit`, name, totalProfit)),
    ...routes.flatMap(({ key, label, tariffRevenue, rentRevenue }) => [
      line(`routes.${key}.tariffRevenue`, `Tariff, ${label}`, tariffRevenue),
      line(`routes.${key}.rentRevenue`, `Rents, ${label}`, rentRevenue),
    ]),
  ];
}

export function gainSentences(gains: Line[], { money }: Units): string[] {
  const clear = gains.filter(isClearChange);
  const size = (line: Line): number => difference(line) ?? 0;
  const finite = gains.some((line) => difference(line) === null) ? 'finite ' : '';
  const parts = [
    {
      kind: 'gain',
      line: greatest(
        clear.filter((line) => size(line) > 0),
        size,
      ),
    },
    {
      kind: 'loss',
      line: least(
        clear.filter((line) => size(line) < 0),
        size,
      ),
    },
  ];
  return parts.flatMap(({ kind, line }) =>
    line
      ? `The largest ${finite}${kind} is ${amount(Math.abs(size(line)), money, line.errors?.change)}: ${line.label}.`
      : [],
  );
}

/** Each place's own welfare, which is what a tariff is judged by. Nothing where that only repeats consumer surplus. */
export function placeBlocks(
  networks: Networks,
  { money }: Units,
  id: string,
): { sentences: string[]; blocks: Block[] } {
  const { moves, sampled } = networks;
  const isMarket = new Set(moves.markets.map(({ name }) => name));
  const markets = moves.places.filter(({ name }) => isMarket.has(name));
  const hasOthers = markets.some(({ producerSurplus, publicRevenue }) => producerSurplus !== 0 || publicRevenue !== 0);
  if (moves.places.length < 2 || !hasOthers) return { sentences: [], blocks: [] };
  const column = (key: Exclude<keyof Place, 'name'>, label: string): ColumnSpec<Place> => ({
    key,
    label,
    unit: money,
    value: (place) => changeLine(networks, `places.${place.name}.${key}`, '', place[key]).change,
    error: ({ name }) =>
      Object.hasOwn(sampled, `places.${name}.${key}`) ? sampled[`places.${name}.${key}`].standardError : undefined,
  });
  const rows =
    moves.places.length > LINES_KEPT
      ? sort(moves.places, ({ welfare }) => -Math.abs(welfare ?? Number.MAX_VALUE))
      : moves.places;
  const words = markets.map(({ name, welfare }, k) =>
    movement(
      `${k === 0 ? 'Welfare ' : ''}in ${name}${k === 0 ? '' : ' it'}`,
      changeLine(networks, `places.${name}.welfare`, name, welfare),
      money,
    ),
  );
  return {
    sentences: markets.length <= MOST_NAMED ? [`${listed(words)}.`] : [],
    blocks: [
      table(
        `${id}-places`,
        'Gains by place',
        rows,
        [
          { key: 'place', label: 'Place', value: ({ name }) => name },
          column('consumerSurplus', 'Consumers'),
          column('producerSurplus', 'Plants there'),
          column('publicRevenue', 'Taxes and tariffs'),
          column('welfare', 'Together'),
        ],
        { note: 'A tariff goes to the place where its route ends. Rents belong to no place.' },
      ),
    ],
  };
}
