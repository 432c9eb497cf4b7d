import fc from 'fast-check';
import { expect, it } from 'vitest';
import { reportOf, solve } from '../../src-core';
import { TIMING_NAMES } from '../../src-core/market/model';
import { toCsv } from '../../src-core/report/formats/csv';
import { toSvg } from '../../src-core/report/formats/svg';
import { toPlainText } from '../../src-core/report/formats/text';
import { isChart } from '../../src-core/report/model';
import { isAnswer } from '../../src-core/solve';
import { follower, linear, listed, market, runs, uniform } from '../support/scenarios';
import { csvRows } from '../support/tools';
import { block, blocksOf } from './reading';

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

const attitude = fc.constantFrom(
  undefined,
  undefined,
  { measure: 'cvar', weight: 0.8, tail: 0.3 },
  { measure: 'variance', aversion: 0.004 },
);
const HOURS = [
  { ...listed('w', -1, 0.2, 1.5, 0), joint: 'hours' },
  { ...listed('wind', 0.9, 0, 0.3, 0.5), joint: 'hours' },
];
const uncertainty = fc
  .record({
    owners: fc.array(fc.tuple(owner, attitude), { minLength: 1, maxLength: 3 }),
    timing: fc.constantFrom(...TIMING_NAMES),
    spread: fc.constantFrom(0, 10, 60),
    hasWind: fc.boolean(),
  })
  .map(({ owners, timing, spread, hasWind }) => {
    const firms = owners.flatMap(([own, risk], k) =>
      rowsOf(own, k).map((row, j) => ({
        ...row,
        ...(risk && { risk }),
        ...(timing === 'capacity-first' && row.role && j === 0 && { capacityCost: 9 }),
      })),
    );
    const wind = hasWind && timing !== 'commit' ? [follower('Wind', 0, { conduct: 0, capacity: '40*wind' })] : [];
    return market(linear(`120 + ${spread}*w`, 1), [...firms, ...wind], { shocks: HOURS, timing });
  });

/** The report, if the market has an answer, once every form of it has been searched for gaps. */
function checkedReport(scenario) {
  const answer = solve(scenario);
  if (!isAnswer(answer)) return undefined;
  const found = reportOf(scenario, answer);
  const prose = [found.headline, ...blocksOf(found).flatMap(({ items = [], note = [] }) => items.concat(note))];
  expect(prose.join('\n')).not.toMatch(/ {2}| [.,:]|^ |\de-\d|NaN|undefined/m);
  const drawn = blocksOf(found)
    .filter(isChart)
    .map((chart) => toSvg(chart, { width: 400, height: 300, font: 'Arial' }));
  expect([toPlainText(found, () => true), ...drawn].join('')).not.toMatch(/NaN|undefined|Infinity|null/);
  const keys = csvRows(toCsv(found)).flatMap(({ table, item, measure, value }) =>
    value === '' ? [] : [`${table} ${item} ${measure}`],
  );
  expect(new Set(keys).size).toBe(keys.length);
  expect(block(found, 'uncertainty')?.items.length).toBe(answer.market.risk ? 1 : undefined);
  return found;
}

it('reports any mix of entry, conduct and leaders with no gap in a sentence, chart or CSV', () => {
  let reported = 0;
  fc.assert(
    fc.property(rivalry, (scenario) => {
      if (checkedReport(scenario)) reported++;
    }),
    runs(60),
  );
  expect(reported).toBeGreaterThan(40);
});

it('reports any timing with attitudes to risk and wind, in terms of the move that was made', () => {
  const isRefused = ({ timing, firms }) =>
    timing.endsWith('first') &&
    new Set(firms.filter(({ role }) => role).map(({ owner, name }) => owner ?? name)).size > 1 &&
    firms.some(({ role, mayStayOut }) => !role && mayStayOut);
  let reported = 0;
  fc.assert(
    fc.property(uncertainty, (scenario) => {
      fc.pre(!isRefused(scenario));
      const found = checkedReport(scenario);
      if (!found) return;
      reported++;
      const curve = block(found, 'leader-profit');
      const noun = { 'capacity-first': 'capacity', 'forward-first': 'forward sale' }[scenario.timing];
      if (curve) expect(curve.x.label).toBe(`Leader's ${noun ?? 'output'}`);
      if (noun) expect(toPlainText(found, () => true)).not.toMatch(/limit output|at an output of/i);
    }),
    runs(80),
  );
  expect(reported).toBeGreaterThan(60);
});
