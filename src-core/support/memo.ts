/** Remembers a pure function's results. */
export function memoised<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  let made: Map<Key, Value> | undefined;
  return (key) => {
    made ??= new Map();
    let value = made.get(key);
    if (value === undefined) made.set(key, (value = make(key)));
    return value;
  };
}

/** The same, for as long as the key lives. The key must decide the result, whatever else is passed. */
export function weaklyMemoised<Key extends object, Rest extends unknown[], Value>(
  make: (key: Key, ...rest: Rest) => Value,
): (key: Key, ...rest: Rest) => Value {
  const made = new WeakMap<Key, Value>();
  return (key, ...rest) => {
    let value = made.get(key);
    if (value === undefined) made.set(key, (value = make(key, ...rest)));
    return value;
  };
}

/** The same for the latest key alone. It suits large results for scenarios, of which the window's undo keeps many alive. */
export function latestMemoised<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  let latest: { key: Key; value: Value } | undefined;
  return (key) => (latest = latest?.key === key ? latest : { key, value: make(key) }).value;
}

/** The same for lists of numbers. It starts afresh once it holds `most`. */
export function memoisedByList<Value>(
  make: (list: readonly number[]) => Value,
  most = Infinity,
): (list: readonly number[]) => Value {
  const made = new Map<string, { value: Value }>();
  return (list) => {
    const key = list.join();
    if (made.size >= most && !made.has(key)) made.clear();
    const found = made.get(key) ?? { value: make(list) };
    made.set(key, found);
    return found.value;
  };
}

/** A value that is worked out when first asked for. */
export function lazily<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => (made ??= { value: make() }).value;
}
