import { group } from 'd3-array';
import type { Firm } from '../economics/firm';
import { finiteOrNull, sum, tidied } from '../support/numbers';
import type { Rows } from './figures';
import type {
  Errors,
  Market,
  MarketRow,
  Outcome,
  OutcomeRisk,
  Owner,
  OwnerRow,
  Plant,
  PlantRow,
  Risk,
  Route,
  SpreadErrors,
  Spreads,
  Totals,
} from './outcome';
import { welfareOfPlace } from './places';
import { routeNames } from './route-names';

/** An outcome's figures without their sums and errors. It copies no row, so it serves every replication and every point of a sweep. */
export interface Parts extends Pick<Outcome, 'kind' | 'leader' | 'deterred' | 'entry' | 'states'> {
  totals: Omit<Totals, 'leaderQuantity' | 'leaderProfit'>;
  markets: Market[];
  plants: Omit<PlantRow, 'errors'>[];
  owners: (Owner & Pick<OwnerRow, 'sales'>)[];
  routes: Route[];
  risk?: Risk;
}

/** The errors of an outcome's figures, each in the place that its row has. */
export type OutcomeErrors = { totals: Rows['totals']['errors'] } & {
  [L in Exclude<keyof Rows, 'totals'>]: Rows[L]['errors'][];
};

type KnownErrors = Partial<OutcomeErrors> & { risk?: Spreads<SpreadErrors> };

/** Errors that move together add up, so their sum is a cautious error of a total. Nothing if none is known. */
export function addedErrors(errors: readonly (number | undefined)[]): number | undefined {
  return errors.some((error) => error !== undefined) ? sum(errors.map((error) => error ?? 0)) : undefined;
}

/** Puts each row's errors beside it, and adds what follows from the rows. A sum with no measured error gets its parts'. */
export function assemble(parts: Parts, errors: KnownErrors = {}): Outcome {
  const plants = parts.plants.map((plant, k): PlantRow => ({ errors: errors.plants?.[k] ?? {}, ...flattened(plant) }));
  const rowsByOwner = group(plants.keys(), (row) => plants[row].owner);
  const owners = parts.owners.map((owner, k) =>
    ownerRow(owner, rowsByOwner.get(owner.name) ?? [], plants, errors.owners?.[k]),
  );
  const totals = withLeaders(parts.totals, owners, errors.totals);
  const names = routeNames(parts.routes);
  return {
    ...parts,
    totals,
    markets:
      parts.kind === 'market'
        ? [{ ...parts.markets[0], welfare: totals.welfare, errors: totals.errors }]
        : marketRows(parts, plants, errors),
    plants,
    owners,
    routes: parts.routes.map((route, k) => ({
      ...route,
      name: names[k].label,
      key: names[k].key,
      errors: errors.routes?.[k] ?? {},
    })),
    risk: parts.risk && riskRows(parts.risk, errors.risk),
  };
}

/** With every figure under its own key. */
export function flattened(plant: Parts['plants'][number]): Parts['plants'][number] {
  return plant.built ? { ...plant, chanceFull: plant.built.chanceFull } : plant;
}

const SUMMED = ['revenue', 'routeCharges', 'tariffsPaid', 'emissions', 'carbonPaid'] as const;

function ownerRow(
  owner: Parts['owners'][number],
  rows: number[],
  all: PlantRow[],
  measured?: OwnerRow['errors'],
): OwnerRow {
  const plants = rows.map((row) => all[row]);
  const row: OwnerRow = { rows, revenue: 0, errors: { ...measured }, ...owner };
  for (const key of SUMMED) if (plants[0][key] !== undefined) row[key] = sum(plants.map((plant) => plant[key] ?? 0));
  for (const key of ['quantity', 'share', 'profit', ...SUMMED] as const)
    row.errors[key] ??= addedErrors(plants.map(({ errors }) => errors[key]));
  return row;
}

/** An owner's figures, from the rows of its plants and total output. */
export function ownerFrom({ name, plants }: Firm, rows: readonly Plant[], total: number): Owner {
  const added = (key: 'quantity' | 'profit'): number =>
    plants.length === 1 ? rows[plants[0]][key] : tidied(sum(plants.map((plant) => rows[plant][key])));
  const quantity = added('quantity');
  return { name, role: rows[plants[0]].role, quantity, share: finiteOrNull(quantity / total), profit: added('profit') };
}

/** Of their owners or their plants. Null if there is no leader. */
export function leadersTotal(sellers: Owner[], key: 'quantity' | 'profit'): number | null {
  const leaders = sellers.filter(({ role }) => role === 'leader');
  return leaders.length > 0 ? sum(leaders.map((leader) => leader[key])) : null;
}

function withLeaders(
  totals: Parts['totals'],
  owners: OwnerRow[],
  measured: Rows['totals']['errors'] = {},
): Rows['totals'] {
  const leaders = owners.filter(({ role }) => role === 'leader');
  const error = (key: 'quantity' | 'profit'): number | undefined =>
    addedErrors(leaders.map(({ errors }) => errors[key]));
  return {
    ...totals,
    leaderQuantity: leadersTotal(owners, 'quantity'),
    leaderProfit: leadersTotal(owners, 'profit'),
    errors: {
      ...measured,
      leaderQuantity: measured.leaderQuantity ?? error('quantity'),
      leaderProfit: measured.leaderProfit ?? error('profit'),
    },
  };
}

function marketRows(parts: Parts, plants: PlantRow[], errors: KnownErrors): MarketRow[] {
  const errorOfWelfare = errorsByPlace({ plants, routes: parts.routes }, errors.totals);
  return parts.markets.map((market, k) => ({
    ...market,
    welfare: welfareOfPlace(parts, market.name),
    errors: { ...errors.markets?.[k], welfare: errorOfWelfare(market.name, errors.markets?.[k]) },
  }));
}

/** Gives the error of a place's welfare, with those of its market if it has one. */
export function errorsByPlace(
  { plants, routes }: { plants: PlantRow[]; routes: Route[] },
  totals: Rows['totals']['errors'] = {},
): (place: string, market?: Errors<'consumerSurplus' | 'taxRevenue'>) => number | undefined {
  const standing = group(plants, ({ location }) => location);
  const levying = new Set(routes.flatMap(({ to, leviedBy = to, tariffRevenue }) => (tariffRevenue ? leviedBy : [])));
  return (place, market) => {
    const own = standing.get(place) ?? [];
    return addedErrors([
      market?.consumerSurplus,
      market?.taxRevenue,
      ...own.map(({ count, errors: { profit } }) => profit && count * profit),
      levying.has(place) ? totals.tariffRevenue : undefined,
      own.some(({ carbonPaid }) => carbonPaid) ? totals.carbonRevenue : undefined,
    ]);
  };
}

function riskRows(risk: Risk, errors: Spreads<SpreadErrors> | undefined): OutcomeRisk {
  const rows = (list: keyof Spreads) => risk[list].map((spread, k) => ({ ...spread, errors: errors?.[list][k] }));
  return { ...risk, prices: rows('prices'), profits: rows('profits'), owners: rows('owners') };
}
