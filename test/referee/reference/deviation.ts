import { bothSides, crossing } from './numerics';

/** A price taker with falling costs may gain only at an output far beyond the market's. */
const FAR_BEYOND = 1e6;

/**
 * The most that a firm gains by another output, with the others' held. It sells in each of some stages, at a `total`
 * that includes its own output. It believes that the total moves by `conduct` times its own change. `doubt` is how far
 * the price may be out, which over a great change of output would pass for a gain.
 */
export function deviationGain(firm, output, sales, conduct, doubt = 0) {
  const overSales = (q, term) => {
    let sum = 0;
    for (const { stage, total, weight } of sales) {
      const others = total - output < 1e-9 * total ? 0 : total - output;
      sum += weight * term(stage, (1 - conduct) * total + conduct * (others + q));
    }
    return sum;
  };
  const profit = ({ q, cost }) =>
    (q && q * overSales(q, (stage, total) => stage.net(total))) - cost - doubt * Math.abs(q - output);
  const margin = ({ q, marginal }) =>
    overSales(q, (stage, total) => stage.net(total) + (conduct && conduct * q * stage.netSlope(total))) -
    marginal -
    doubt * Math.sign(q - output);

  const kinks = sales.flatMap(({ stage, total }) =>
    bothSides(stage.kinks).map((kink) => (kink - total) / conduct + output),
  );
  const far = firm.plants.length === 1 ? [Math.min(firm.plants[0].row.capacity, FAR_BEYOND * firm.limit)] : [];
  const extra = conduct === 0 ? far : kinks.filter((q) => q > 0 && q < firm.limit);
  const points = [...firm.trials(), ...extra.map(firm.pointAt)].sort((a, b) => a.q - b.q);
  const margins = points.map(margin);
  let best = Math.max(profit(firm.pointAt(0)), profit(points[0]), profit(points.at(-1)));
  for (let k = 1; k < points.length; k++) {
    if (!(margins[k - 1] > 0 && margins[k] <= 0)) continue;
    const marginAt = (q) => margin({ q, marginal: firm.marginal(q) });
    const peak = crossing(marginAt, points[k - 1].q, points[k].q, margins[k - 1], margins[k]);
    best = Math.max(best, profit(firm.pointAt(peak)));
  }
  return best - profit(firm.pointAt(output));
}
