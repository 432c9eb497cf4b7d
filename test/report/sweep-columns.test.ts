import { expect, it } from 'vitest';
import { studyBlocks } from '../../src-core/report/studies/studies';
import { follower, linear, market } from '../support/scenarios';
import { block, exported, report } from './reading';

const spec = { vary: [{ input: 'demand.intercept', from: 111, to: 212, points: 2 }] };
const firms = Array.from({ length: 100 }, (_, k) => follower(`F${k + 1}`, 10));
const scenario = market(linear(111, 1), firms, { sweeps: [spec] });

it("has every firm's output and profit in a sweep's CSV, with the status where it has always been", () => {
  const found = report(scenario);
  for (const { name } of [firms[0], firms[60], firms[99]]) {
    expect(exported(found, 'sweep-1', `firms.${name}.quantity`)).toEqual([1, 2].map((q) => expect.closeTo(q, 9)));
    expect(exported(found, 'sweep-1', `firms.${name}.profit`)).toEqual([1, 4].map((p) => expect.closeTo(p, 9)));
  }
  const keys = block(found, 'sweep-1').data.columns.map(({ key }) => key);
  expect(keys.filter((key) => /^firms\..*\.(quantity|profit)$/.test(key))).toHaveLength(200);
  expect(keys.indexOf('status')).toBe(123);
});

it('says in the window that copied cells have fewer', () => {
  const ignore = () => undefined;
  const { note } = studyBlocks(scenario, { type: 'sweep', spec }, 'sweep', ignore, ignore).at(-1);
  expect(note).toBe('Copied cells have 121 outcomes, and a CSV export all 207.');
});
