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

export function doctored(result, path, change) {
  const copy = structuredClone(result);
  const holder = valueAt(copy, path.slice(0, -1));
  holder[path.at(-1)] = change(holder[path.at(-1)]);
  return copy;
}
