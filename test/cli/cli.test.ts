import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { example, examplePath, expectNear, isoelastic, leader, market, program, ROOT } from '../support/scenarios';
import { asCsv, simulatedDays } from '../support/series';
import { csvValue, needing, NO_POPPLER, onPath, pdfText, scratch, scratchFile } from '../support/tools';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const BIN = join(ROOT, manifest.bin.firstmover);
const run = (...args) =>
  spawnSync(process.execPath, [BIN, ...args], {
    encoding: 'utf8',
    maxBuffer: 1e8,
    env: { ...process.env, DISPLAY: '' },
  });
const withPoppler = needing(NO_POPPLER);

function json(...args) {
  const { status, stdout, stderr } = run(...args, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describe('solve', () => {
  it('writes every state to a file of its own, or says why there are none', () => {
    const path = join(scratch(), 'states.csv');
    expect(run('solve', examplePath('paper'), '--states-csv', path)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/no list of states/),
    });
    expect(existsSync(path)).toBe(false);
    expect(run('solve', examplePath('capacity'), '--states-csv', path).stdout).toMatch(/What uncertainty does here/);
    expect(readFileSync(path, 'utf8')).toMatch(/^state,name,probability,shocks.cycle,price,.*\r\n1,Slump,0.15,-1,/);
  });

  it("takes a game's table of states, and writes any outcome in each", () => {
    const [years, path] = [
      scratchFile('years.csv', 'Year,melt,rain\n1976,100,40\n2002,500,300\n'),
      join(scratch(), 'states.csv'),
    ];
    const { stdout } = run(
      'solve',
      examplePath('reservoir'),
      '--states',
      years,
      '--outcome',
      'revenue',
      '--states-csv',
      path,
    );
    expect(stdout).toMatch(/value of perfect information[^]*Distributions/);
    expect(readFileSync(path, 'utf8')).toMatch(
      /^state,name,probability,shocks.melt,shocks.rain,figures.revenue,.*\r\n1,1976,0.5,100,40,/,
    );
    expect(run('solve', examplePath('reservoir'), '--outcome', 'revenu')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/Did you mean "revenue"/),
    });
  });

  it('prints help and its version', () => {
    expect(run('--version')).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
    expect(run('solve', '--help')).toMatchObject({ status: 0, stdout: expect.stringContaining('--set <name=value>') });
  });

  it('prints the finding, or the JSON of the contract', () => {
    expect(run('solve', examplePath('paper')).stdout).toContain('Leader produces 1,450');
    expect(json('solve', examplePath('paper'))).toMatchObject({
      status: 'solved',
      seconds: expect.any(Number),
      objective: 1516.875,
      variables: { Leader: 1450 },
      certificate: { stationarity: 'strong', residual: expect.any(Number), licq: true, strictComplementarity: true },
      market: {
        price: 10.5875,
        quantity: 3137.5,
        hhi: expect.closeTo(3120.4, 1),
        firms: expect.objectContaining({
          0: expect.objectContaining({ name: 'Leader', quantity: 1450, profit: 1516.875 }),
        }),
      },
    });
  });

  it('takes parameters, firms and shocks from outside the scenario', () => {
    expect(json('solve', examplePath('duopoly'), '--set', 'a=130', '--set', 'c=20/2').variables.Leader).toBe(60);
    expect(
      json('solve', examplePath('duopoly'), '--firms', scratchFile('firms.csv', 'Firm;MC\nA;10,0\nB;c')).variables,
    ).toEqual({ A: 30, B: 30 });
    expect(
      json('solve', examplePath('limit-pricing'), '--shock', `w=${scratchFile('w.csv', 'w\n0\n1')}`).variables
        .Incumbent,
    ).toBe(62.5);
  });

  withPoppler('writes CSV and PDF without a display', () => {
    const [csv, pdf] = ['r.csv', 'r.pdf'].map((name) => join(scratch(), name));
    expect(run('solve', examplePath('paper'), '--csv', csv, '--pdf', pdf).status).toBe(0);
    expect(csvValue(csv, 'firms', 'Follower 2', 'quantity')).toBe(562.5);
    expect(pdfText(pdf)).toContain('Leader produces 1,450');
  });

  it('exits with 1 and says what to try when there is no answer', () => {
    const { status, stdout, stderr } = run('solve', scratchFile('s.json', program({ x: {} }, 'x')), '--json');
    expect([status, JSON.parse(stdout).status]).toEqual([1, 'unbounded']);
    expect(stderr).toMatch(/unbounded: .*bound/);
  });

  it.each([
    [() => ['solve'], /missing required argument/],
    [() => ['solv', 'x'], /Did you mean solve/],
    [() => ['solve', 'nowhere.json'], /nowhere.json: The file cannot be read: it does not exist/],
    [() => ['solve', scratch()], /it is a folder/],
    [
      () => ['solve', scratchFile('s.json', readFileSync(examplePath('paper'), 'utf8').replace('1800', '-5'))],
      /s.json:\d+: firms\[0\].capacity \("Leader"\): This must be zero or more/,
    ],
    [() => ['solve', examplePath('duopoly'), '--set', 'a'], /NAME=VALUE/],
    [() => ['solve', examplePath('power'), '--set', 'carbon.price=5', '--set', 'carbon.cap=9'], /Choose one/],
    [() => ['solve', examplePath('duopoly'), '--set', 'a=1,5'], /--set a=1,5: character 2: A comma/],
    [() => ['solve', examplePath('duopoly'), '--set', 'a=5+-2'], /"5\+-2" has a ±/],
    [() => ['sweep', examplePath('duopoly'), '--vary', 'a=90+/-5:110:3'], /^--vary: .* has a ±/],
    [() => ['compare', examplePath('duopoly'), '--entrant', 'E=4+-1'], /^--entrant: .* has a ±/],
    [
      () => ['compare', examplePath('duopoly'), '--ad-valorem', '5%', '--tax', '25%'],
      /^[^\n]*Tax, per unit: A percentage[^\n]*\n$/,
    ],
    [() => ['solve', examplePath('duopoly'), '--set', 'z=1'], /no parameter "z"/],
    [
      () => ['solve', examplePath('duopoly'), '--firms', scratchFile('f.csv', 'name\tmc\nA\t1,286')],
      /Line 2, column "mc".*--decimal/,
    ],
    [() => ['solve', examplePath('duopoly'), '--csv', join(scratch(), 'gone/r.csv')], /its folder does not exist/],
    [() => ['sweep', examplePath('duopoly'), '--vary', 'a=1:2'], /FROM:TO:POINTS/],
    [() => ['sweep', examplePath('duopoly'), '--vary', 'nothing=1:2:2'], /: Input 1: The scenario has no/],
    [() => ['compare', examplePath('duopoly')], /two or more scenarios/],
  ])('exits with 2 and no stack trace for bad input %#', (args, message) => {
    const { status, stderr } = run(...args());
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it('never writes over its own input', () => {
    const path = scratchFile('s.json', example('paper'));
    expect(run('solve', path, '--csv', path).status).toBe(2);
    expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(example('paper'));
  });

  needing(process.platform === 'win32' && 'Windows has no ulimit')(
    'leaves the old file whole when the disk fills up',
    () => {
      const old = scratchFile('r.pdf', 'the old report');
      const { status, stderr } = spawnSync(
        'bash',
        [
          '-c',
          'ulimit -f 8; trap "" XFSZ; exec "$@"',
          '-',
          process.execPath,
          BIN,
          'solve',
          examplePath('paper'),
          '--pdf',
          old,
        ],
        { encoding: 'utf8' },
      );
      expect([status, stderr]).toEqual([2, expect.stringMatching(/no space/)]);
      expect([readFileSync(old, 'utf8'), readdirSync(dirname(old))]).toEqual(['the old report', ['r.pdf']]);
    },
  );

  needing(
    !(process.platform === 'linux' && onPath('script')) &&
      "util-linux's script, which gives a terminal, is not installed",
  )('shows progress on a terminal, and stops cleanly on Ctrl-C', async () => {
    const long = scratchFile('s.json', { ...example('paper'), solver: { sampler: 'monte-carlo', samples: 4e9 } });
    const csv = join(dirname(long), 'r.csv');
    const terminal = spawn('script', [
      '-qec',
      `exec "${process.execPath}" "${BIN}" solve "${long}" --csv "${csv}"`,
      '/dev/null',
    ]);
    let shown = '';
    terminal.stdout.on('data', (chunk) => (shown += chunk));
    await expect.poll(() => shown, { timeout: 20_000 }).toMatch(/\[[#.]+\] +\d+% Sampling/);
    terminal.stdin.write('\x03');
    expect((await once(terminal, 'exit'))[0]).toBe(130);
    expect([shown.includes('Error'), existsSync(csv)]).toEqual([false, false]);
  });
});

describe('studies', () => {
  withPoppler('sweeps one or two inputs', () => {
    const [csv, pdf] = ['r.csv', 'r.pdf'].map((name) => join(scratch(), name));
    const { points } = json(
      'sweep',
      examplePath('duopoly'),
      '--vary',
      'a=100:120:3',
      '--vary',
      'tax.perUnit=0:10:2',
      '--csv',
      csv,
      '--pdf',
      pdf,
    );
    expect(points.at(-1)).toMatchObject({
      at: { a: 120, 'tax.perUnit': 10 },
      result: { status: 'solved', variables: { Leader: 50 } },
    });
    expect(csvValue(csv, 'sweep', '6', 'firms.Leader.quantity')).toBe(50);
    expect(pdfText(pdf)).toContain('Price by a and Tax, per unit');
  });

  it('keeps going past a point with no answer', () => {
    const { points } = json(
      'sweep',
      scratchFile('s.json', market(isoelastic(100, 2), [leader('L', 1)])),
      '--vary',
      'demand.elasticity=0.5:1.5:2',
    );
    expect(points.map(({ result }) => result.status)).toEqual(['unbounded', 'solved']);
  });

  it('ranks inputs, studies convergence and writes a program', () => {
    expect(json('tornado', examplePath('duopoly')).bars[0]).toMatchObject({ input: 'a', swing: 5 });
    expect(json('convergence', examplePath('paper')).curves[0].fit.rate).toBeCloseTo(0.5, 0);
    const out = join(scratch(), 'p.firstmover');
    run('program', examplePath('paper'), '--out', out);
    expect(json('solve', out).variables).toEqual({ x: 1450, y1: 662.5, y2: 562.5, y3: 462.5 });
  });

  it('writes a market as a game', () => {
    const out = join(scratch(), 'g.firstmover');
    run('game', examplePath('paper'), '--out', out);
    expect(json('solve', out).variables['q[Leader]']).toBeCloseTo(1450, 8);
  });

  it.each([
    [['--tax', '10'], 60],
    [['--no-leader'], 60],
    [['--leader', 'Follower'], 67.5],
    [['--exit', 'Follower'], 45],
    [['--entrant', 'New=10'], 75],
    [['--other-timing'], 67.5],
    [['--timing', 'forward-first'], 67.5],
    [['--timing', 'capacity-first', '--leader', 'Follower', '--capacity-cost', 'Follower=30'], 52.5],
    [['--merge', 'Leader', '--merge', 'Follower', '--savings', '1'], 50],
    [[examplePath('limit-pricing')], 55],
  ])('compares with %j', (flags, total) => {
    expectNear(
      json('compare', examplePath('duopoly'), ...flags).results.map((result) => result.market.quantity),
      [67.5, total],
    );
  });
});

describe('remedies and ranges', () => {
  const saved = join(ROOT, 'test/fixtures/format-1/remedies.firstmover');
  const merging = ['compare', saved, '--merge', 'Alder', '--merge', 'Birch'];

  it('gives before and after everything, with the merger alone beside them, at each value', () => {
    const found = json(...merging, '--divest', 'South=Newco', '--over', 'observed.elasticity=1:2:2');
    const alone = json(...merging, '--set', 'observed.elasticity=2');
    expect(found.results.map(({ market }) => market.owners.length)).toEqual([3, 3]);
    expect(found.over.map(({ at }) => at)).toEqual([1, 2].map((value) => ({ 'observed.elasticity': value })));
    expect(found.over[1].mergerAlone.change).toEqual(alone.changes[0]);
    expectNear(alone.results[0].market.price, 50);
  });

  it('warns of a value at which the calibration is doubtful', () => {
    expect(run('solve', saved, '--set', 'observed.elasticity=0.2').stderr).toMatch(/marginal cost is negative/);
  });
});

describe('a comparison of files', () => {
  it.each([
    [['Low', 'High'], 'High, against Low'],
    [['Same', 'Same'], 'b.json, against a.json'],
    [[undefined, 'High'], 'High, against a.json'],
  ])('with the titles %j is called "%s", and says what differs', (titles, heading) => {
    const files = titles.map((title, k) =>
      scratchFile(`${'ab'[k]}.json`, { ...example('duopoly'), title, tax: { perUnit: k } }),
    );
    const { stdout } = run('compare', ...files);
    expect(stdout).toContain(heading);
    expect(stdout).toMatch(/What changed in the model[^]*per unit +0 +1/);
  });
});

describe('a change of timing', () => {
  const building = join(ROOT, 'test/fixtures/format-1/uncertainty.firstmover');

  it('ends the building before the lead changes hands', () => {
    const { results } = json('compare', building, '--no-leader', '--timing', 'all-observe');
    expect(results[1].market.leader).toBeNull();
    expectNear(results[1].market.firms[0].capacity, 7.5, 1e-8);
  });

  it.each([
    [['--other-timing'], /swaps "commit" and "followers-observe".*--timing NAME/],
    [['--timing', 'later'], /Allowed choices are commit/],
    [['--tax', '1', '--capacity-cost', 'Rival=1'], /--capacity-cost goes with/],
    [['--leader', 'Rival'], /--capacity-cost Rival=COST/],
  ])('refuses %j', (flags, words) => {
    expect(run('compare', building, ...flags)).toMatchObject({ status: 2, stderr: expect.stringMatching(words) });
  });
});

describe('rivalry', () => {
  const table = (...rows) =>
    scratchFile('firms.csv', ['Firm,Role,MC,Fixed cost,Count,May stay out', ...rows].join('\n'));
  const duopoly = examplePath('duopoly');
  const pricesOf = ({ results }) => results.map(({ market }) => market.price);

  it('takes firms that may stay out from a table, and names a bad cell', () => {
    const firms = (answer) => ['--firms', table('Old,leader,20,,,', `New,,20,225,,${answer}`)];
    expectNear(json('solve', duopoly, ...firms('yes')).variables.Old, 50);
    expect(run('solve', duopoly, ...firms('perhaps'))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/Line 3, column "May stay out": "perhaps" should be yes or no/),
    });
  });

  it('lets a merger make a leader, and an entrant stay out', () => {
    const nine = ['--firms', table('L,leader,16,,,', 'F,,16,,8,')];
    const merger = ['--merge', 'F', '--merge', 'F', '--merged-leads'];
    expectNear(pricesOf(json('compare', duopoly, ...nine, ...merger)), [16 + 84 / 18, 20]);
    const entrant = ['--entrant', 'New=20', '--entrant-fixed', '225', '--entrant-may-stay-out'];
    expectNear(pricesOf(json('compare', duopoly, '--firms', table('Old,leader,20,,,'), ...entrant)), [60, 50]);
  });

  it.each(['--merged-leads', '--entrant-may-stay-out'])('refuses %s without its change', (flag) => {
    expect(run('compare', duopoly, '--tax', '1', flag)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(flag),
    });
  });
});

