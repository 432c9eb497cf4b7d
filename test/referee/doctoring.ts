export const kindsOf = (judge, result) => judge(result).faults.map(({ kind }) => kind);

/** Only the judge of choices under uncertainty reads these. */
export const OF_UNCERTAINTY = ['states', 'onMeans', 'planOnMeans'];

/** The path to every number within a value. */
export const pathsIn = (value, path = []) =>
  typeof value === 'number'
    ? [path]
    : Object.entries(value && typeof value === 'object' ? value : {}).flatMap(([key, item]) =>
        pathsIn(item, [...path, key]),
      );

export const valueAt = (value, path) => path.reduce((holder, key) => holder?.[key], value);

/** Moves any figure by far more than its tolerance. */
export const change = (value) => value * 1.01 + 0.5;

export function doctored(result, path, planted) {
  const copy = structuredClone(result);
  const holder = valueAt(copy, path.slice(0, -1));
  holder[path.at(-1)] = planted(holder[path.at(-1)]);
  return copy;
}

export const UNREFUTED = { faults: [], unjudged: ['an unrefuted refusal of the market'] };
