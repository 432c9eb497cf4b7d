import { expect, it } from 'vitest';
import { expectNear, solved } from '../support/scenarios';
import { spatialNetwork } from '../support/spatial-networks';

const withEffort = (scenario, effort) => solved({ ...scenario, solver: { effort } });

it('reaches the peak that more effort proves the best, under bounds that tighten with effort', () => {
  const scenario = spatialNetwork(21, { markets: 24, followers: 32, nearest: 6 });
  const [hasty, usual, proved] = [0, 1, 10].map((effort) => withEffort(scenario, effort));
  expect([hasty.optimum, proved.optimum, proved.network.bound]).toEqual(['local', 'global', undefined]);
  expect(hasty.objective).toBeLessThan(proved.objective - 0.1);
  expectNear(usual.objective, proved.objective, 1e-8);

  const [loose, tight] = [hasty, usual].map(({ network, objective }) => network.bound?.profit ?? objective);
  expect(tight).toBeLessThan(loose);
  expect(tight).toBeGreaterThanOrEqual(proved.objective * (1 - 1e-8));
  expect(tight).toBeLessThan(proved.objective * 1.001);
  expectNear(loose - hasty.network.bound.gap, hasty.objective);
});
