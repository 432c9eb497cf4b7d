import { describe, expect, it } from 'vitest';
import { gameHeaders, withGameTable } from '../../src-core/tables/game-rows';
import { DataTable } from '../../src-core/tables/table';
import { gameFile } from '../game/language/expanding';

const MODEL = [
  'player Firm[o in plants.owner]',
  'choose q[p in plants if p.owner = o] <= p.capacity',
  'maximize sum((nodes[p.node].load - p.cost)*q[p] for p in plants if p.owner = o) - sum(t.level for t in hours if t.peak = 1)',
];
const PLANTS = 'name,owner,node,cost,capacity';

async function imported(name, text, options = {}) {
  const game = gameFile(MODEL);
  const table = await DataTable.read(text, gameHeaders(game, name), options);
  return { rows: withGameTable(game, name, table).tables[name], notes: table.notes.join('\n') };
}

describe("a file for a game's table", () => {
  it('is read as a spreadsheet saves it', async () => {
    const { rows, notes } = await imported(
      'plants',
      [
        'Our plants',
        '',
        'Plant;OWNER;Node;Cost (€/t);Capacity (MW);Built (year);Remark',
        'Mill;Acme;007;1,5;1.200;1990;old',
        'Kiln;ACME;NA;0,5*c;unlimited;2001;',
        'Forge;n/a;007;3;300;;#REF!',
        'Total;;;;1.500;;',
      ].join('\r\n'),
    );
    expect(rows).toEqual([
      { name: 'Mill', owner: 'Acme', node: '007', cost: 1.5, capacity: 1200, Built: 1990, Remark: 'old' },
      { name: 'Kiln', owner: 'Acme', node: 'NA', cost: '0.5*c', capacity: '', Built: 2001, Remark: '' },
      { name: 'Forge', owner: '', node: '007', cost: 3, capacity: 300, Built: '', Remark: '#REF!' },
    ]);
    for (const words of [
      'named by the column "Plant"',
      '"ACME" as "Acme"',
      '"Total", is the sum',
      '"unlimited"',
      '"n/a"',
    ])
      expect(notes).toContain(words);
  });

  it('leaves numbered rows numbered, and reads yes as 1 where the rules ask for a number', async () => {
    const { rows } = await imported('hours', 'time,level,peak\n00:00,5,TRUE\n01:00,6,FALSE');
    expect(rows).toEqual([
      { level: 5, peak: 1, time: '00:00' },
      { level: 6, peak: 0, time: '01:00' },
    ]);
  });

  it('takes columns by other headers, by formulas, and rows by a filter', async () => {
    const options = { columns: { load: 'MW*2', name: 'bus' }, where: [['year', ['2030']]] };
    const { rows } = await imported('nodes', 'year,bus,MW\n2020,1.0,3\n2030,1.0,4\n2030,2.0,5', options);
    expect(rows).toEqual([
      { name: 1, load: 8, year: 2030 },
      { name: 2, load: 10, year: 2030 },
    ]);
  });

  it('fills a column that the file lacks with one number, or with nothing', async () => {
    const { rows, notes } = await imported('plants', 'owner,node\nX,N', { columns: { cost: '2.5', capacity: '' } });
    expect(rows).toEqual([{ owner: 'X', node: 'N', cost: 2.5, capacity: '' }]);
    expect(notes).toContain('go by their numbers');
  });

  it('keeps names that look like numbers as they are written', async () => {
    const { rows } = await imported('nodes', 'name,load\n1.1,3\n1.10,4\nTotal Energies,9');
    expect(rows.map(({ name }) => name)).toEqual(['1.1', '1.10', 'Total Energies']);
  });

  it.each([
    ['name,owner,node,cots,capacity\nA,X,N,1,2', /rules read the column "cost".*Did you mean "cots"/],
    [`${PLANTS}\nA,X,N,cheap,2`, /Line 2, column "cost": "cheap" is not a number/],
    [`${PLANTS}\nA,X,N,1,2\nB,X,N,2*v,2`, /Line 3, column "cost": "2\*v" is neither/],
    [`${PLANTS}\nA,X,N,1,2\nB,X,N,3/4,2`, /Line 3, column "cost"/],
    [`${PLANTS}\nA,X,N,1,2\nB,#REF!,N,1,2`, /Line 3, column "owner".*error/],
    [`${PLANTS}\nA,X,N,1,2\nA,X,N,1,3`, /Line 3, column "name": Line 2 is called "A" too/],
    ['name;owner;node;cost;capacity\nA;X;N;1;1.200', /could be 1.2 or 1200/],
  ])('is refused with its place: %j', async (text, message) => {
    await expect(imported('plants', text)).rejects.toThrow(message);
  });
});
