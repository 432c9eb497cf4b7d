import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { pictureOf } from '../../src-renderer/gallery/draw';
import { exampleOf, GROUPS } from '../../src-renderer/gallery/groups';
import { sketchOf } from '../../src-renderer/gallery/sketch';
import { example, follower, leader, ROOT } from '../support/scenarios';

const cards = GROUPS.flatMap((group) => group.cards);
const widthOf = ({ path }) => {
  const across = [...path.matchAll(/[ML]([\d.]+)/g)].map(([, x]) => Number(x));
  return Math.max(...across) - Math.min(...across);
};

describe('the gallery', () => {
  it('has one card for each example', () => {
    expect(cards.map(({ file }) => `${file}.firstmover`).sort()).toEqual(readdirSync(join(ROOT, 'examples')).sort());
  });

  it.each(cards.filter(({ chart }) => chart))('draws $chart on the card of $file', (card) => {
    expect(pictureOf(exampleOf(card), card.chart).id).toBe(card.chart);
  });

  it("draws the example's own answer", () => {
    const ratio = (scenario) => {
      const [first, second] = pictureOf(scenario, 'outputs').shapes.map(widthOf);
      return first / second;
    };
    expect(ratio(example('duopoly'))).toBeCloseTo(45 / 22.5, 2);
    expect(ratio({ ...example('duopoly'), firms: [leader('L', 10), follower('F', 20)] })).toBeCloseTo(50 / 15, 2);
  });

  it('takes the first chart where a card names none', () => {
    expect(pictureOf(example('penalty-path')).id).toBe('values');
  });
});

describe('a sketch', () => {
  const plot = (points, x = {}) => ({
    kind: 'plot',
    id: 'p',
    title: 'P',
    x,
    y: {},
    series: [{ type: 'line', colour: 0, points }],
  });
  const at = (x, y) => ({ x, y });

  it('lifts the pen at a gap', () => {
    expect(sketchOf(plot([at(0, 0), at(1, 1), null, at(2, 0)])).shapes[0].path).toBe('M4 52L105 4M206 52');
  });

  it('keeps a logarithmic axis, and centres a flat line', () => {
    expect(sketchOf(plot([at(1, 3), at(10, 3), at(100, 3)], { isLog: true })).shapes[0].path).toBe(
      'M4 28L105 28L206 28',
    );
  });

  it('is nothing for an empty chart', () => {
    expect(sketchOf(plot([]))).toBeUndefined();
  });
});
