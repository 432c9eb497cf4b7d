import { expect, it } from 'vitest';
import { reportOf, solve } from '../../src-core';
import { headlineStretches } from '../../src-core/report/line-breaks';
import { example } from '../support/scenarios';

function joinedIn(scenario) {
  const report = reportOf(scenario, solve(scenario));
  const stretches = headlineStretches(report);
  expect(stretches.map(({ text }) => text).join('')).toBe(report.headline);
  return stretches.filter(({ isJoined }) => isJoined).map(({ text }) => text);
}

it("keeps a headline's figures with their units, whatever signs those have", () => {
  expect(joinedIn(example('oil'))).toEqual(['45.55 Mb', '2,060 M$', '64.35 M$/Mb']);
  const units = { quantity: 't (dry', currency: 'a currency with a very long name' };
  expect(joinedIn({ ...example('duopoly'), units })).toEqual(['45 t (dry']);
});

it("keeps a program's values with their names", () => {
  expect(joinedIn(example('penalty-path')).slice(0, 2)).toEqual(['x = 1,451,', 'y1 = 662.1,']);
});
