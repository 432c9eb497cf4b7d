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
