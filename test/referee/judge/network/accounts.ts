import { sumOf } from '../../reference/numerics';
import { compare, fault, shown } from '../verdict';

/** What must add up in any answer, even where its flows are one choice of many. */
export function judgeAccounts({ network, result, scales, tolerance }) {
  const { markets, firms, owners, routes, ...totals } = result.network;
  const same = (unit, subject, given, expected) =>
    compare('accounts', given, expected, tolerance * scales[unit], subject);
  const overFirms = (figure) => sumOf(firms, (firm, p) => network.rows[p].count * figure(firm));
  const sum = (list, key) => sumOf(list, (item) => item[key]);
  const places = new Set([...markets.map(({ name }) => name), ...routes.flatMap(({ from, to }) => [from, to])]);
  const arriving = (place) =>
    overFirms(({ location, quantity }) => (location === place ? quantity : 0)) +
    sumOf(routes, ({ from, to, flow }) => flow * ((to === place) - (from === place)));
  const parts = ['consumerSurplus', 'producerSurplus', 'taxRevenue', 'tariffRevenue', 'rentRevenue'];
  const charges = ['transportCost', 'tariffRevenue', 'rentRevenue'];
  const isCommitted = (p) => network.stages.length === 1 || network.rows[p].isLeader;
  const received = (m) => network.markets[m].received(markets[m].price);
  const hhiIn = ({ name, quantity }) =>
    quantity > 0
      ? 10_000 * sumOf(owners, ({ sales }, f) => network.owners[f].count * ((sales[name] ?? 0) / quantity) ** 2)
      : null;
  return [
    ...markets.flatMap((market) => same('hhi', `the HHI of ${market.name}`, market.hhi, hhiIn(market))),
    ...[...firms, ...owners].flatMap(({ name, quantity, share }) =>
      same('share', `${name}'s share`, share ?? 0, quantity && quantity / totals.quantity),
    ),
    ...[...places].flatMap((place) =>
      same(
        'quantity',
        `what stays in ${place}`,
        markets.find(({ name }) => name === place)?.quantity ?? 0,
        arriving(place),
      ),
    ),
    ...markets.flatMap(({ name, quantity, price }, m) => [
      ...same(
        'quantity',
        `sales in ${name}`,
        quantity,
        overFirms(({ sales }) => sales[name] ?? 0),
      ),
      ...(network.stages.length === 1 && price !== null
        ? same('price', `the price in ${name}`, price, network.before.demands[m].value(quantity))
        : []),
    ]),
    ...firms.flatMap(({ name, quantity, sales, revenue, averagePrice, routeCharges, profit }, p) => [
      ...(averagePrice === undefined
        ? []
        : same('money', `${name}'s average price`, (averagePrice ?? 0) * quantity, revenue)),
      ...same(
        'quantity',
        `${name}'s sales`,
        quantity,
        sumOf(Object.values(sales), (sold) => sold),
      ),
      ...(isCommitted(p)
        ? [
            ...same(
              'money',
              `${name}'s revenue`,
              revenue,
              sumOf(markets, (market, m) => (sales[market.name] ?? 0) * received(m)),
            ),
            ...same(
              'money',
              `${name}'s profit`,
              profit,
              revenue - routeCharges - network.before.costs[p].value(quantity),
            ),
          ]
        : []),
    ]),
    ...network.owners.flatMap(({ name, rows }, f) => {
      const plants = rows.map(({ index }) => firms[index]);
      return [
        ...same('money', `${name}'s plants' profit`, owners[f].profit, sum(plants, 'profit')),
        ...markets.flatMap((market) =>
          same(
            'quantity',
            `${name}'s plants' sales`,
            owners[f].sales[market.name] ?? 0,
            sumOf(plants, ({ sales }) => sales[market.name] ?? 0),
          ),
        ),
        ...same('quantity', `${name}'s plants' output`, owners[f].quantity, sum(plants, 'quantity')),
      ];
    }),
    ...same(
      'money',
      'tariffs paid',
      overFirms(({ tariffsPaid }) => tariffsPaid),
      totals.tariffRevenue,
    ),
    ...charges.flatMap((key) => same('money', key, totals[key], sum(routes, key))),
    ...same(
      'money',
      'route charges',
      overFirms(({ routeCharges }) => routeCharges),
      sumOf(charges, (key) => totals[key]),
    ),
    ...same(
      'money',
      'producer surplus',
      totals.producerSurplus,
      overFirms(({ profit }) => profit),
    ),
    ...(totals.consumerSurplus === null
      ? []
      : same(
          'money',
          'welfare',
          totals.welfare,
          sumOf(parts, (key) => totals[key]) + (totals.carbonRevenue ?? 0) - (totals.carbonDamage ?? 0),
        )),
    ...(network.leader ? same('money', 'the objective', result.objective, owners[network.leader.index].profit) : []),
    ...firms.flatMap(({ name, quantity }) => same('quantity', `variable ${name}`, result.variables[name], quantity)),
  ];
}

export function judgeBounds({ network, result, scales, tolerance }) {
  const { firms, routes } = result.network;
  const slack = tolerance * scales.quantity;
  const within = (subject, value, most) =>
    value >= -slack && value <= (most ?? Infinity) + slack ? [] : fault('bounds', `${subject} is ${shown(value)}`);
  return [
    ...firms.flatMap(({ name, quantity, capacity, sales }) => [
      ...within(`${name}'s output`, quantity, capacity),
      ...Object.values(sales).flatMap((sold) => within(`a sale of ${name}`, sold)),
    ]),
    ...routes.flatMap(({ from, to, flow, leaderFlow, capacity, rent }) => [
      ...within(`the flow from ${from} to ${to}`, flow, capacity),
      ...within(`the leader's flow from ${from} to ${to}`, leaderFlow, flow),
      ...(rent < 0 ||
      (network.stages.length === 1 && rent > tolerance * scales.price && !(flow > (capacity ?? Infinity) - slack))
        ? fault('rent with room', `${shown(rent)} from ${from} to ${to}`)
        : []),
    ]),
  ];
}
