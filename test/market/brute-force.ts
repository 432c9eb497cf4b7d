/**
 * A market solver that shares nothing with the product: it maximises profits on zooming grids, and
 * finds the followers' equilibrium by damped best replies. `firms` have `cost(q)` and `capacity`.
 */
export function argmax(profit, top, points = 60) {
  let [low, high, best] = [0, top, 0];
  for (let zoom = 0; zoom < 9; zoom++) {
    const step = (high - low) / points;
    let most = -Infinity;
    for (let k = 0; k <= points; k++) {
      const value = profit(low + k * step);
      if (value > most) [most, best] = [value, low + k * step];
    }
    [low, high, points] = [Math.max(0, best - step), Math.min(top, best + step), 12];
  }
  return best;
}

export const profitOf = (price, firm, output, others) =>
  (output === 0 ? 0 : output * price(others + output)) - firm.cost(output);

export const bestReply = (price, firm, others, top, points) =>
  argmax((output) => profitOf(price, firm, output, others), Math.min(top, firm.capacity), points);

export function followersAt(price, followers, committed, top, start) {
  const outputs = [...start];
  for (let round = 0; round < 200; round++) {
    let moved = 0;
    followers.forEach((firm, k) => {
      const others = outputs.reduce((total, output) => total + output, committed) - outputs[k];
      const change = bestReply(price, firm, others, top) - outputs[k];
      outputs[k] += 0.7 * change;
      moved = Math.max(moved, Math.abs(change));
    });
    if (moved < 1e-7 * top) break;
  }
  return outputs;
}
