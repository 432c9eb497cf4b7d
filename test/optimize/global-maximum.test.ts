import { expect, it } from 'vitest';
import { FULL_PRECISION, globalMaximum, peakWithin } from '../../src-core/optimize/global-maximum';
import { scan, signChanges } from '../../src-core/optimize/scan';
import { expectNear, follower, leader, market, solved } from '../support/scenarios';

const formula = (price) => ({ form: 'formula', price });

it('finds a peak a thousandth as wide as the range, and proves it', () => {
  // Cost dips by 900 around an output of 70, where the monopoly otherwise earns 1400 against its usual 2025.
  const result = solved(market(formula('100 - Q'), [leader('L', '10*q + 900*(1 - exp(-((q - 70)/0.05)^2))')]), {
    details: false,
  });
  expect(result).toMatchObject({ optimum: 'global', market: { evidence: 'bounds' } });
  expectNear(result.variables.L, 70, 1e-5);
  expectNear(result.objective, 1400, 1e-5);
});

it('finds a narrow ledge of demand that lies between the points of any coarse grid', () => {
  const price = (Q) => 100 - Q - 30 / (1 + Math.exp(-(Q - 10.3) / 0.01)) - 60 / (1 + Math.exp(-(Q - 11.1) / 0.01));
  const text = '100 - Q - 30/(1 + exp(-(min(Q, 12) - 10.3)/0.01)) - 60/(1 + exp(-(min(Q, 12) - 11.1)/0.01))';
  const result = solved(market(formula(text.replaceAll('min(Q, 12)', 'min(max(Q, 9), 12)')), [leader('L', 1)]), {
    details: false,
  });
  let most = 0;
  for (let Q = 10; Q < 11.2; Q += 1e-5) most = Math.max(most, Q * (price(Q) - 1));
  expectNear(result.objective, most, 1e-9);
});

it.each([0.01, 1 / 3, 0.9])('closes in on a peak at a kink at %d in half the steps of bisection', (kink) => {
  let reads = 0;
  function at(position) {
    reads++;
    const [offset, tilt] = [position - kink, position < kink ? 3 : -0.2];
    const slope = tilt - 2 * offset;
    return { position, value: 1 + tilt * offset - offset ** 2, slopeBefore: slope, slopeAfter: slope, scale: 1 };
  }
  const ends = peakWithin({ at }, at(0), at(1), FULL_PRECISION).map(({ position }) => position);
  expectNear(ends, [kink, kink], 1e-15);
  expect(reads).toBeLessThan(28);
});

it('stops at a peak at zero, whose own slope points away from it', () => {
  let reads = 0;
  function at(position) {
    if (++reads > 500) throw new Error('The search does not end.');
    const slope = position > 0 ? -2 : 1;
    return { position, value: -2 * position, slopeBefore: slope, slopeAfter: slope, scale: position };
  }
  const objective = {
    at,
    bounds: () => ({ upperBound: 1, slope: { low: -2, high: 1 } }),
    breakWithin: () => undefined,
  };
  const effort = { gap: 1e-10, precision: FULL_PRECISION, mostCells: Infinity };
  const { highest } = globalMaximum(
    [{ objective: { ...objective, isResolved: () => true }, probes: [at(0), at(1)] }],
    effort,
  );
  expect(highest.position).toBe(0);
});

it('says so where only a grid was read', () => {
  const result = solved(market(formula('100 - Q'), [leader('L', 10), follower('F', '10*q + 108*sqrt(q)')]));
  expect(result).toMatchObject({ optimum: 'local', market: { evidence: 'grid' } });
  expect(result.warnings).toContainEqual(expect.stringMatching(/searched on a grid.*No bound proves/));
});

it('finds every change of sign, at any scale', () => {
  const roots = [3e-12, 5, 5.001, 7e20];
  const factors = (x) => roots.map((root) => x / root - 1);
  const { places, isComplete } = signChanges({
    at: (x) => factors(x).reduce((a, b) => a * b),
    within(low, high) {
      const crossed = roots.filter((root) => low <= root && root <= high).length;
      const sign = Math.sign(factors(low).reduce((a, b) => a * b));
      return {
        value: crossed === 0 ? { low: sign, high: sign } : { low: -1, high: 1 },
        slope: crossed === 1 && high < 1.0001 * low ? { low: 1, high: 1 } : { low: -1, high: 1 },
      };
    },
  });
  expect(isComplete).toBe(true);
  expectNear(
    places.map((place, k) => place / roots[k]),
    [1, 1, 1, 1],
    1e-12,
  );
});

it('tells a property that bounds prove from one that was only read on a grid', () => {
  const [range, at] = [{ low: 1e-9, high: 1e9 }, (x) => x <= 42];
  expect(scan({ at, throughout: (_, high) => at(high) }, range, 2)).toEqual({ holdsUpTo: 42, isProved: true });
  expect(scan({ at, throughout: () => false }, range, 2)).toEqual({ holdsUpTo: 42, isProved: false });
});
