import type { Path } from '../support/errors';
import { isRecord } from './schema';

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
