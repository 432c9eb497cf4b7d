import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { examplePath, expectNear, ROOT } from '../support/scenarios';
import { scratchFile } from '../support/tools';

const run = (...args) =>
  spawnSync(process.execPath, [join(ROOT, 'dist/cli/firstmover.cjs'), ...args], { encoding: 'utf8' });

function json(...args) {
  const { status, stdout, stderr } = run(...args, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe('--table', () => {
  const game = () =>
    scratchFile('game.json', {
      format: 1,
      kind: 'game',
      model: [
        'let price = sum(m.size for m in markets) - sum(q[p] for p in plants)',
        'player Firm[o in plants.owner]',
        'choose q[p in plants if p.owner = o] >= 0',
        'maximize sum((price - (1 - p.saving)*p.cost)*q[p] for p in plants if p.owner = o)',
      ],
    });
  const plants = (cost = '30') =>
    `plants=${scratchFile('plants.csv', `Plant,Owner,MC,saving\nA,A,10,0\nB,B,20,0\nC,C,${cost},0`)}`;
  const markets = () => `markets=${scratchFile('markets.csv', 'size\n60\n40')}`;
  const flags = (cost) => ['--table', plants(cost), '--table', markets(), '--column', 'cost=MC'];

  it('fills the tables of a solve, a sweep and a comparison', () => {
    const priceIn = (result) => result.game.figures.price;
    const swept = json('sweep', game(), ...flags(), '--vary', 'tables.plants.C.cost=10:30:2').points.map(
      ({ result }) => result,
    );
    const merged = json('compare', game(), ...flags(), '--merge', 'A', '--merge', 'B', '--savings', '50%').results;
    expectNear([json('solve', game(), ...flags()), ...swept, ...merged].map(priceIn), [40, 35, 40, 40, 45]);
  });

  it('has cells that name the shocks of a table of states', () => {
    const states = scratchFile('states.csv', 'fuel\n10\n20');
    expectNear([json('solve', game(), ...flags('2*fuel'), '--states', states).game.figures.price], [40]);
  });

  it.each([
    [() => ['solve', game(), '--table', 'plant=x.csv'], /no table "plant"\. Did you mean "plants"/],
    [() => ['solve', game(), '--table', 'plants'], /NAME=FILE/],
    [() => ['solve', game(), ...flags(), '--table', markets()], /given twice/],
    [() => ['solve', game(), ...flags(), '--column', 'name='], /plants\.name= or markets\.name=/],
    [() => ['solve', game(), ...flags('')], /empty\..* Line 4 reads this cell: row "C", column "cost"/],
    [() => ['solve', examplePath('battery'), '--column', 'cost=MC'], /--column: No table .* "MC"/],
    [() => ['solve', game(), '--firms', 'x.csv'], /filled by --table/],
    [() => ['solve', examplePath('paper'), '--table', plants()], /fills a table of a game/],
    [() => ['compare', game(), ...flags(), '--tax', '1'], /"tax" applies to a market or a network/],
  ])('refuses by name, in case %#', (args, message) => {
    expect(run(...args())).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});
