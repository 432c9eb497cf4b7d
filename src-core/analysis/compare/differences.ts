import { group, max, sum } from 'd3-array';
import type { NetworkResult } from '../../network/result';
import type { Answer } from '../../solve';
import { formerOutcomes, hhiAtOldShares, type Rows } from './merger';
import { changeIn, moveLines } from './move-lines';
import { figuresIn, networkChange } from './network-change';

/** After less before, by the names that sweeps give to outcomes. Not finite where a change has no finite value. */
export type Differences = Map<string, number>;

type Market = NonNullable<Answer['market']>;
const FIRM_MEASURES = ['quantity', 'profit'] as const;

export function differencesBetween(before: Answer, after: Answer): Differences {
  if (before.network && after.network) return inNetwork(before.network, after.network);
  return before.market && after.market ? inMarket(before.market, after.market) : inProgram(before, after);
}

function inProgram(before: Answer, after: Answer): Differences {
  const [was, is] = [before, after].map(({ variables }) => new Map(Object.entries(variables)));
  const differences: Differences = new Map([['objective', (after.objective ?? NaN) - (before.objective ?? NaN)]]);
  for (const name of new Set([...was.keys(), ...is.keys()]))
    differences.set(`variables.${name}`, (is.get(name) ?? 0) - (was.get(name) ?? 0));
  return differences;
}

function ofFirms(before: Rows, after: Rows): [string, number][] {
  return FIRM_MEASURES.flatMap((measure) => firmLines(before, after, measure)).map((line) => [
    line.id,
    (line.after ?? 0) - (line.before ?? 0),
  ]);
}

function inNetwork(before: NetworkResult, after: NetworkResult): Differences {
  const change = networkChange(before, after);
  const screened = max(change.markets, (market) => market.hhiAtOldShares ?? undefined) ?? NaN;
  return new Map([...figuresIn(change), ['hhiAtOldShares', screened], ...ofFirms(before, after)]);
}

function inMarket(before: Market, after: Market): Differences {
  const change = (
    key: 'price' | 'quantity' | 'hhi' | 'producerSurplus' | 'taxRevenue' | 'consumerSurplus' | 'surplusFromReference',
  ): number => (after[key] ?? NaN) - (before[key] ?? NaN);
  const consumerSurplus = change(
    Number.isFinite(change('consumerSurplus')) ? 'consumerSurplus' : 'surplusFromReference',
  );
  const differences: Differences = new Map([
    ...(['price', 'quantity', 'hhi', 'producerSurplus', 'taxRevenue'] as const).map(
      (key) => [key, change(key)] as const,
    ),
    ['consumerSurplus', consumerSurplus],
    ['welfare', consumerSurplus + change('producerSurplus') + change('taxRevenue')],
    ['hhiAtOldShares', hhiAtOldShares(before, after)],
    ...ofFirms(before, after),
  ]);
  for (const line of Object.values(moveLines(before, after)).flat()) differences.set(line.id, changeIn(line));
  return differences;
}

/** A figure of a row, or of all the plants of a new owner, on both sides; absent on a side without that row. */
export interface FirmLine {
  id: string;
  name: string;
  isOwner: boolean;
  before: number | undefined;
  after: number | undefined;
}

export function firmLines(before: Rows, after: Rows, measure: (typeof FIRM_MEASURES)[number]): FirmLine[] {
  const former = formerOutcomes(before.firms, after.firms);
  const present = new Map(after.firms.map((firm) => [firm.name, firm]));
  const rows = [...new Set([...before.firms, ...after.firms].map(({ name }) => name))].map((name) => ({
    id: `firms.${name}.${measure}`,
    name,
    isOwner: false,
    before: former(name)?.[measure],
    after: present.get(name)?.[measure],
  }));
  const formerOwners = new Set(before.firms.map(({ owner }) => owner));
  const owners = [...group(after.firms, ({ owner }) => owner)]
    .filter(
      ([owner, plants]) => !present.has(owner) && !formerOwners.has(owner) && plants.every(({ name }) => former(name)),
    )
    .map(([owner, plants]) => ({
      id: `owners.${owner}.${measure}`,
      name: owner,
      isOwner: true,
      before: sum(plants, ({ name }) => former(name)?.[measure]),
      after: sum(plants, (firm) => firm[measure]),
    }));
  return [...rows, ...owners];
}
