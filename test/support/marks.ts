import { followDecimalMark } from '../../src-core/support/notation';

export const MARKS = ['point', 'comma'];

/** Runs a step as for a user with this decimal mark. */
export function under(mark, step) {
  followDecimalMark(() => mark);
  try {
    return step();
  } finally {
    followDecimalMark(() => 'point');
  }
}
