import { hasFallingCost } from '../../reference/firm';
import { observes } from '../../reference/market';
import { above, below, grid } from '../../reference/numerics';
import { leadersOf } from '../../reference/uncertain/game';
import { movesOutput } from '../../reference/uncertain/play';

/** Slopes closer than this are the same. */
const SAME_SLOPE = 1e-9;

const differs = (market, figure) =>
  grid(market.reach, 8, 0.1).some((x) =>
    market.states.some((state) => Math.abs(figure(state, x) - figure(market.states[0], x)) > SAME_SLOPE),
  );

const hasFlatStretch = ({ marginal, kinks, limit }) =>
  [0, ...kinks].some((from, k) => marginal(above(from)) === marginal(below(kinks[k] ?? limit)));

export function namesShocks({ shocks = [], firms }, { index }) {
  const words = String(firms[index].capacity).split(/[^\p{L}\p{N}_]+/u);
  return shocks.some(({ name }) => words.includes(name));
}

/** The pairs that docs/model.md refuses and that a market has, each with a word that the refusal must use. */
export function refusalsOf(market, scenario) {
  const isBuilt = (row) => row.capacityCost !== undefined;
  const cautious = market.before.firms().filter(({ owner }) => owner.risk && !observes(market, owner));
  const hasUncertainMargin = ({ index }) => differs(market, ({ costs }, q) => costs[index].slope(q));
  const hasUnevenShock = ({ index }) =>
    differs(market, ({ costs }, q) => costs[index].value(q) - q * costs[index].slope(q));
  const isFlatTaker = ({ owner, plants }) => owner.conduct === 0 && 'tail' in owner.risk && plants.some(hasFlatStretch);
  const falls = ({ plants }) => plants.some(hasFallingCost);
  const pairs = [
    [
      /stay out|entry/i,
      !movesOutput(market) &&
        leadersOf(market).length > 1 &&
        market.owners.some((one) => one.mayStayOut && !one.isLeader),
    ],
    [/capacity/i, market.rows.some((row) => namesShocks(scenario, row) && (isBuilt(row) || !observes(market, row)))],
    [/capacity/i, market.rows.some((row) => isBuilt(row) && (!row.isLeader || market.timing !== 'capacity-first'))],
    [/capacity/i, market.owners.some(({ rows }) => rows.filter(isBuilt).length > 1)],
    [/risk/i, cautious.some(({ owner }) => owner.rows.length > 1 && owner.rows.some(hasUncertainMargin))],
    [/risk/i, cautious.some((firm) => !firm.owner.isLeader && falls(firm))],
    [/CVaR|risk/i, cautious.some((firm) => isFlatTaker(firm) && firm.owner.rows.some(hasUnevenShock))],
    [/stay out/i, market.owners.some(({ contracted, mayStayOut }) => contracted > 0 && mayStayOut)],
    [/CVaR|contracts/i, cautious.some((firm) => isFlatTaker(firm) && firm.owner.contracted > 0)],
    [/fall/i, market.before.firms().some((firm) => firm.owner.rows.some(isBuilt) && falls(firm))],
  ];
  return pairs.filter(([, applies]) => applies).map(([word]) => word as RegExp);
}
