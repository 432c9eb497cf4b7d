import { describe, expect, it } from 'vitest';
import { settled } from '../../src-core/analysis/edits/settle';
import { parseScenario } from '../../src-core/scenario/file';
import { placeLabel } from '../../src-core/scenario/place-words';
import {
  columnsOf,
  withCell,
  withNewColumn,
  withNewRows,
  withoutColumn,
  withoutRow,
} from '../../src-core/scenario/table-edits';
import { pastedCells } from '../../src-core/tables/delimited';
import { labelTest } from '../../src-core/tables/game-cells';
import { withoutSpareShocks } from '../../src-core/tables/plus-minus';
import { withColumnNamed, withRowNamed, withTableNamed } from '../../src-renderer/editors/game-names';
import { isWholeTable, withPastedRows } from '../../src-renderer/editors/game-paste';
import { under } from '../support/marks';
import { expectNear, solved, uniform } from '../support/scenarios';

const GAME = {
  format: 1,
  kind: 'game',
  parameters: { fuel: 2 },
  tables: {
    plants: [
      { name: 'Old', site: 'North', cost: 10, capacity: '', note: '' },
      { name: 'New', site: 'South', cost: '10*fuel', capacity: 100, note: '' },
    ],
    sites: [
      { name: 'North', freight: 0 },
      { name: 'South', freight: 5 },
    ],
  },
  model: [
    'let price = 100 - sum(q[p] for p in plants)',
    'let first = q["Old"]',
    'player Firm[p in plants]',
    '  choose q[p] >= 0, <= p.capacity',
    '  maximize (price - p.cost - sites[p.site].freight)*q[p]',
  ],
};
const at = (column, row = 0, table = 'plants') => ({ table, row, column });
const pasted = (text, cursor, game = GAME) => withPastedRows(game, cursor, pastedCells(text));
const cellsUnder = (game, column, table = 'plants') => game.tables[table].map((row) => row[column]);
const priceIn = (game) => solved(game).game.figures.price;

describe("a game's table", () => {
  it('keeps its columns without rows, through a save and new names', () => {
    const empty = settled(GAME, withoutRow(withoutRow(GAME, 'sites', 0), 'sites', 0));
    const reopened = parseScenario(JSON.stringify(withNewColumn(empty, 'sites')));
    const renamed = withTableNamed(withColumnNamed(reopened, 'sites', 1, 'toll'), 1, 'places');
    expect([renamed.tables.places, columnsOf(renamed, 'places')]).toEqual([[], ['name', 'toll', 'column']]);
    expect(withColumnNamed(renamed, 'places', 2, 'toll')).toMatch(/"toll"/);
    expect(renamed.model[4]).toContain('places[p.site].toll');
    const refilled = withNewRows(renamed, 'places', 1);
    expect([refilled.tables.places, refilled.aside]).toEqual([[{ name: 'Row 1', toll: '', column: '' }], undefined]);
  });

  it('names new rows apart from the others, and only where rows have names', () => {
    const game = withNewRows(withRowNamed(GAME, 'sites', 0, 'Row 3'), 'sites', 2);
    expect(cellsUnder(game, 'name', 'sites')).toEqual(['Row 3', 'South', 'Row 4', 'Row 5']);
    expect(withNewRows(withoutColumn(GAME, 'sites', 'name'), 'sites', 1).tables.sites[2]).toEqual({ freight: '' });
  });

  it('keeps the order of its columns when a cell that the file left out is typed', () => {
    const ragged = { ...GAME, tables: { t: [{ a: 1 }, { a: 2, b: 3, constructor: 4 }] } };
    const typed = withCell(ragged, 't', 0, 'constructor', 5);
    expect([columnsOf(typed, 't'), typed.tables.t[0].b]).toEqual([['a', 'b', 'constructor'], '']);
  });

  it("refuses a row's name that is empty or taken", () => {
    expect(['', 'New'].map((name) => withRowNamed(GAME, 'plants', 0, name))).toEqual([
      'Enter a name.',
      'Another row is already named "New".',
    ]);
  });

  it('keeps the column by which its rows are known', () => {
    expect(withColumnNamed(GAME, 'plants', 0, 'plant')).toBe('The rows are known by this column.');
  });

  it('names a cell by its table, row and column', () => {
    expect(placeLabel(GAME, ['tables', 'plants', 1, 'cost'])).toBe('Plants, New, cost');
    expect(placeLabel(withoutColumn(GAME, 'sites', 'name'), ['tables', 'sites', 1, 'freight'])).toBe(
      'Sites, row 2, freight',
    );
  });

  it('tells labels from numbers and formulas in a column that the rules do not calculate with', () => {
    const game = withRowNamed(GAME, 'sites', 0, '1.10');
    const texts = ['Unit 1,5', 'A+-B', '007', '1.10', '3M', '1.1', '12', '1e3', '€5', 'max(1, fuel)', '10 +- 2'];
    expect(texts.filter(labelTest(game, 'plants', 'note'))).toEqual(texts.slice(0, 5));
    expect(texts.filter(labelTest(game, 'plants', 'cost'))).toEqual([]);
    expect(texts.filter(labelTest(game, 'plants', 'site'))).toEqual(texts.filter((text) => text !== '12'));
  });
});

