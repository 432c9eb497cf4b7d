export interface Tax {
  perUnit: number;
  adValorem: number;
}

export const NO_TAX: Tax = { perUnit: 0, adValorem: 0 };

/** What a firm receives for a unit. */
export function netPrice(price: number, { perUnit, adValorem }: Tax): number {
  return price * (1 - adValorem) - perUnit;
}

/** What consumers pay when a firm receives this much. */
export function grossPrice(received: number, { perUnit, adValorem }: Tax): number {
  return (received + perUnit) / (1 - adValorem);
}
