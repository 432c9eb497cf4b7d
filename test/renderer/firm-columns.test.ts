import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sum } from '../../src-core/support/numbers';
import {
  COLUMNS,
  columnsInUse,
  columnsThatFit,
  columnWidths,
  FURTHER_COLUMNS,
  wholeWidth,
} from '../../src-renderer/editors/firm-cells';
import { starterMarket } from '../../src-renderer/examples';
import { example, follower, leader, runs } from '../support/scenarios';

describe('the columns of the firms', () => {
  it('are those that some firm states', () => {
    expect(columnsInUse(starterMarket().firms)).toEqual([]);
    expect(columnsInUse(example('paper').firms)).toEqual(['fixed', 'capacity']);
    expect(columnsInUse(example('power').firms)).toEqual(['slope', 'capacity', 'owner', 'emissions']);
  });

  it("leave out a price taker's conduct, which its role shows, but not a leader's, which is a fault", () => {
    expect(columnsInUse([follower('A', 1, { conduct: 0, mayStayOut: false })])).toEqual([]);
    expect(columnsInUse([follower('A', 1, { conduct: 0.5 })])).toEqual(['conduct']);
    expect(columnsInUse([leader('A', 1, { conduct: 0 })])).toEqual(['conduct']);
  });

  it('give up the rarest first, and never the basic ones', () => {
    expect(columnsThatFit(['conduct', 'capacity'], 42)).toEqual(['name', 'role', 'marginal', 'capacity']);
    expect(columnsThatFit(FURTHER_COLUMNS, 5)).toEqual(['name', 'role', 'marginal']);
    expect(columnsThatFit(FURTHER_COLUMNS, 200)).toHaveLength(12);
  });

  it('fill any room exactly, however long the texts', () => {
    const text = fc.string({ maxLength: 90, size: 'max' });
    fc.assert(
      fc.property(
        fc.subarray([...FURTHER_COLUMNS]),
        fc.integer({ min: 31, max: 200 }),
        text,
        text,
        (wanted, room, name, capacity) => {
          const columns = columnsThatFit(wanted, room);
          const widths = columnWidths(columns, [follower(name, 1, { capacity })], room);
          expect(sum(widths)).toBeCloseTo(room, 9);
          columns.forEach((key, k) => expect(widths[k]).toBeGreaterThanOrEqual(COLUMNS[key].width));
        },
      ),
      runs(200),
    );
  });

  it('cut a long formula before a short name', () => {
    const firm = follower('Northern Gas', 1, { capacity: 'wind + '.repeat(12) });
    const [name, , , capacity] = columnWidths(columnsThatFit(['capacity'], 60), [firm], 60);
    expect([name >= wholeWidth(firm, 'name'), capacity < wholeWidth(firm, 'capacity')]).toEqual([true, true]);
  });
});