describe('from data', () => {
  it('calibrates, and will not replace a file that it cannot read', () => {
    const table = scratchFile('observed.csv', 'name,role,quantity\nIncumbent,leader,45\nRival,follower,22.5');
    const out = join(scratch(), 'market.firstmover');
    expect(run('calibrate', table, '--price', '32.5', '--elasticity', '13/27', '--out', out).stdout).toMatch(
      /100 - Q[^]*Incumbent +45.0 +45.0 +10/,
    );
    expect(json('solve', out).variables).toEqual({ Incumbent: 45, Rival: 22.5 });
    const newer = scratchFile('newer.firstmover', { format: 2 });
    expect(run('calibrate', table, '--price', '32.5', '--elasticity', '0.5', '--out', newer).status).toBe(2);
    expect(readFileSync(newer, 'utf8')).toBe('{"format":2}');
  });

  it('fits demand, and puts it into a market', () => {
    const out = join(scratch(), 'fitted.firstmover');
    const flags = [
      '--price',
      'price',
      '--quantity',
      'sold',
      '--form',
      'isoelastic',
      '--control',
      'day',
      '--instrument',
      'fuel',
      '--into',
      examplePath('duopoly'),
      '--out',
      out,
    ];
    const fit = json('fit', scratchFile('days.csv', asCsv(simulatedDays(400))), ...flags);
    expect(fit).toMatchObject({ observations: 400, warnings: [expect.stringContaining('"day" holds text')] });
    expect(Math.abs(fit.elasticity - 1.5)).toBeLessThan(2 * fit.standardError);
    expectNear(json('solve', out).market.elasticity, fit.elasticity);
  });

  withPoppler("follows the tutorial's commands to its figures", () => {
    const tutorial = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
    const folder = dirname(scratchFile('shares.csv', /```csv\n([^`]*)```/.exec(tutorial)[1]));
    const printed = [...tutorial.matchAll(/^firstmover (.*)$/gm)]
      .map(
        ([, args]) => spawnSync(process.execPath, [BIN, ...args.split(' ')], { cwd: folder, encoding: 'utf8' }).stdout,
      )
      .join('');
    const finding = /^> ([^]*?)\n\n/m.exec(tutorial)[1].replace(/\n> /g, ' ');
    expect(printed).toContain(finding);
    expect(pdfText(join(folder, 'merger.pdf')).replace(/\s+/g, ' ')).toContain(finding);
  });
});
