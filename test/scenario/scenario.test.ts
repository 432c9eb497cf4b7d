import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  formatScenario,
  InputError,
  isAnswer,
  parseScenario,
  reportOf,
  solve,
  sweep,
  toProgram,
  withParameters,
} from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { pathText } from '../../src-core/support/errors';
import { scenarioText } from '../../src-core/scenario/file';
import { withValue } from '../../src-core/scenario/paths';
import {
  BEFORE_SHOCKS,
  example,
  expectNear,
  follower,
  isoelastic,
  leader,
  linear,
  market,
  normal,
  outputs,
  problemsOf,
  program,
  ROOT,
  runs,
  solved,
  uniform,
} from '../support/scenarios';

const paper = example('paper');

describe('frozen format-1 files', () => {
  // These files stand for what users have saved. They are never edited: a change that fails here needs a migration.
  const frozen = (name) => readFileSync(join(ROOT, 'test/fixtures/format-1', `${name}.firstmover`), 'utf8');

  it.each([
    'market',
    'program',
    'half-typed',
    'rivalry',
    'uncertainty',
    'network',
    'network-studies',
    'game',
    'equilibrium',
    'remedies',
    'brands',
    'two-stages',
    'policy',
    'subsidy',
  ])('%s opens whole', (name) => {
    expect(formatScenario(parseScenario(frozen(name)))).toBe(frozen(name));
  });

  it('still mean what they meant', () => {
    expectNear(outputs(solved(parseScenario(frozen('market')))), [10, 32.5, 25 / 6, 10]);
    expectNear(outputs(solved(parseScenario(frozen('program')))), [2, 1, 1.5]);
    expectNear(outputs(solved(parseScenario(frozen('equilibrium')))), [30]);
  });

  it('still mean what they meant, with emissions, contracts and a subsidy', () => {
    // At a carbon price t, Gas replies with (75 − 0.4t − coal)/2.5, and Coal makes 56 − 0.7t.
    expectNear(solved(parseScenario(frozen('policy'))).market.carbonPrice, 19.04 / 0.652, 1e-7);
    // H delivers at a cost of 3, and F at 12.
    expectNear(outputs(solved(parseScenario(frozen('subsidy')))), [106 / 3, 79 / 3]);
  });

  it('still mean what they meant, as a game', () => {
    // The mill is at its limit of 10, and the two others each make (70 − tax)/3. So revenue is tax·(170 − 2·tax)/3.
    const scenario = parseScenario(frozen('game'));
    const { variables, game } = solved(scenario);
    const price = 100 - 85 / 3;
    expectNear(Object.values(variables), [42.5, 10, 27.5 / 3, 27.5 / 3, price, (price * 85) / 3]);
    expectNear(Object.values(game.figures), [85 / 3, price, -2, 2, price - 62.5]);
    const [merger, baseline] = scenario.comparisons.map((spec) => sidesOf(scenario, spec).sides);
    expect(merger[1].scenario.tables.plants[2]).toMatchObject({ owner: 'South + East', saving: 0.1 });
    expectNear(outputs(solved(baseline[0].scenario)), [40]);
  });

  it('still mean what they meant, as a game in two stages', () => {
    // Late is at its limit, and z = (79 − x − c)/2. The mean price is (83 − x)/2, and 20 less in the worse half of states.
    const { variables, objective, game } = solved(parseScenario(frozen('two-stages')));
    expectNear([...Object.values(variables), objective], [31.5, 1, 21.75, 31.5 ** 2 / 2], 1e-7);
    expect(game.risk.spreads[0].name).toBe('figures.price');
  });

  it('still mean what they meant, as a network', () => {
    // In the North the leader faces (136 − x)/3 at a cost of 16. To the South it fills the route.
    const { objective, network } = solved(parseScenario(frozen('network')));
    expectNear([objective], [(44 * 44) / 3 + 20 * 38 - 50], 1e-8);
    expectNear([...network.routes.map(({ flow }) => flow), network.markets[1].price], [64, 44, 20, 50], 1e-8);
  });

  it('still mean what they meant, with conduct, entry and several leaders', () => {
    // The followers supply 3·(P − 20), so the leaders face P = 65 − X/4, and each makes a third of 220.
    const rivalry = parseScenario(frozen('rivalry'));
    expectNear(outputs(solved(rivalry)), [220 / 3, 220 / 3, 25 / 6, 25 / 6, 25 / 6, 0]);
    const [merged, entered] = rivalry.comparisons.map((spec) => sidesOf(rivalry, spec).sides[1].scenario.firms);
    expect(merged.filter(({ role }) => role === 'leader')).toHaveLength(5);
    expect(entered.at(-1).mayStayOut).toBe(true);
    const { points } = sweep(rivalry, rivalry.sweeps[0]);
    expectNear(points[1].result.market.price, 85 / 3);
  });

  it('still mean what they meant, with attitudes to risk, a table of states and capacity that is built', () => {
    // Wind and the plant are always full, so the rival's mean price is (105 − K)/2, and (85 − K)/2 in the worse state.
    const scenario = parseScenario(frozen('uncertainty'));
    const { firms, owners } = solved(scenario).market;
    expectNear([firms[0].capacity, firms[2].quantity, owners[0].riskAdjustedProfit], [7.5, 5, 7.5 ** 2 / 2], 1e-8);
    const [waiting, led] = scenario.comparisons.map((spec) => sidesOf(scenario, spec).sides[1].scenario);
    expect(waiting.timing).toBe('forward-first');
    expect(led.firms.map(({ capacityCost }) => capacityCost)).toEqual([undefined, 40, undefined]);
    const { points } = sweep(scenario, scenario.sweeps[0]);
    expectNear(points[0].result.market.firms[0].capacity, 12.5, 1e-8);
  });
});

