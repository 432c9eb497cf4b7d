import { factor, priceText } from '../formulas';
import type { DemandSpec, Entry, GameScenario, MarketScenario } from '../schema';
import { Draft } from './draft';
import { Firms, LEADING_ROWS, OWN_ROWS, type Role } from './firms';

const POINT_NAMES: Partial<Record<string, string>> = { price: 'basePrice', quantity: 'baseQuantity' };

/** The same demand with each coefficient replaced. A formula has none. */
export function withCoefficients(demand: DemandSpec, replace: (name: string, entry: Entry) => string): DemandSpec {
  if (demand.form === 'formula') return demand;
  const entries = Object.entries<Entry>(demand).map(([key, entry]) => [
    key,
    key === 'form' ? entry : replace(key, entry),
  ]);
  return Object.fromEntries(entries) as DemandSpec;
}

export function marketAsGame(market: MarketScenario): GameScenario {
  const draft = new Draft(market);
  const firms = new Firms(draft);
  const { timing = 'commit', tax = {} } = market;
  const { hasLeaders, hasFollowers, hasConjectures } = firms;
  const [builds, sellsForward] = [timing === 'capacity-first', timing === 'forward-first'].map(
    (is) => is && hasLeaders,
  );
  // Where leaders build or sell forward, they then play Cournot among the followers.
  const following = firms.owners(builds || sellsForward ? undefined : 'follower');

  const demand = priceText(
    withCoefficients(market.demand, (name, entry) => draft.coefficient(POINT_NAMES[name] ?? name, entry)),
  );
  const priceAt = (total: string): string => draft.formula(demand, { Q: draft.text(total) });
  const kept = tax.adValorem === undefined ? '' : `*(1 - ${factor(draft.coefficient('adValorem', tax.adValorem))})`;
  const duty = tax.perUnit === undefined ? '' : ` - ${factor(draft.coefficient('perUnit', tax.perUnit))}`;
  const net = kept || duty ? 'net' : 'price';
  draft.add('let price = %  # Price', priceAt('Q'));
  if (net !== 'price') draft.add('let net = price%  # Price after tax', kept + duty);
  draft.add(`let Q = sum(${firms.hasCounts ? 'f.count*' : ''}q[f] for f in firms)  # Total output`);
  draft.add(`let output[o in firms.owner] = sum(q[f] for ${OWN_ROWS})`);

  const built = `${OWN_ROWS} and f.capacityCost != ""`;
  const expenses = firms.addCosts() + (builds ? ` - sum(f.capacityCost*built[f] for ${built})` : '');
  const held = firms.has('contracted') ? `sum(f.contracted for ${OWN_ROWS})` : undefined;
  const sales = [held ?? [], sellsForward ? `if(${LEADING_ROWS} > 0, forward[o], 0)` : []].flat();
  const isHedged = sales.length > 0;
  if (isHedged) draft.add(`let hedged[o in firms.owner] = ${sales.join(' + ')}`);
  const hedge = isHedged ? ` + hedged[o]*(E(${net}) - ${net})` : '';
  draft.add(`let profit[o in firms.owner] = ${net}*output[o] - ${expenses}${hedge}  # Profit`);

  const produce = (role: Role): void =>
    draft.add(`  choose q[${OWN_ROWS}] >= 0, <= f.capacity${firms.after(role)}  # Output`);
  if (hasLeaders) {
    draft.add('');
    if (held) {
      draft.add(
        '# A leader takes the price of the contracts that it already holds as given, so their revenue is left out.',
      );
      draft.add(`let netProfit[${firms.owners('leader')}] = profit[o] - ${held}*E(${net})`);
    }
    if (sellsForward) {
      draft.add('# Selling forward adds nothing to expected profit, and changes only its risk.');
      const sold = held ? `(output[o] - ${held})` : 'output[o]';
      draft.add(`let spotProfit[${firms.owners('leader')}] = ${net}*${sold} - ${expenses}`);
    }
    draft.add(`leader Leader[${firms.owners('leader')}]`);
    if (builds) draft.add(`  choose built[${built}] >= 0, <= f.capacity  # Capacity built`);
    else if (sellsForward) draft.add('  choose forward[o] >= 0  # Sold forward');
    else produce('leader');
    draft.add(
      firms.objective(
        held ? 'netProfit[o]' : 'profit[o]',
        timing !== 'all-observe',
        sellsForward ? 'spotProfit[o]' : undefined,
      ),
    );
  }
  if (!hasFollowers && !builds && !sellsForward) return draft.finish('Market');

  draft.add('');
  if (hasConjectures) {
    draft.add(
      '# Conjectural variation: a firm takes each unit beyond its equilibrium output to add its conduct to the total.',
    );
    draft.add(`equilibrium reference[${following}]${firms.after('follower').slice(1)}: reference[o] - output[o]`);
    draft.add(`let conjectured[${following}] = Q + ${firms.conjecture}*(output[o] - reference[o])`);
  }
  if (isHedged) draft.add('# What was sold ahead earns the same whatever the firm makes, so that revenue is left out.');
  if (hasConjectures || isHedged)
    draft.add(
      `let payoff[${following}] = %*${isHedged ? '(output[o] - hedged[o])' : 'output[o]'} - ${expenses}`,
      hasConjectures
        ? `(${kept ? `(${priceAt('conjectured[o]')})${kept}` : priceAt('conjectured[o]')}${duty})`
        : draft.text(net),
    );
  draft.add(`follower Firm[${following}]`);
  produce('follower');
  if (builds) draft.add(`  subject to limit[${built}]: q[f] <= built[f]`);
  draft.add(firms.objective(hasConjectures || isHedged ? 'payoff[o]' : 'profit[o]', timing === 'commit'));
  return draft.finish('Market');
}
