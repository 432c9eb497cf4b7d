/** By degree, an irreducible polynomial over the field of two elements, as bits. */
const MODULI = [0, 0, 0b111, 0b1011, 0b10011, 0b100101, 0b1000011, 0b10000011, 0b100011101];

export const MOST_LEVELS = 2 ** (MODULI.length - 1);

/**
 * Bush's (1952) array of levels^strength runs, in which any `strength` factors take each combination of levels once. A run
 * is a polynomial over the field with `levels` elements, a power of two, and a factor's level is its value at that factor.
 */
export function levelIn(run: number, factor: number, levels: number, strength: number): number {
  let value = 0;
  for (let k = 0; k < strength; k++, run = Math.floor(run / levels))
    value = times(value, factor, levels) ^ (run % levels);
  return value;
}

function times(a: number, b: number, levels: number): number {
  const modulus = MODULI[Math.log2(levels)];
  let product = 0;
  for (; b > 0; b >>= 1) {
    if (b & 1) product ^= a;
    a = (a << 1) & levels ? (a << 1) ^ modulus : a << 1;
  }
  return product;
}
