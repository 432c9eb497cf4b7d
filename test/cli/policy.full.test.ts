import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { examplePath, expectNear, follower, linear, market, ROOT } from '../support/scenarios';
import { csvValue, scratch, scratchFile } from '../support/tools';

const BIN = join(ROOT, JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).bin.firstmover);
const run = (...args) => spawnSync(process.execPath, [BIN, ...args], { encoding: 'utf8', maxBuffer: 1e8 });

function json(...args) {
  const { status, stdout, stderr } = run(...args, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe('optimize', () => {
  const duopoly = () => scratchFile('m.firstmover', market(linear(120, 1), [follower('A', 12), follower('B', 12)]));
  const taxing = (...flags) => ['optimize', duopoly(), '--vary', 'tax.perUnit=0:100', ...flags];

  it('keeps a limit with outcomes on both sides, and writes the CSV', () => {
    const csv = join(scratch(), 'best.csv');
    const found = json(
      ...taxing('--maximize', 'taxRevenue', '--subject-to', 'producerSurplus >= taxRevenue', '--csv', csv),
    );
    expect(found).toMatchObject({ status: 'solved', at: { 'tax.perUnit': 27 }, result: { market: { price: 66 } } });
    expectNear([found.value, csvValue(csv, 'optimize-change', 'Price', 'change')], [1458, 18]);
  });

  it('has no answer for a target out of reach, and says how near it came', () => {
    const { status, stdout, stderr } = run(...taxing('--target', 'taxRevenue=2000', '--json'));
    expect([status, JSON.parse(stdout).status]).toEqual([1, 'infeasible']);
    expect(stderr).toMatch(/infeasible: .*ranges from 0 to 1,944/);
  });

  it.each([
    [[], /one of --maximize, --minimize and --target/],
    [['--target', 'price<=3'], /FORMULA=VALUE/],
    [['--maximize', 'price', '--subject-to', 'price<50'], /with <=, >= or =/],
    [['--maximize', 'price', '--subject-to', 'prize<=50'], /Limit 1, outcome: .*Did you mean "price"/],
    [['--maximize', 'price', '--whole', 'tax'], /No --vary has that name/],
  ])('refuses %j', (flags, message) => {
    expect(run(...taxing(...flags))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });

  it('gives the same answer on any number of threads', () => {
    const on = (threads) =>
      json(
        'optimize',
        examplePath('gas'),
        '--vary',
        'eastLink=40:140:41',
        '--maximize',
        'rentRevenue',
        '--threads',
        threads,
      );
    const [one, three] = ['1', '3'].map(on);
    expect([three.at, three.value, three.solves]).toEqual([one.at, one.value, one.solves]);
  });
});

describe('calibrate', () => {
  const brands = () => scratchFile('brands.csv', 'firm,price,share,margin\nA,10,50%,40%\nB,12,30%,\nC,9,20%,\n');
  const out = () => join(scratch(), 'brands.firstmover');

  it('writes a logit game whose merger is calibrated afresh along the elasticity', () => {
    const [first, second] = [out(), out()];
    expectNear(
      json('calibrate', brands(), '--form', 'logit', '--outside-share', '60%', '--out', first).elasticity,
      1.95,
    );
    json('calibrate', brands(), '--form', 'logit', '--elasticity', '1', '--out', second);
    const merging = (file, ...flags) => json('compare', file, '--merge', 'A', '--merge', 'B', ...flags);
    const { over } = merging(first, '--over', 'observed.elasticity=1:2:2');
    expectNear(Object.values(over[0].results[0].variables), [10, 12, 9]);
    expectNear(over[0].logit[0].averagePriceChange, merging(second).logit[0].averagePriceChange, 1e-8);
  });

  it('says so when it ignores prices', () => {
    expect(run('calibrate', brands(), '--price', '10', '--out', out())).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/prices of their own.*--form logit/),
    });
    expect(run('calibrate', brands(), '--out', out()).status).toBe(2);
  });
});