describe('reading a file', () => {
  const text = formatScenario(paper);

  it.each([
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['unmarked big-endian UTF-16', Buffer.from(text, 'utf16le').swap16()],
    ['Windows line ends', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ])('takes %s', (_, bytes) => expect(parseScenario(scenarioText(bytes))).toEqual(paper));

  it.each([
    ['', /empty/],
    ['[1]', /not a scenario/],
    ['{\n  "format": 1,\n}', /Line 3, column 1: .*comma too many/],
    ['{"format": 1, "format": 1}', /"format" appears twice/],
    [text.slice(0, 200), /Line \d+/],
    ['['.repeat(100_000), /nested more deeply/],
    ['{"format": 2, "anything": 1}', /format 2, from a newer Firstmover/],
    [text.replace('"capacity"', '"capacty"'), /Unknown key "capacty". Did you mean "capacity"/],
    [text.replace('"uniform"', '"unifrom"'), /Did you mean "uniform"/],
    [text.replace('1800', 'null'), /should be a number or a formula, but it is null/],
  ])('explains damaged file %#', (damaged, message) =>
    expect(problemsOf(() => parseScenario(damaged))[0].message).toMatch(message),
  );
});

describe('checking values', () => {
  it.each([
    [['firms', 1, 'capacity'], -5, /zero or more/],
    [['firms', 1, 'capacity'], '100*ω', /must be zero or more, but it can fall to -100/],
    [['firms', 1, 'count'], 2.5, /whole number/],
    [['firms', 0, 'count'], 2, /independent followers/],
    [['firms', 1, 'name'], 'Leader', /already named/],
    [['firms', 1, 'conduct'], 1.5, /from 0 \(a price taker\) to 1/],
    [['firms', 1, 'conduct'], -0.1, /from 0 \(a price taker\) to 1/],
    [['firms', 1, 'conduct'], 'ω', /is a shock/],
    [['firms', 0, 'conduct'], 0, /Conduct is for followers/],
    [['firms', 1, 'mayStayOut'], 'yes', /true or false/],
    [['firms', 1, 'cost', 'marginal'], '1/0', /no finite value/],
    [['firms'], [], /at least one firm/],
    [['demand', 'slope'], '0.003 + omega', /Unknown name "omega"/],
    [['demand', 'slope'], 'constructor', /Unknown name "constructor"/],
    [['shocks', 0, 'max'], -2, /below the minimum/],
    [['tax', 'adValorem'], 20, /0.2 is 20%/],
    [['solver', 'samples'], 1e13, /limit of 4000000000/],
    [['solver', 'sigma'], 2, /below 2/],
    [['parameters', 'a b'], 1, /cannot be a name/],
  ])('%j = %j is refused at that place', (path, value, message) => {
    expect(problemsOf(() => solve(withValue(paper, path, value)))).toEqual([
      expect.objectContaining({ path, message: expect.stringMatching(message) }),
    ]);
  });

  it('reports every fault at once, with the firm and the character', () => {
    const broken = withValue(withValue(paper, ['demand', 'intercept'], ''), ['firms', 3, 'cost', 'fixed'], '75 + x');
    expect(problemsOf(() => solve(broken))).toMatchObject([
      { path: ['demand', 'intercept'] },
      { subject: 'Follower 3', span: { start: 5, end: 6 } },
    ]);
  });

  it.each([
    [
      'shocks[0].probabilities',
      { shocks: [{ name: 'w', distribution: 'discrete', values: [1, 2], probabilities: [0.5, 0.6] }] },
    ],
    ['shocks[0].min', { shocks: [{ ...normal('w'), min: 50 }] }],
    [
      'correlations',
      {
        shocks: ['a', 'b', 'c'].map((name) => normal(name)),
        correlations: [
          { between: ['a', 'b'], value: 0.9 },
          { between: ['b', 'c'], value: 0.9 },
        ],
      },
    ],
    ['demand.scale', { shocks: [normal('w')], demand: isoelastic('100 + 50*w', 2) }],
    ['demand.elasticity', { demand: isoelastic(100, -2) }],
    ['demand.price', { parameters: { Q: 1 }, demand: { form: 'formula', price: '10 - Q' } }],
  ])('finds the fault in %s', (place, changes) => {
    expect(
      problemsOf(() => solve(market(linear(100, 1), [leader('L', 10)], changes))).map(({ path }) => pathText(path)),
    ).toEqual([place]);
  });

  it('takes any letters as names, lets a name hide pi, and keeps odd firm names as keys', () => {
    const result = solved(
      market(linear('α + pi', 'ставка'), [leader('__proto__', 10), follower('constructor', 10)], {
        parameters: { α: 90, pi: 10, ставка: 1 },
      }),
    );
    expect(JSON.stringify(result.variables)).toBe('{"__proto__":45,"constructor":22.5}');
  });

  it('sets parameters, and suggests one for a slip', () => {
    expect(solved(withParameters(example('duopoly'), { a: 130 })).variables.Leader).toBe(60);
    expect(problemsOf(() => withParameters(example('limit-pricing'), { entrantcost: 1 }))[0].message).toMatch(
      /Did you mean "entrantCost"/,
    );
  });

  it.each([
    [
      'firms',
      market(
        linear(1, 1),
        Array.from({ length: 100_001 }, (_, k) => follower(`F${k}`, 1)),
      ),
    ],
    [
      'shocks',
      market(linear(1, 1), [leader('L', 0)], { shocks: Array.from({ length: 1001 }, (_, k) => uniform(`w${k}`)) }),
    ],
    ['variables', program(Object.fromEntries(Array.from({ length: 100_001 }, (_, k) => [`x${k}`, {}])), '0')],
    ['objective', program({ x: {} }, 'x+'.repeat(2_500_001))],
  ])('names the limit on %s', (place, scenario) => {
    expect(problemsOf(() => solve(scenario))).toMatchObject([
      { path: expect.arrayContaining([place]), message: expect.stringMatching(/limit/) },
    ]);
  });
});

describe('a market as a program', () => {
  it('keeps its parameters, and takes no name that is in use', () => {
    const scenario = market(
      { form: 'formula', price: 'x - Q^2/y1' },
      [leader('L', '10*q + q^3/y1'), follower('F', 10)],
      { parameters: { x: 100, y1: 80 } },
    );
    const changed = { x: 120, y1: 50 };
    expectNear(
      outputs(solved(withParameters(toProgram(scenario), changed))),
      outputs(solved(withParameters(scenario, changed))),
      1e-9,
    );
  });

  it('gives total output a variable when there are many firms', () => {
    const scenario = market(linear(100, 1), [
      leader('L', 10),
      ...Array.from({ length: 14 }, (_, k) => follower(`F${k}`, 10)),
    ]);
    expectNear(solved(toProgram(scenario)).variables.Q, 87);
  });

  it('explains when it is none', () =>
    expect(problemsOf(() => toProgram(example('oil')))[0].message).toMatch(/observe/));
});

describe('damaged scenarios', () => {
  const examples = readdirSync(join(ROOT, 'examples')).map((file) => example(file.replace('.firstmover', '')));
  const placesIn = (value, path = []) => [
    path,
    ...(typeof value === 'object'
      ? Object.entries(value).flatMap(([key, inner]) =>
          placesIn(inner, [...path, Array.isArray(value) ? Number(key) : key]),
        )
      : []),
  ];
  const oddities = fc.constantFrom(
    undefined,
    null,
    true,
    [],
    {},
    '',
    'x',
    'Q',
    '-',
    '1/0',
    'log(-1)',
    '<b>',
    0,
    -1,
    0.5,
    3,
    1e-300,
    1e300,
    -1e300,
    1e15,
  );

  function expectErrorOrSoundResult(read) {
    let scenario, result;
    try {
      scenario = read();
      result = solve(scenario);
    } catch (error) {
      expect(error, error.stack).toBeInstanceOf(InputError);
      return;
    }
    if (!isAnswer(result)) expect(result.message).not.toMatch(/NaN|undefined/);
    else {
      expect(outputs(result).every(Number.isFinite)).toBe(true);
      expect(JSON.stringify(reportOf(scenario, result))).not.toMatch(/NaN|Infinity|undefined/);
    }
  }

  it('give a clear error or a sound result when any value is replaced', () => {
    const damage = fc
      .constantFrom(...examples)
      .chain((scenario) => fc.tuple(fc.constant(scenario), fc.constantFrom(...placesIn(scenario).slice(1)), oddities));
    fc.assert(
      fc.property(damage, ([scenario, path, value]) =>
        expectErrorOrSoundResult(() => parseScenario(JSON.stringify(withValue(scenario, path, value)))),
      ),
      runs(600),
    );
  });

  it('give a clear error or a sound result when bytes are changed', () => {
    fc.assert(
      fc.property(fc.constantFrom(...examples), fc.nat(), fc.nat(255), fc.boolean(), (scenario, place, byte, isCut) => {
        const bytes = Buffer.from(JSON.stringify(scenario));
        bytes[place % bytes.length] = byte;
        expectErrorOrSoundResult(() =>
          parseScenario(scenarioText(isCut ? bytes.subarray(0, place % bytes.length) : bytes)),
        );
      }),
      runs(600),
    );
  });
});

it('says which shocks nothing depends on, in a market and in a program', () => {
  const shocks = ['a', 'b', 'c'].map((name) => ({ name, distribution: 'uniform', min: 0, max: 1 }));
  const firms = [{ name: 'L', role: 'leader', cost: { form: 'linear', marginal: 'a + 0*b' } }];
  const inMarket = solve({
    format: 1,
    kind: 'market',
    shocks,
    demand: { form: 'linear', intercept: 9, slope: 1 },
    firms,
  });
  expect(inMarket).toMatchObject({
    status: 'solved',
    warnings: [expect.stringMatching(/shocks "b" and "c" are unused/)],
  });
  const objective = { sense: 'minimize', formula: '(x - a - c)^2' };
  const inProgram = solve({ format: 1, kind: 'program', shocks, variables: [{ name: 'x' }], objective });
  expect(inProgram.warnings).toEqual([BEFORE_SHOCKS, expect.stringMatching(/shock "b" is unused/)]);
});
