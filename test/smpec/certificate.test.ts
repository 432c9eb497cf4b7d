import { describe, expect, it } from 'vitest';
import { storedSample } from '../../src-core/sampling/sample';
import { resolve } from '../../src-core/scenario/resolve';
import { certify, examine, vouches } from '../../src-core/smpec/certificate';
import { compile } from '../../src-core/smpec/compile';
import { program, solved } from '../support/scenarios';

const XY = { x: {}, y: {} };

function certifyAt(scenario, point) {
  const { program: stated } = resolve(scenario);
  const mpec = compile(stated)(storedSample([], Float64Array.of(1)));
  const x = Float64Array.from(point);
  const names = stated.variables.map(({ name }) => name);
  return certify(mpec, names, x, examine(mpec, { variables: x.map(() => 1) }, x));
}
const atOrigin = (scenario) => certifyAt(scenario, [0, 0]);

describe('the certifier of programs', () => {
  const target = '(x - 3)^2 + (y - 5)^2';
  const onDiagonal = program(XY, target, { y: 'y - x' });
  const capped = program(XY, target, { y: 'y - x' }, { constraints: ['x^2 + y^2 <= 18'] });
  const limitedBy = (constraint) => program(XY, target, {}, { constraints: [constraint] });

  it.each([
    [onDiagonal, [4, 4]],
    [capped, [3, 3]],
  ])('vouches for an optimum, and names itself (case %#)', (scenario, point) => {
    const certificate = certifyAt(scenario, point);
    expect(certificate.certifier).toBe('program');
    expect(vouches(certificate)).toBe(true);
  });

  it.each([
    ['breaks an inequality', capped, [4, 4], 'constraints'],
    ['breaks it only slightly', capped, [3 + 1e-6, 3 + 1e-6], 'constraints'],
    ['breaks an equality', limitedBy('x = y'), [3, 5], 'constraints'],
    ['is outside its bounds', program({ x: { max: 2 }, y: {} }, target), [3, 5], 'constraints'],
    ['has a tiny violation far from a flat root', limitedBy('(y - x - 1.9)^15 <= 0'), [3, 5], 'constraints'],
    ['has a tiny violation and no slope', limitedBy('1e-12 + (x - 3)^2 <= 0'), [3, 5], 'constraints'],
    ['has both sides of a pair positive', onDiagonal, [3, 5], 'complementarity'],
    ['has a negative condition', program(XY, target, { y: 'x - y' }), [3, 5], 'complementarity'],
    ['is near a flat root of a pair', program(XY, target, { y: '(y - x)^7' }), [3.99, 4.01], 'complementarity'],
    ['is feasible but not stationary', onDiagonal, [4.001, 4.001], 'stationarity'],
    ['needs a multiplier of the wrong sign', limitedBy('x >= 1'), [1, 5], 'stationarity'],
  ])('rejects a point that %s', (_, scenario, point, residual) => {
    const certificate = certifyAt(scenario, point);
    expect(certificate.residuals[residual]).toBeGreaterThan(10 * certificate.tolerance);
    expect(certificate.stationarity).toBe('none');
    expect(vouches(certificate)).toBe(false);
  });

  it.each([
    ['of the objective', program(XY, 'x^2 - y^2')],
    ['that is barely one', program(XY, '1e9*(x - y)^2 - (x + y)^2')],
    ['of a function that is not quadratic', program(XY, '1e9*(x - y)^2 + cos(x + y)')],
    ['that a curved constraint makes', program(XY, 'y', {}, { constraints: ['y >= -x^2'] })],
  ])('rejects a saddle %s', (_, scenario) => {
    const certificate = atOrigin(scenario);
    expect(certificate).toMatchObject({ stationarity: 'strong', secondOrder: false });
    expect(vouches(certificate)).toBe(false);
  });

  it.each([
    ['x + y', 'strong', true],
    ['-y', 'M', false],
    ['-x - y', 'C', false],
    ['x - y', 'weak', false],
  ])('classes the biactive pair x ⟂ y under %s as %s', (objective, stationarity, noDescentBranch) => {
    expect(atOrigin(program(XY, objective, { y: 'x' }))).toMatchObject({
      stationarity,
      noDescentBranch,
      licq: true,
      strictComplementarity: false,
    });
  });

  it('finds nothing at a point that is infeasible or not stationary', () => {
    expect(atOrigin(program(XY, 'y', { y: 'x - 1' })).stationarity).toBe('none');
    expect(atOrigin(program(XY, 'x', { y: 'x + 1' })).stationarity).toBe('none');
  });

  it('sees a failed second-order condition', () => {
    expect(atOrigin(program(XY, 'y - x^2', { y: '1' }))).toMatchObject({ stationarity: 'strong', secondOrder: false });
  });

  it('accepts a minimum that is only M-stationary, after trying each branch', () => {
    const scenario = program(
      { x: { min: 0 }, y: {}, z: {} },
      'x + y - z',
      { y: 'x' },
      { constraints: ['z <= 4*x', 'z <= 4*y'] },
    );
    expect(solved(scenario).certificate).toMatchObject({ stationarity: 'M', licq: false, noDescentBranch: true });
  });
});
