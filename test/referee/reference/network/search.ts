import { bestBy, sumOf } from '../numerics';

/** Steps along each axis and from one axis to another, halving where none gains. */
function compass(read, start, size, finest) {
  const axes = [...start.x.keys()];
  let best = start;
  const tries = (step, up, down) => {
    if (best.x[down] === 0) return false;
    const moved = Math.min(step, best.x[down] ?? step);
    const trial = read(best.x.map((value, k) => value + (k === up ? moved : k === down ? -moved : 0)));
    if (!(trial.value > best.value + 1e-13 * Math.abs(trial.value))) return false;
    best = trial;
    return true;
  };
  for (let step = size, rounds = 0; step > finest && rounds < 60; rounds++) {
    let gained = false;
    for (const k of axes) gained = tries(step, k, -1) || tries(step, -1, k) || gained;
    if (!gained)
      for (const up of axes) for (const down of axes) gained = (up !== down && tries(step, up, down)) || gained;
    if (!gained) step /= 4;
  }
  return best;
}

/** Nelder and Mead's simplex on the axes in use, which follows a ridge that runs along no axis. */
function simplex(read, start, size, finest, random) {
  const used = [...start.x.keys()].filter((k) => start.x[k] > 0);
  if (used.length < 2) return start;
  const vertex = (raw) => ({ ...read(raw), raw });
  const near = () => start.x.map((value) => (value > 0 ? value + size * (2 * random() - 1) : 0));
  let points = [{ ...start, raw: start.x }, ...used.map(() => vertex(near()))];
  for (let round = 0; round < 50 * used.length; round++) {
    points.sort((a, b) => b.value - a.value);
    const [best, worst] = [points[0], points.at(-1)];
    if (used.every((k) => Math.abs(best.raw[k] - worst.raw[k]) < finest)) break;
    points.pop();
    const centre = start.x.map((_, k) => sumOf(points, ({ raw }) => raw[k]) / points.length);
    const along = (t) => vertex(centre.map((value, k) => value + t * (value - worst.raw[k])));
    let next = along(1);
    if (next.value > best.value) next = bestBy([next, along(2)], ({ value }) => value);
    else if (!(next.value > points.at(-1).value)) next = along(next.value > worst.value ? 0.5 : -0.5);
    if (next.value > worst.value) points.push(next);
    else {
      const halfway = ({ raw }) => vertex(raw.map((value, k) => (value + best.raw[k]) / 2));
      points = [best, ...[...points.slice(1), worst].map(halfway)];
    }
  }
  return bestBy(points, ({ value }) => value);
}

/**
 * A search without slopes for the highest `valueOf` amounts that are not negative. Each limit holds the sum of its
 * `members` to `most`, and a point beyond one is scaled back to it.
 */
export function searchOf(valueOf, limits, random) {
  const read = (raw) => {
    const x = raw.map((value) => Math.max(value, 0));
    for (const { members, most } of limits) {
      const total = sumOf(members, (k) => x[k]);
      if (total > most) for (const k of members) x[k] *= most / total;
    }
    const value = valueOf(x);
    return { x, value: Number.isNaN(value) ? -Infinity : value };
  };
  const climb = (start, size, finest) => simplex(read, compass(read, start, size, finest), size / 4, finest, random);
  /** Climbs roughly from the best few of some random points within `sizes`, then closely from the best of those. */
  const explore = (sizes, samples, climbs) => {
    const size = Math.max(...sizes, 0);
    const drawn = (density) => sizes.map((most) => (random() < density ? most * random() ** 2 : 0));
    const points = [read(sizes.map(() => 0)), ...Array.from({ length: samples }, () => read(drawn(0.2 + random())))];
    const starts = points.sort((a, b) => b.value - a.value).filter((_, k) => k % 3 === 0 && k < 3 * climbs);
    const peak = bestBy(
      starts.map((start) => climb(start, size / 8, size * 1e-3)),
      ({ value }) => value,
    );
    return climb(peak, size / 100, size * 1e-7);
  };
  return { read, climb, explore };
}
