import { areaTo } from '../area';
import { JUST_ABOVE_ZERO, sumOf } from '../numerics';
import { totalsOf } from './network';

/** A quantity within this share of the network's unit of a bound or a kink is on it. */
const ON = 1e-7;

const finite = (value) => (Number.isFinite(value) ? value : null);

/** The accounts of each state. One row stands for all of the leader's sales and charges, as its plants' are not unique. */
function ledgersOf(network, { plan, replies }) {
  const { markets, rows, routes, stages, leader } = network;
  return stages.flatMap(({ chains, states }, s) => {
    const { amounts, totals, rents } = replies[s];
    const { outputs, flows } = totalsOf(network, chains, amounts);
    const shipments = rows.map((row) => {
      if (row === leader?.rows[0]) return plan;
      return totalsOf(
        network,
        chains,
        amounts.map((x, k) => (chains[k].row === row ? x / row.count : 0)),
      );
    });
    return states.map((state) => {
      const prices = totals.map((Q, m) => state.demands[m].value(Q));
      const firms = shipments.map(({ sales, flows: taken }, p) => {
        const quantity = outputs[p] + plan.outputs[p];
        const revenue = sumOf(sales, (sold, m) => sold && sold * markets[m].received(prices[m]));
        const routeCharges = sumOf(taken, (flow, r) => flow * (state.routeCosts[r] + routes[r].tariff + rents[r]));
        const tariffsPaid = sumOf(taken, (flow, r) => flow * routes[r].tariff);
        return {
          tariffsPaid,
          quantity,
          sales,
          revenue,
          routeCharges,
          profit: revenue - routeCharges - state.costs[p].value(quantity),
        };
      });
      return { ...state, totals, prices, rents, firms, flows: flows.map((flow, r) => flow + plan.flows[r]) };
    });
  });
}

