import fc from 'fast-check';
import { expect, it } from 'vitest';
import { scalesOf } from '../../src-core/report/charts/axes';
import { ticksOf } from '../../src-core/report/charts/ticks';
import { toSvg } from '../../src-core/report/formats/svg';
import { example, follower, leader, linear, market, runs } from '../support/scenarios';
import { block, report } from './reading';

const plot = (from, to, axis = {}) => ({
  kind: 'plot',
  title: 'A line',
  x: { label: 'x', ...axis },
  y: { label: 'y', ...axis },
  series: [{ type: 'line', colour: 0, points: [from, to].map((value) => ({ x: value, y: value })) }],
});
const texts = (chart, length) =>
  ticksOf(scalesOf(chart).x, length, (text) => 7 * text.length + 14).map(({ text }) => text);

const ranges = fc
  .tuple(
    fc.integer({ min: -999, max: 999 }),
    fc.integer({ min: 1, max: 999 }),
    fc.nat(4),
    fc.integer({ min: -9, max: 14 }),
  )
  .map(([start, width, narrowing, power]) => [start, start + width / 10 ** narrowing].map((end) => end * 10 ** power));

it('gives the data nine tenths of an axis or more', () =>
  fc.assert(
    fc.property(ranges, ([from, to]) => {
      for (const { min, max } of Object.values(scalesOf(plot(from, to)))) {
        expect([min <= from, max >= to]).toEqual([true, true]);
        expect((to - from) / (max - min)).toBeGreaterThan(0.9);
      }
    }),
    runs(200),
  ));

it('keeps tick labels apart, distinct and inside the picture', () => {
  // The digits of Roboto and Helvetica are 0.56 of the font's size wide, and no other sign of a tick is much wider.
  const half = ({ text }) => (0.56 * 8 * text.length) / 2;
  fc.assert(
    fc.property(ranges, fc.boolean(), fc.integer({ min: 200, max: 500 }), ([from, to], isLog, width) => {
      const svg = toSvg(plot(from, to, { isLog: isLog && from > 0 }), { width, height: 0.6 * width, font: 'Roboto' });
      const [across, up] = ['middle', 'end'].map((anchor) =>
        Array.from(
          svg.matchAll(new RegExp(`<text x="([^"]+)" y="([^"]+)" text-anchor="${anchor}" fill="#626a73">([^<]+)`, 'g')),
          ([, x, y, text]) => ({ x: Number(x), y: Number(y), text }),
        ),
      );
      for (const labels of [across, up]) expect(new Set(labels.map(({ text }) => text)).size).toBe(labels.length);
      expect(Math.min(across.length, up.length)).toBeGreaterThan(width > 300 ? 1 : 0);
      across
        .slice(1)
        .forEach((next, k) => expect(next.x - half(next) - across[k].x - half(across[k])).toBeGreaterThan(2));
      up.slice(1).forEach((next, k) => expect(up[k].y - next.y).toBeGreaterThan(10));
      expect(across.at(-1).x + half(across.at(-1))).toBeLessThan(width + 0.01);
    }),
    runs(300),
  );
});

it('has more ticks where there is room, and writes those of one axis alike', () => {
  expect(texts(plot(0, 650_000), 240)).toEqual(['0', '200,000', '400,000', '600,000']);
  expect(texts(plot(0, 650_000), 600)).toHaveLength(7);
  expect(texts(plot(0, 1.6e7), 200)).toEqual(['0', '5M', '10M', '15M']);
  expect(texts(plot(0, 1.6e-4), 250)).toEqual(['0', '5e-5', '1e-4', '1.5e-4']);
  expect(texts(plot(100, 1000, { isLog: true }), 300)).toEqual(['100', '200', '500', '1,000']);
});

it('ends demand where the price reaches zero', () => {
  const demand = block(report(market(linear(100, 1), [leader('L', 10), follower('F', 10)])), 'demand');
  expect(scalesOf(demand)).toMatchObject({ x: { min: 0, max: expect.closeTo(100, 9) }, y: { min: 0 } });
});

it('leaves room for a short name of wide letters beside a bar', () => {
  const chart = {
    kind: 'bars',
    title: 'A bar',
    x: { label: 'x' },
    labels: ['Home'],
    series: [{ colours: [0], ranges: [[0, 5]] }],
  };
  const [, end] = /<text x="([\d.]+)"[^>]*>Home</.exec(toSvg(chart, { width: 240, height: 140, font: 'Roboto' }));
  // In Roboto the word is 2.69 em wide.
  expect(Number(end)).toBeGreaterThan(2.69 * 8);
});

it("titles a saved chart, and says what a heat map's colours stand for", () => {
  const vary = ['demand.slope', 'tax.perUnit'].map((input) => ({ input, from: 1, to: 2, points: 2 }));
  const found = report({ ...example('duopoly'), units: { currency: '€' }, sweeps: [{ vary, outcome: 'price' }] });
  const chart = block(found, 'sweep-1-chart');
  const svg = toSvg(chart, { width: 380, height: 340, font: 'Arial' });
  expect(svg).toContain(`<title>${chart.title}</title>`);
  expect(svg).toContain('>Price (€)</text>');
});
