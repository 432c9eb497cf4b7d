import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { expectNear, follower, leader, linear, market, normal, ROOT } from '../support/scenarios';
import { scratchFile } from '../support/tools';

const observed = (extra = {}) =>
  market(linear('load', 1), [leader('L', 10), follower('F', 10)], { timing: 'followers-observe', ...extra });
const solve = (scenario, ...args) =>
  spawnSync(
    process.execPath,
    [join(ROOT, 'dist/cli/firstmover.cjs'), 'solve', scratchFile('m.firstmover', JSON.stringify(scenario)), ...args],
    { encoding: 'utf8' },
  );
const table = () => scratchFile('cases.csv', 'Case,n,Demand,Gas (EUR),Old\nLow,1,100,10,\nHigh,3,200,30,5');
const COLUMNS = ['--column', 'load=Demand', '--column', 'weight=n', '--skip', 'Old'];

it("takes joint shocks from a table, which the firms' table may name", () => {
  const firms = scratchFile('firms.csv', 'name,role,c\nL,leader,10\nF,follower,gas');
  const flags = ['--states', table(), ...COLUMNS, '--firms', firms, '--column', 'marginal=c', '--json'];
  const { stdout, stderr } = solve(observed({ shocks: [normal('load', 5, 1)] }), ...flags);
  const { variables, market: outcome } = JSON.parse(stdout);
  // The leader makes (E[load] + E[gas] − 20)/2, and the follower earns ((load − gas − 90)/2)² in each row.
  expectNear([variables.L, outcome.firms[1].profit], [90, 0.75 * 40 ** 2]);
  expect(stderr).toContain('Read 2 states of load (from "Demand") and gas (from "Gas (EUR)"), weighted by "n"');
});

it('refuses a table that no formula uses', () => {
  const { status, stderr } = solve(observed({ shocks: [normal('load', 100, 1)] }), '--states', table());
  expect(status).toBe(2);
  expect(stderr).toMatch(/cases\.csv: No formula uses .*"demand".* --column load=HEADER/);
});

it('names the place of a bad cell', () => {
  const { status, stderr } = solve(observed(), '--states', scratchFile('hours.csv', 'load\n100\n9O\n80'));
  expect([status, stderr]).toEqual([2, expect.stringMatching(/hours\.csv: Line 3, column "load"/)]);
});

it('keeps a column in its table when --shock gives it new values', () => {
  const values = (text) => ['--shock', `gas=${scratchFile('gas.csv', text)}`];
  const { status, stderr } = solve(observed(), '--states', table(), ...COLUMNS, ...values('values\n1\n2\n3'));
  expect([status, stderr]).toEqual([2, expect.stringContaining('3 values but 2 probabilities')]);
});