/** An outcome's figures, laid out as in a result, with the `states` and the `lotteries` behind its risk. */
export function networkFigures(network, outcome) {
  const { leader, rows, unit } = network;
  const ledgers = ledgersOf(network, outcome);
  const column = (figure) => ledgers.map(figure);
  const mean = (figure) => sumOf(ledgers, (ledger) => ledger.probability * figure(ledger));
  const salesOf = (plants) =>
    Object.fromEntries(network.markets.map(({ name }, m) => [name, mean(joint(plants, ({ sales }) => sales[m]))]));
  const joint = (plants, figure) => (ledger) => sumOf(plants, ({ index }) => figure(ledger.firms[index]));
  const quantity = mean(({ totals }) => sumOf(totals, (Q) => Q));
  const outputOf = (plants) => mean(joint(plants, (firm) => firm.quantity));
  const takingsOf = (plants) => ({ profit: mean(joint(plants, ({ profit }) => profit)), sales: salesOf(plants) });
  const owners = network.owners.map(({ name, isLeader, rows: plants }) => ({
    name,
    role: isLeader ? 'leader' : 'follower',
    quantity: outputOf(plants),
    ...takingsOf(plants),
  }));
  const markets = network.markets.map(({ name, received, reach }, m) => {
    const sold = mean(({ totals }) => totals[m]);
    const surplus = ({ totals, prices, demands }) => {
      const area = (Q) => areaTo({ reach: 4 * reach }, { demand: demands[m] }, Q);
      return totals[m] && area(totals[m]) - area(0) - prices[m] * totals[m];
    };
    return {
      name,
      price: finite(mean(({ prices }) => prices[m])),
      quantity: sold,
      consumerSurplus: finite(mean(surplus)),
      taxRevenue: mean(({ totals, prices }) => totals[m] && totals[m] * (prices[m] - received(prices[m]))),
    };
  });
  const isPooled = (row) => row.isLeader && leader.rows.length > 1;
  const firms = rows.map((row, p) => ({
    name: row.name,
    location: row.location,
    owner: row.owner,
    count: row.count,
    role: row.isLeader ? 'leader' : 'follower',
    ...(!row.isLeader && row.firm.conduct !== 1 && { conduct: row.firm.conduct }),
    quantity: outputOf([row]),
    capacity: finite(mean(({ capacities }) => capacities[p])),
    marginalCost: mean(({ costs, firms }) => costs[p].slope(Math.max(firms[p].quantity - ON * unit, JUST_ABOVE_ZERO))),
    ...(!isPooled(row) && {
      ...takingsOf([row]),
      revenue: mean(({ firms }) => firms[p].revenue),
      tariffsPaid: mean(({ firms }) => firms[p].tariffsPaid),
      routeCharges: mean(({ firms }) => firms[p].routeCharges),
    }),
  }));
  const routes = network.routes.map(({ from, to, leviedBy, tariff }, r) => ({
    from,
    to,
    ...(leviedBy !== to && { leviedBy }),
    flow: mean(({ flows }) => flows[r]),
    rent: mean(({ rents }) => rents[r]),
    capacity: finite(mean(({ limits }) => limits[r])),
    // Nothing says whether a closed route is full.
    ...(ledgers.every(({ limits }) => limits[r] > 0) && {
      chanceFull: mean(({ flows, limits }) => flows[r] > limits[r] - 10 * ON * unit),
    }),
    transportCost: mean(({ flows, routeCosts }) => flows[r] * routeCosts[r]),
    tariffRevenue: mean(({ flows }) => flows[r] * tariff),
    rentRevenue: mean(({ flows, rents }) => flows[r] * rents[r]),
  }));
  const total = (list, key) => sumOf(list, (item) => item[key] ?? Infinity);
  const parts = {
    consumerSurplus: total(markets, 'consumerSurplus'),
    producerSurplus: sumOf(owners, ({ profit }, f) => network.owners[f].count * profit),
    taxRevenue: total(markets, 'taxRevenue'),
    tariffRevenue: total(routes, 'tariffRevenue'),
    rentRevenue: total(routes, 'rentRevenue'),
  };
  const { carbon } = network;
  const emissions = sumOf(firms, ({ count, quantity: made }, p) => count * carbon.rates[p] * made);
  const profitsOf = (plants) => column(joint(plants, ({ profit }) => profit));
  return {
    figures: {
      markets,
      firms,
      owners,
      routes,
      leader: leader?.name ?? null,
      price:
        quantity > ON * unit
          ? finite(sumOf(markets, (market) => market.quantity && (market.price ?? NaN) * market.quantity) / quantity)
          : null,
      quantity,
      ...parts,
      consumerSurplus: finite(parts.consumerSurplus),
      welfare: finite(sumOf(Object.values(parts), (part) => part) + (carbon.price - carbon.damage) * emissions),
      transportCost: total(routes, 'transportCost'),
    },
    states: {
      markets: markets.flatMap(({ name, price }, m) =>
        price === null
          ? []
          : { name, price: column(({ prices }) => prices[m]), quantity: column(({ totals }) => totals[m]) },
      ),
      owners: network.owners.map(({ name, rows: plants }) => ({
        name,
        quantity: column(joint(plants, (firm) => firm.quantity)),
        profit: profitsOf(plants),
      })),
      routes: routes.flatMap(({ from, to, capacity }, r) =>
        !capacity ? [] : { from, to, flow: column(({ flows }) => flows[r]), rent: column(({ rents }) => rents[r]) },
      ),
    },
    lotteries: [
      ...markets.flatMap(({ name, price }, m) =>
        price === null ? [] : { list: 'prices', name, values: column(({ prices }) => prices[m]) },
      ),
      ...rows.flatMap((row) => (isPooled(row) ? [] : { list: 'profits', name: row.name, values: profitsOf([row]) })),
      ...network.owners.flatMap(({ name, rows: plants }) =>
        plants.length > 1 ? { list: 'owners', name, values: profitsOf(plants) } : [],
      ),
    ],
  };
}
