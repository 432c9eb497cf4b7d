import { FRINGE, spreadErrors, type Walk } from '../../market/figures/errors';
import { byName } from '../../smpec/solution';
import { quoted } from '../../support/suggest';
import type { NetworkOutcome, NetworkOutcomeErrors, NetworkRisk, NetworkRiskErrors } from '../result';

/** Owners times markets up to which each sale has an error bar. */
const MOST_SALES = 5000;

/** A small market, firm or route is judged against a share of the whole. */
function scalesOf({ price, quantity }: NetworkOutcome): { price: number; money: number; goods: number } {
  const level = Math.abs(price ?? 0);
  return { price: level, money: FRINGE * level * quantity, goods: FRINGE * quantity };
}

export function outcomeWalk(outcome: NetworkOutcome): Walk<NetworkOutcomeErrors> {
  const { price, money, goods } = scalesOf(outcome);
  const { markets, firms, owners, routes } = outcome;
  const names = markets.map(({ name }) => name);
  const spending = money / FRINGE;
  return (measure) => ({
    price: measure('the average price', outcome.price, 0),
    quantity: measure('total output', outcome.quantity, 0),
    welfare: measure('welfare', outcome.welfare, spending),
    consumerSurplus: measure('consumer surplus', outcome.consumerSurplus, money),
    producerSurplus: measure('producer surplus', outcome.producerSurplus, spending),
    taxRevenue: measure('tax revenue', outcome.taxRevenue, money),
    tariffRevenue: measure('tariff revenue', outcome.tariffRevenue, money),
    rentRevenue: measure('the rents', outcome.rentRevenue, money),
    transportCost: measure('the cost of transport', outcome.transportCost, money),
    markets: markets.map((market) => {
      const where = `in ${quoted(market.name)}`;
      return {
        price: measure(`the price ${where}`, market.price, price),
        quantity: measure(`sales ${where}`, market.quantity, goods),
        consumerSurplus: measure(`consumer surplus ${where}`, market.consumerSurplus, money),
        hhi: measure(`the HHI ${where}`, market.hhi, 10_000),
        taxRevenue: measure(`tax revenue ${where}`, market.taxRevenue, money),
      };
    }),
    firms: firms.map((firm) => {
      const [name, turnover] = [quoted(firm.name), Math.max(money, Math.abs(firm.revenue))];
      return {
        quantity: measure(`the output of ${name}`, firm.quantity, goods),
        share: measure(`the output of ${name}`, firm.share, FRINGE),
        revenue: measure(`the revenue of ${name}`, firm.revenue, turnover),
        routeCharges: measure(`the route charges of ${name}`, firm.routeCharges, turnover),
        tariffsPaid: measure(`the route charges of ${name}`, firm.tariffsPaid, turnover),
        profit: measure(`the profit of ${name}`, firm.profit, turnover),
        marginalCost: measure(`the marginal cost of ${name}`, firm.marginalCost, price),
      };
    }),
    owners: owners.map((owner) => {
      const name = quoted(owner.name);
      const ofSales = (market: string): number | undefined =>
        measure(`the sales of ${name}`, owner.sales[market], Math.max(goods, owner.quantity));
      return {
        quantity: measure(`the output of ${name}`, owner.quantity, goods),
        share: measure(`the output of ${name}`, owner.share, FRINGE),
        profit: measure(`the profit of ${name}`, owner.profit, money + price * owner.quantity),
        ...(owners.length * names.length <= MOST_SALES && { sales: byName(names, names.map(ofSales)) }),
      };
    }),
    routes: routes.map((route) => {
      const where = `from ${quoted(route.from)} to ${quoted(route.to)}`;
      return {
        flow: measure(`the flow ${where}`, route.flow, goods),
        rent: measure(`the rent ${where}`, route.rent, price),
        chanceFull: measure(`how often the route ${where} is full`, route.chanceFull, 1),
      };
    }),
  });
}

export function riskWalk({ prices, profits, owners }: NetworkRisk, outcome: NetworkOutcome): Walk<NetworkRiskErrors> {
  const { money } = scalesOf(outcome);
  return (measure) => ({
    prices: prices.map((of) => spreadErrors(measure, of, `the risk of the price in ${quoted(of.name)}`, 0)),
    profits: profits.map((of, row) =>
      spreadErrors(
        measure,
        of,
        `the risk of ${quoted(of.name)}`,
        Math.max(money, Math.abs(outcome.firms[row].revenue)),
      ),
    ),
    owners: owners.map((of) => spreadErrors(measure, of, `the risk of ${quoted(of.name)}`, money)),
  });
}
