import type { Path } from '../support/errors';
import { isRecord, type Entry } from './schema';

/** Keys whose text is a label or a choice, and no formula. */
const LABELS = new Set([
  ...['name', 'form', 'distribution', 'joint', 'measure', 'role', 'owner', 'sense', 'variable', 'method', 'sampler'],
  ...['knownMeans', 'input', 'outcome', 'firm', 'timing', 'location', 'market', 'from', 'to', 'between', 'rowNames'],
  ...['leviedBy', 'goal', 'relation', 'plant', 'buyer'],
]);

/** The ends of a range are no places, and a key that is the user's own name for something is no label. */
function isLabel(key: string, within: Path): boolean {
  if (within.at(-2) === 'vary' || (within[0] === 'comparisons' && within.at(-1) === 'over'))
    return key === 'input' || key === 'outcome';
  return LABELS.has(key) && within.at(-1) !== 'capacityCosts' && within.at(-2) !== 'aside';
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (part, key) =>
      Array.isArray(part) ? part[Number(key)] : isRecord(part) && Object.hasOwn(part, key) ? part[key] : undefined,
    root,
  );
}

/** A copy with one place changed, sharing all else. `undefined` removes the place, and any object that this empties. */
export function withValue<T>(root: T, path: Path, value: unknown): T {
  if (path.length === 0) return value as T;
  const [key, ...rest] = path;
  const inner = withValue(valueAt(root, [key]), rest, value);
  if (Array.isArray(root)) {
    const items: unknown[] = root;
    return [
      ...items.slice(0, Number(key)),
      ...(inner === undefined ? [] : [inner]),
      ...items.slice(Number(key) + 1),
    ] as T;
  }
  const entries = Object.entries({ ...(isRecord(root) ? root : {}), [key]: inner }).filter(
    ([, entry]) => entry !== undefined,
  );
  return (entries.length > 0 ? Object.fromEntries(entries) : undefined) as T;
}

/** Changes each number and formula of a part. It shares whatever does not change, such as a year of hours. */
export function mapEntries<Part>(part: Part, change: (entry: Entry, path: Path) => Entry, path: Path = []): Part {
  if (typeof part === 'number' || typeof part === 'string') return change(part, path) as Part;
  if (Array.isArray(part)) {
    const items = part.map((item: unknown, k) => mapEntries(item, change, [...path, k]));
    return items.every((item, k) => item === part[k]) ? part : (items as Part);
  }
  if (!isRecord(part)) return part;
  const fields = Object.entries(part).map(
    ([key, inner]) => [key, isLabel(key, path) ? inner : mapEntries(inner, change, [...path, key])] as const,
  );
  return fields.every(([key, inner]) => inner === part[key]) ? part : (Object.fromEntries(fields) as Part);
}
