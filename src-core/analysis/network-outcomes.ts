import type { NetworkOutcome } from '../network/result';
import { rowsByOwner } from '../scenario/resolve-owners';
import type { NetworkScenario } from '../scenario/schema';
import { outcomeOf } from './outcome-of';
import type { Outcome } from './outcomes';
import { routeNames } from '../outcome/route-names';

/** Owners times markets up to which each one's sales in each are listed. */
const MOST_LISTED_SALES = 2000;

const TOTALS = [
  ['welfare', 'Welfare'],
  ['consumerSurplus', 'Consumer surplus'],
  ['producerSurplus', 'Producer surplus'],
  ['taxRevenue', 'Tax revenue'],
  ['tariffRevenue', 'Tariff revenue'],
  ['rentRevenue', 'Rents on full routes'],
  ['transportCost', 'Transport costs'],
] as const;

function outcome(
  id: string,
  label: string,
  measure: Outcome['measure'],
  of: (network: NetworkOutcome) => number | null,
  extra: Pick<Outcome, 'about' | 'family'> = {},
): Outcome {
  return { id, label, measure, of: ({ network }) => network && of(network), ...extra };
}

function ofMarket(name: string, k: number): Outcome[] {
  const about = { market: k };
  const own = (
    key: 'quantity' | 'consumerSurplus' | 'hhi' | 'taxRevenue',
    label: string,
    measure?: Outcome['measure'],
  ) => outcome(`markets.${name}.${key}`, `${label} in ${name}`, measure, ({ markets }) => markets[k][key], { about });
  return [
    outcome(`markets.${name}.price`, `Price in ${name}`, 'price', ({ markets }) => markets[k].price, {
      about,
      family: { id: 'prices', title: 'Prices by market', valueLabel: 'Price', name },
    }),
    own('quantity', 'Sales', 'quantity'),
    own('consumerSurplus', 'Consumer surplus', 'money'),
    outcome(
      `markets.${name}.welfare`,
      `Welfare in ${name}`,
      'money',
      (network) => outcomeOf({ network })?.markets[k].welfare ?? null,
      { about },
    ),
    own('hhi', 'HHI'),
    own('taxRevenue', 'Tax revenue', 'money'),
  ];
}

function ofSeller(list: 'firms' | 'owners', name: string, k: number, rows: number[], suffix = ''): Outcome[] {
  const extra = { about: { rows } };
  return [
    outcome(
      `${list}.${name}.quantity`,
      `Output of ${name}${suffix}`,
      'quantity',
      (all) => all[list][k].quantity,
      extra,
    ),
    outcome(`${list}.${name}.profit`, `Profit of ${name}${suffix}`, 'money', (all) => all[list][k].profit, extra),
  ];
}

function salesOf({ markets }: NetworkScenario, owner: string, k: number, rows: number[]): Outcome[] {
  return markets.map(({ name }, market) =>
    outcome(
      `owners.${owner}.sales.${name}`,
      `Sales of ${owner} in ${name}`,
      'quantity',
      ({ owners }) => owners[k].sales[name],
      { about: { rows, market } },
    ),
  );
}

function ofRoutes({ routes, timing }: NetworkScenario): Outcome[] {
  return routeNames(routes).flatMap(({ key, label }, k) => {
    const about = { route: k };
    const family = { id: 'flows', title: 'Flows by route', valueLabel: 'Flow', name: label };
    const mayFill = timing === 'followers-observe' && routes?.[k].capacity !== undefined;
    return [
      outcome(`routes.${key}.flow`, `Flow from ${label}`, 'quantity', (all) => all.routes[k].flow, { about, family }),
      outcome(`routes.${key}.rent`, `Rent from ${label}`, 'price', (all) => all.routes[k].rent, { about }),
      ...(mayFill
        ? [
            outcome(
              `routes.${key}.chanceFull`,
              `Chance that ${label} is full`,
              undefined,
              (all) => all.routes[k].chanceFull,
              { about },
            ),
          ]
        : []),
    ];
  });
}

export function networkOutcomes(scenario: NetworkScenario): Outcome[] {
  const { markets, firms } = scenario;
  const owners = [...rowsByOwner(firms)];
  const leading = owners.find(([, rows]) => rows.some((row) => firms[row].role === 'leader'))?.[1];
  const listsSales = owners.length * markets.length <= MOST_LISTED_SALES;
  return [
    outcome('price', 'Average price', 'price', ({ price }) => price),
    outcome('quantity', 'Total output', 'quantity', ({ quantity }) => quantity),
    ...(leading
      ? [
          {
            id: 'objective',
            label: "Leader's profit",
            measure: 'money',
            about: { rows: leading },
            of: ({ objective }) => objective,
          } satisfies Outcome,
        ]
      : []),
    ...TOTALS.map(([key, label]) => outcome(key, label, 'money', (network) => network[key])),
    ...markets.flatMap(({ name }, k) => ofMarket(name, k)),
    ...owners.flatMap(([name, rows], k) => (rows.length > 1 ? ofSeller('owners', name, k, rows, ', all plants') : [])),
    ...firms.flatMap(({ name }, row) => ofSeller('firms', name, row, [row])),
    ...(listsSales ? owners.flatMap(([name, rows], k) => salesOf(scenario, name, k, rows)) : []),
    ...ofRoutes(scenario),
  ];
}

/** Any figure of any owner, also where it would repeat that of its one plant or there are too many to list. */
export function ownerOutcome(scenario: NetworkScenario, id: string): Outcome | undefined {
  return [...rowsByOwner(scenario.firms)]
    .flatMap(([name, rows], k) =>
      id.startsWith(`owners.${name}.`)
        ? [...ofSeller('owners', name, k, rows), ...salesOf(scenario, name, k, rows)]
        : [],
    )
    .find((own) => own.id === id);
}

/** What an answer and its line of a sweep's table take of memory, in rows of a market's firms. */
export function networkAnswerSize({ markets, firms, routes = [] }: NetworkScenario): number {
  const sales = firms.length * markets.length;
  return Math.ceil(
    2 * firms.length + 3 * markets.length + routes.length + (sales + Math.min(sales, MOST_LISTED_SALES)) / 4,
  );
}
