import { columns, DRAW_COLUMNS } from '../simd/columns';
import { scramble } from './random';
import { BLOCK_SIZE } from './sample';
// Joe and Kuo's primitive polynomials and initial numbers, from the second dimension on. See NOTICE.md.
import DIRECTIONS from './sobol-directions.json';

function reverseBits(word: number): number {
  word = ((word >>> 1) & 0x55555555) | ((word & 0x55555555) << 1);
  word = ((word >>> 2) & 0x33333333) | ((word & 0x33333333) << 2);
  word = ((word >>> 4) & 0x0f0f0f0f) | ((word & 0x0f0f0f0f) << 4);
  word = ((word >>> 8) & 0x00ff00ff) | ((word & 0x00ff00ff) << 8);
  return (word >>> 16) | (word << 16);
}

export function directionNumbers(dimension: number): Int32Array {
  const numbers = new Int32Array(32);
  if (dimension === 0) return numbers.map((_, bit) => 1 << (31 - bit));
  const [polynomial, ...initial] = DIRECTIONS[dimension - 1];
  const degree = initial.length;
  for (let bit = 0; bit < 32; bit++) {
    if (bit < degree) numbers[bit] = initial[bit] << (31 - bit);
    else {
      numbers[bit] = numbers[bit - degree] ^ (numbers[bit - degree] >>> degree);
      for (let back = 1; back < degree; back++) {
        if ((polynomial >>> (degree - back)) & 1) numbers[bit] ^= numbers[bit - back];
      }
    }
  }
  return numbers;
}

/**
 * One coordinate of the Sobol sequence, first point included, under a nested (Owen) scramble. In
 * reversed bit order, adding and multiplying carry only towards finer digits, which is what keeps
 * the scramble nested (Laine and Karras).
 */
export function sobolCoordinate(dimension: number, key: number): (start: number, count: number) => void {
  const reversed = directionNumbers(dimension).map(reverseBits);
  const pointAt = (index: number): number => {
    let point = 0;
    for (let bit = 0, gray = index ^ (index >>> 1); gray !== 0; bit++, gray >>>= 1)
      if (gray & 1) point ^= reversed[bit];
    return point;
  };
  // A block's points are its first point plus those of the first block, digit by digit.
  const firstBlock = new Int32Array(BLOCK_SIZE);
  for (let i = 1; i < BLOCK_SIZE; i++) firstBlock[i] = firstBlock[i - 1] ^ reversed[31 - Math.clz32(i & -i)];
  const keys = [scramble(key + 1), scramble(key + 2) | 1, scramble(key + 3)];
  return (start, count) => columns().scrambled(...DRAW_COLUMNS, count, firstBlock, [pointAt(start), ...keys]);
}
