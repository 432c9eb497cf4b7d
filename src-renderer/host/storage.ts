/** By name, since even reading the property throws where a browser has switched storage off. */
type Area = 'localStorage' | 'sessionStorage';

export function recall(area: Area, key: string): string | undefined {
  try {
    return window[area].getItem(key) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Says whether it worked. The old value goes first, so a full storage never keeps an outdated one. */
export function store(area: Area, key: string, value: string | undefined): boolean {
  try {
    window[area].removeItem(key);
    if (value !== undefined) window[area].setItem(key, value);
    return true;
  } catch {
    return false;
  }
}
