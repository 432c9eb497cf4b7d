export const WORD = 2 ** 32;

/** A bijection of 32-bit words in which every input bit moves every output bit. */
export function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  word = Math.imul(word ^ (word >>> 15), 0x735a2d97);
  return word ^ (word >>> 15);
}

/** One 32-bit key from several whole numbers, each up to 2^53. */
export function deriveKey(...parts: number[]): number {
  let key = 0x6a09e667;
  for (const part of parts) key = scramble(scramble(key + (part | 0)) + Math.floor(part / WORD) + 0x3c6ef372);
  return key;
}

/** The middle of the word's cell in (0, 1). Never 0 or 1, so no quantile is infinite. */
export function toUnit(word: number): number {
  return ((word >>> 0) + 0.5) / WORD;
}

/**
 * Fills an array with uniform numbers from Doty-Humphrey's small fast counting generator. Each
 * block has its own key, so blocks can be drawn in any order.
 */
export function fillUniform(out: Float64Array, count: number, key: number, block: number): void {
  let a = key | 0;
  let b = scramble(block);
  let c = scramble(a ^ scramble(b + 1));
  for (let i = -12, counter = 1; i < count; i++, counter++) {
    const word = (a + b + counter) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + word) | 0;
    if (i >= 0) out[i] = toUnit(word);
  }
}

/** A repeatable stream of uniform numbers for searches and shuffles. */
export function uniformStream(key: number): () => number {
  let counter = 0;
  return () => toUnit(scramble(scramble(++counter) ^ key));
}

/** A keyed permutation of 0 … size − 1 that needs no memory: a Feistel network with cycle walking. */
export function permutation(size: number, key: number): (index: number) => number {
  const half = Math.max(1, Math.ceil(Math.log2(size) / 2));
  const mask = 2 ** half - 1;
  const keys = [0, 1, 2, 3, 4, 5].map((round) => deriveKey(key, round));
  return (index) => {
    do {
      let left = index >>> half;
      let right = index & mask;
      for (const roundKey of keys) [left, right] = [right, left ^ (scramble(right ^ roundKey) & mask)];
      index = left * (mask + 1) + right;
    } while (index >= size);
    return index;
  };
}
