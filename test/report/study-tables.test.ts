import { describe, expect, it } from 'vitest';
import { example } from '../support/scenarios';
import { block, exported, report, shown } from './reading';

const swept = (name, input, from, to) =>
  report({ ...example(name), sweeps: [{ vary: [{ input, from, to, points: 2 }] }] });

describe("a sweep's table", () => {
  it('writes a chance and the HHI as the rest of the report does, and files keep their values', () => {
    const capacity = swept('capacity', 'spread', 0, 50);
    expect(shown(capacity, 'sweep-1', 'firms.Builder.chanceFull')).toEqual(['100.0%', '30.0%']);
    expect(exported(capacity, 'sweep-1', 'firms.Builder.chanceFull')[1]).toBeCloseTo(0.3, 12);
    const duopoly = swept('duopoly', 'a', 100, 120);
    expect(shown(duopoly, 'sweep-1', 'hhi')).toEqual(['5,556', '5,556']);
    expect(exported(duopoly, 'sweep-1', 'hhi')[0]).toBeCloseTo(50_000 / 9, 6);
  });

  it('shows no column that is empty throughout, which the CSV keeps', () => {
    const oil = swept('oil', 'shaleCost', 40, 50);
    expect(shown(oil, 'sweep-1', 'consumerSurplus')).toBeUndefined();
    expect(shown(oil, 'sweep-1', 'producerSurplus')).toHaveLength(2);
    expect(exported(oil, 'sweep-1', 'consumerSurplus')).toHaveLength(2);
  });
});

it('says in a comparison that a row with a count is one of its firms', () => {
  const [counted, single] = ['two-leaders', 'duopoly'].map((name) => report({ ...example(name), sweeps: [] }));
  for (const part of ['quantity-chart', 'profit-chart', 'outputs', 'profits']) {
    expect(block(counted, `comparison-1-${part}`).note).toBe('A row with a count shows one of its firms.');
    expect(block(single, `comparison-1-${part}`).note).toBeUndefined();
  }
});

it('has the pass-through that the notes of the tax example name', () => {
  const tax = example('tax');
  const [rise] = exported(report({ ...tax, sweeps: [] }), 'comparison-1-market', 'change');
  expect(tax.notes).toContain(`rises by ${rise.toFixed(2)}, so consumers pay ${Math.round((100 * rise) / 4)}%`);
});

it('says why a merger of price takers moves nothing, and draws no empty chart', () => {
  const merging = (...firms) => report({ ...example('power'), sweeps: [], comparisons: [{ change: 'merger', firms }] });
  const [takers, mixed] = [merging('Wind', 'Lignite'), merging('Incumbent', 'Gas')];
  expect(block(takers, 'comparison-1-finding').items.join(' ')).toMatch(
    /^The price is unchanged.*Wind \+ Lignite is assumed to remain a price taker/,
  );
  expect(block(takers, 'comparison-1-quantity-chart')).toBeUndefined();
  expect(block(mixed, 'comparison-1-finding').items.join(' ')).not.toContain('price taker');
  expect(block(mixed, 'comparison-1-quantity-chart').labels).toContain('Incumbent + Gas');
});
