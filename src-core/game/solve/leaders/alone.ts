import type { Sample } from '../../../sampling/sample';
import { weaklyMemoised } from '../../../support/memo';
import { bestResponseChecker } from '../../check/checker';
import { informationIn } from '../../conditions/states';
import type { Game, GameVariable } from '../../model';
import { layoutOf } from '../../states/points';
import type { Equilibrium } from '../equilibrium';
import { solveNash } from '../nash';
import { byConstraint, type LeadersAnswer, type LeadersOptions } from './answers';

/** What the answer was before it lost the leader's multipliers, for another sample to follow. */
const withMultipliers = new WeakMap<Float64Array, Equilibrium>();

/** With nobody to lead, a leader may as well follow. Its constraints then have shadow prices among the variables. */
const asFollower = weaklyMemoised((game: Game): Game => {
  const [leader] = game.players;
  const variables: GameVariable[] = [...game.variables];
  const constraints = leader.constraints.map((constraint) => {
    const { expr, relation, line, name = `line ${line}` } = constraint;
    const sign = relation === '=' ? 0 : leader.sense * (relation === '>=' ? 1 : -1);
    game.graph.markRecourse(variables.length, expr.random);
    variables.push({
      ...{ name: `shadow(${name})`, role: 'shadow-price', line, start: 0 },
      ...{ lower: sign > 0 ? 0 : -Infinity, upper: sign < 0 ? 0 : Infinity },
      ...(expr.random && { sees: informationIn([expr], game) }),
    });
    return { ...constraint, shadowPrice: variables.length - 1 };
  });
  return { ...game, variables, players: [{ ...leader, role: 'follower', constraints }] };
});

export function isConvexAlone(game: Game): boolean {
  return bestResponseChecker(asFollower(game)).isConvex(0);
}

/** A sole decision maker's own first-order conditions, solved over columns. */
export function byOwnConditions(game: Game, sample: Sample, { near, ...options }: LeadersOptions): LeadersAnswer {
  const own = asFollower(game);
  const found = solveNash(own, sample, { ...options, near: near && withMultipliers.get(near.x) });
  const [layout, longer] = [layoutOf(game, sample), layoutOf(own, sample)];
  const x = found.x.slice(0, layout.size);
  withMultipliers.set(x, found);
  const prices = game.players[0].constraints.map((constraint, k) => {
    const j = game.variables.length + k;
    const byState = constraint.expr.random ? longer.columnOf(found.x, j) : undefined;
    return { constraint, value: longer.meanOf(found.x, j), byState };
  });
  return { ...found, ...byConstraint(prices), x, layout, isGlobal: isConvexAlone(game) };
}
