import { diceOf } from '../referee/generator';
import { followerAt, leaderAt, network } from './networks';
import { linear, rising } from './scenarios';

/** Linear markets and small plants scattered on a square. Each follower reaches its `nearest` markets, and the leader all. */
export function spatialNetwork(seed, { markets, followers, nearest }) {
  const { next, number } = diceOf(seed);
  const towns = Array.from({ length: markets }, (_, k) => ({ name: `M${k}`, x: next(), y: next() }));
  const routesFrom = (site, count) => {
    const [x, y] = [next(), next()];
    return towns
      .map((town) => [site, town.name, { cost: 1 + 25 * Math.hypot(town.x - x, town.y - y) }])
      .sort((a, b) => a[2].cost - b[2].cost)
      .slice(0, count);
  };
  const rivals = Array.from({ length: followers }, (_, k) =>
    followerAt(`S${k}`, `F${k}`, rising(number(10, 35, 1), 0.05 + next() / 4), { capacity: number(10, 50, 1) }),
  );
  return network(
    Object.fromEntries(towns.map(({ name }) => [name, linear(number(80, 140, 1), 0.5 + 1.5 * next())])),
    [leaderAt('Home', 'L', rising(8, 0.6 / markets)), ...rivals],
    [...routesFrom('Home', markets), ...rivals.flatMap(({ location }) => routesFrom(location, nearest))],
  );
}
