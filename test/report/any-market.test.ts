import fc from 'fast-check';
import { expect, it } from 'vitest';
import { reportOf, solve } from '../../src-core';
import { toCsv } from '../../src-core/report/formats/csv';
import { toSvg } from '../../src-core/report/formats/svg';
import { toPlainText } from '../../src-core/report/formats/text';
import { isChart } from '../../src-core/report/model';
import { isAnswer } from '../../src-core/solve';
import { linear, market, runs, uniform } from '../support/scenarios';
import { csvRows } from '../support/tools';
import { blocksOf } from './reading';

const plant = fc.record(
  {
    cost: fc.record({
      form: fc.constant('quadratic'),
      marginal: fc.constantFrom(10, 20, 30, 45, 130),
      slope: fc.constantFrom(0, 0.5),
      fixed: fc.constantFrom(0, 40, 300, 4000),
    }),
    capacity: fc.constantFrom(10, 40),
  },
  { requiredKeys: ['cost'] },
);
const owner = fc.record({
  kind: fc.constantFrom({ role: 'leader' }, { role: 'leader' }, {}, { conduct: 0 }, { conduct: 0.5 }),
  mayStayOut: fc.boolean(),
  count: fc.constantFrom(1, 1, 5),
  plants: fc.array(plant, { minLength: 1, maxLength: 2 }),
});
const rowsOf = ({ kind, mayStayOut, count, plants }, k) =>
  plants.map((row, j) => ({
    name: `P${k}${j}`,
    ...row,
    ...kind,
    mayStayOut,
    ...(plants.length > 1 ? { owner: `O${k}` } : !kind.role && { count }),
  }));
const rivalry = fc
  .tuple(fc.array(owner, { minLength: 1, maxLength: 4 }), fc.boolean())
  .map(([owners, isUncertain]) =>
    market(linear(isUncertain ? '120 + 20*w' : 120, 1), owners.flatMap(rowsOf), { shocks: [uniform('w')] }),
  );

it('reports any mix of entry, conduct and leaders with no gap in a sentence, chart or CSV', () => {
  let reported = 0;
  fc.assert(
    fc.property(rivalry, (scenario) => {
      const answer = solve(scenario);
      if (!isAnswer(answer)) return;
      reported++;
      const found = reportOf(scenario, answer);
      const prose = [found.headline, ...blocksOf(found).flatMap(({ items = [] }) => items)].join('\n');
      expect(prose).not.toMatch(/ {2}| [.,:]|^ |\de-\d/m);
      const drawn = blocksOf(found)
        .filter(isChart)
        .map((chart) => toSvg(chart, { width: 400, height: 300, font: 'Arial' }));
      expect([toPlainText(found, () => true), ...drawn].join('')).not.toMatch(/NaN|undefined|Infinity|null/);
      const keys = csvRows(toCsv(found)).flatMap(({ table, item, measure, value }) =>
        value === '' ? [] : [`${table} ${item} ${measure}`],
      );
      expect(new Set(keys).size).toBe(keys.length);
    }),
    runs(60),
  );
  expect(reported).toBeGreaterThan(40);
});