describe("cells pasted into a game's table", () => {
  it('fill down and to the right, and add rows', () => {
    const game = pasted('North\t16\tn/a\nSouth\t17\tunlimited\n', at('site', 1));
    expect(game.tables.plants.slice(1)).toEqual([
      { name: 'New', site: 'North', cost: 16, capacity: '', note: '' },
      { name: 'Row 3', site: 'South', cost: 17, capacity: '', note: '' },
    ]);
    expectNear(priceIn(game), (100 + 10 + 16 + 22) / 4, 1e-8);
  });

  it('are read by the mark that they show, while labels stay as written', () => {
    const game = pasted('1,5\t1.200\tUnit 1,5\n2,5*fuel\t3\tNA', at('cost'));
    expect(['cost', 'capacity', 'note'].map((column) => cellsUnder(game, column))).toEqual([
      [1.5, '2.5*fuel'],
      [1200, 3],
      ['Unit 1,5', 'NA'],
    ]);
    const costs = (mark) => under(mark, () => cellsUnder(pasted('1.200\n7', at('cost')), 'cost'));
    expect([costs('point')[0], costs('comma')[0]]).toEqual([1.2, 1200]);
  });

  it('make a shock of each ±, which goes with its cell', () => {
    const game = pasted('10 ± 2\n20 +- 10%', at('cost'));
    expect(cellsUnder(game, 'cost')).toEqual(['10 + 2*w_Old_cost', '20*(1 + 0.1*w_New_cost)']);
    expect(game.shocks).toEqual([uniform('w_Old_cost'), uniform('w_New_cost')]);
    expectNear(priceIn(game), priceIn(GAME), 1e-8);
    expect(pasted('11 ± 3\n20', at('cost'), game).shocks).toEqual([uniform('w_Old_cost')]);
    expect(withoutSpareShocks(game, withoutRow(game, 'plants', 0)).shocks).toEqual([uniform('w_New_cost')]);
  });

  it('carry new names into the rules and other tables, but not the same names in another order', () => {
    const renamed = pasted('Up\nDown', at('name', 0, 'sites'), pasted('First\nNew', at('name')));
    expect([cellsUnder(renamed, 'site'), renamed.model[1]]).toEqual([['Up', 'Down'], 'let first = q["First"]']);
    expect(cellsUnder(pasted('South\t5\nNorth\t0', at('name', 0, 'sites')), 'site')).toEqual(['North', 'South']);
  });

  it('are refused past the last column, and with more ± than there may be shocks', () => {
    expect(() => pasted('1\t2\t3', at('capacity'))).toThrow('past the last column');
    expect(() => pasted('5 ± 1\n'.repeat(1001), at('cost'))).toThrow('1,001 are more than');
  });

  it.each([
    ['Name\tFreight (€/t)\nEast\t3', at('name', 1, 'sites'), true],
    ['cost\tname\n3\tEast', at('name'), true],
    ['Place\tShipping charge\nEast\t3', at('name', 0, 'sites'), true],
    ['East\t3\nWest\t4', at('name', 0, 'sites'), false],
    ['East\tfuel\nWest\t4', at('name', 0, 'sites'), false],
    ['none\n40', at('capacity'), false],
    ['Cost\n1\n2', at('cost'), false],
  ])('tells whether %j is a whole table', (text, cursor, isWhole) => {
    expect(isWholeTable(GAME, cursor, pastedCells(text))).toBe(isWhole);
  });

  it("leave out a column's own heading", () => {
    expect(cellsUnder(pasted('Cost\n1\n2', at('cost')), 'cost')).toEqual([1, 2]);
  });
});
