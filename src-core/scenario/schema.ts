import * as z from 'zod/mini';
import { InputError, type Problem } from '../support/errors';
import { TIMING_NAMES } from '../market/model';
import { SAMPLERS } from '../sampling/point-sets';
import { MEAN_PARTS } from '../smpec/schedule';
import { best } from '../support/numbers';
import { didYouMean, listed, quoted } from '../support/suggest';

// The window's content security policy forbids generated code.
z.config({ jitless: true });

export const FORMAT = 1;

/**
 * The schema checks a scenario's shape only. Wherever a number belongs, any text has the right shape,
 * so a half-typed scenario saves and opens whole; `resolve` then says what is wrong with its values.
 */
const entry = z.union([z.number(), z.string()], { error: (issue) => mismatch(issue.input, 'a number or a formula') });
const text = z.string({ error: (issue) => mismatch(issue.input, 'text') });
const flag = z.boolean({ error: (issue) => mismatch(issue.input, 'true or false') });
const { optional, literal } = z;

function mismatch(input: unknown, wanted: string): string {
  if (input === undefined) return `This is missing. It should be ${wanted}.`;
  const found =
    typeof input === 'string'
      ? quoted(input)
      : Array.isArray(input)
        ? 'a list'
        : input && typeof input === 'object'
          ? 'an object'
          : `${input as number}`;
  return `This should be ${wanted}, but it is ${found}.`;
}

function notAmong(input: unknown, options: readonly string[]): string {
  return (
    mismatch(input, `one of ${options.join(', ')}`) + (typeof input === 'string' ? didYouMean(input, options) : '')
  );
}

function oneOf<const Options extends readonly string[]>(options: Options) {
  return z.enum(options, { error: (issue) => notAmong(issue.input, options) });
}

function list<Item extends z.ZodMiniType>(item: Item) {
  return z.array(item, { error: (issue) => mismatch(issue.input, 'a list') });
}

function object<Shape extends z.core.$ZodLooseShape>(shape: Shape) {
  const known = Object.keys(shape);
  const unknownKey = (key: string): string =>
    `Unknown key ${quoted(key)}.${didYouMean(key, known) || ` The keys here are ${known.join(', ')}.`}`;
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.slice(0, 5).map(unknownKey).join(' ')
        : mismatch(issue.input, 'an object'),
  });
}

function variants<const Options extends readonly [z.ZodMiniObject, ...z.ZodMiniObject[]]>(
  key: string,
  options: Options,
) {
  const names = options.map((option) => String((option.shape[key] as z.ZodMiniLiteral).def.values[0]));
  return z.discriminatedUnion(key, options, {
    error: ({ input }) => (isRecord(input) ? notAmong(input[key], names) : mismatch(input, 'an object')),
  });
}

/** Variants of which some can be stated in several ways. The way meant is the one with the most keys present. */
function variantsInWays<const Options extends readonly z.ZodMiniObject[]>(key: string, options: Options) {
  const nameOf = (option: z.ZodMiniObject): string => String((option.shape[key] as z.ZodMiniLiteral).def.values[0]);
  const faultsOf = (input: unknown): readonly { path: PropertyKey[]; message: string }[] => {
    if (!isRecord(input)) return [{ path: [], message: mismatch(input, 'an object') }];
    const ways = options.filter((option) => nameOf(option) === input[key]);
    const meant = best(ways, ({ shape }) => Object.keys(shape).filter((own) => own in input).length);
    if (!meant) return [{ path: [key], message: notAmong(input[key], [...new Set(options.map(nameOf))]) }];
    const stray = Object.keys(input).find((own) => !(own in meant.shape) && ways.some(({ shape }) => own in shape));
    if (stray === undefined) return meant.safeParse(input).error?.issues ?? [];
    const own = Object.keys(meant.shape).filter((one) => one in input && !ways.every(({ shape }) => one in shape));
    const message = `${quoted(stray)} does not go with ${listed(own.map(quoted))}. They belong to different ways of stating this.`;
    return [{ path: [stray], message }];
  };
  // A union alone could say only that no way fits.
  return z.custom<z.infer<Options[number]>>(undefined, { params: { options } }).check(({ value: input, issues }) => {
    for (const { path, message } of faultsOf(input)) issues.push({ code: 'custom', input, path, message });
  });
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const truncation = { min: optional(entry), max: optional(entry) };
const moments = { mean: entry, sd: entry };
const estimates = { low: entry, likely: entry, high: entry };
const shock = variantsInWays('distribution', [
  object({ name: text, distribution: literal('uniform'), min: entry, max: entry }),
  object({ name: text, distribution: literal('normal'), ...moments, ...truncation }),
  object({ name: text, distribution: literal('lognormal'), meanlog: entry, sdlog: entry, ...truncation }),
  object({ name: text, distribution: literal('triangular'), min: entry, mode: entry, max: entry }),
  object({ name: text, distribution: literal('beta'), alpha: entry, beta: entry, min: entry, max: entry }),
  object({ name: text, distribution: literal('gamma'), shape: entry, scale: entry }),
  object({
    name: text,
    distribution: literal('discrete'),
    values: list(entry),
    probabilities: list(entry),
    joint: optional(text),
  }),
  object({ name: text, distribution: literal('empirical'), values: list(entry), joint: optional(text) }),
  object({ name: text, distribution: literal('lognormal'), ...moments, ...truncation }),
  object({ name: text, distribution: literal('gamma'), ...moments }),
  object({ name: text, distribution: literal('uniform'), ...estimates }),
  object({ name: text, distribution: literal('normal'), ...estimates, ...truncation }),
  object({ name: text, distribution: literal('lognormal'), ...estimates, ...truncation }),
  object({ name: text, distribution: literal('triangular'), ...estimates }),
  object({ name: text, distribution: literal('beta'), ...estimates }),
  object({ name: text, distribution: literal('gamma'), ...estimates }),
]);

const solver = object({
  method: optional(oneOf(['exact', 'penalty'])),
  sampler: optional(oneOf(['auto', ...SAMPLERS])),
  samples: optional(entry),
  seed: optional(entry),
  antithetic: optional(flag),
  replications: optional(entry),
  effort: optional(entry),
  ladder: optional(list(entry)),
  penalty: optional(entry),
  lambda: optional(entry),
  sigma: optional(entry),
  knownMeans: optional(
    z.union([flag, list(oneOf(MEAN_PARTS))], {
      error: (issue) => mismatch(issue.input, 'true, false, or a list of "N", "M" and "q"'),
    }),
  ),
});

function common<const Kind extends string>(kind: Kind) {
  return {
    $schema: optional(text),
    format: literal(FORMAT, { error: (issue) => mismatch(issue.input, `${FORMAT}`) }),
    kind: literal(kind),
    title: optional(text),
    notes: optional(text),
    units: optional(object({ quantity: optional(text), currency: optional(text), emissions: optional(text) })),
    parameters: optional(
      z.record(text, entry, { error: (issue) => mismatch(issue.input, 'an object of names and numbers') }),
    ),
    shocks: optional(list(shock)),
    stateNames: optional(
      z.record(text, list(text), { error: (issue) => mismatch(issue.input, 'an object of labels and lists of names') }),
    ),
    correlations: optional(
      list(
        object({
          between: z.tuple([text, text], { error: () => 'This should list the names of two shocks.' }),
          value: entry,
        }),
      ),
    ),
  };
}

const point = { price: entry, quantity: entry, elasticity: entry };
/** `resolveDemand` checks its values, wherever it stands. */
export const demand = variantsInWays('form', [
  object({ form: literal('linear'), intercept: entry, slope: entry }),
  object({ form: literal('isoelastic'), scale: entry, elasticity: entry }),
  object({ form: literal('exponential'), intercept: entry, rate: entry }),
  object({ form: literal('formula'), price: entry }),
  object({ form: literal('linear'), ...point }),
  object({ form: literal('isoelastic'), ...point }),
  object({ form: literal('exponential'), ...point }),
]);

const cost = variants('form', [
  object({ form: literal('linear'), marginal: entry, fixed: optional(entry) }),
  object({ form: literal('quadratic'), marginal: entry, slope: entry, fixed: optional(entry) }),
  object({ form: literal('formula'), total: entry }),
]);

const risk = variants('measure', [
  object({ measure: literal('cvar'), weight: entry, tail: optional(entry) }),
  object({ measure: literal('variance'), aversion: entry }),
]);

const firm = object({
  name: text,
  role: optional(oneOf(['leader', 'follower'])),
  cost,
  capacity: optional(entry),
  owner: optional(text),
  count: optional(entry),
  conduct: optional(entry),
  mayStayOut: optional(flag),
  risk: optional(risk),
  capacityCost: optional(entry),
  emissions: optional(entry),
  contracted: optional(entry),
});

const tax = object({ perUnit: optional(entry), adValorem: optional(entry) });
const carbon = object({ price: optional(entry), cap: optional(entry), damage: optional(entry) });

const number = z.number({ error: (issue) => mismatch(issue.input, 'a number') });
const fittedForm = oneOf(['linear', 'isoelastic']);
const amount = optional(number);
const observedFirm = object({
  ...{ name: text, role: firm.shape.role, owner: optional(text), quantity: number },
  ...{ margin: amount, marginal: amount, slope: amount, fixed: amount, capacity: amount, count: amount },
  ...{ conduct: amount, mayStayOut: optional(flag), risk: optional(risk) },
});
/** What a market's demand and costs were recovered from, kept so that they can be recovered again. No answer reads it. */
const observedMarket = variants('source', [
  object({
    source: literal('calibration'),
    form: fittedForm,
    price: number,
    elasticity: amount,
    firms: list(observedFirm),
  }),
  object({
    source: literal('fit'),
    form: fittedForm,
    // The point of means, which a regression passes through whatever its slope.
    ...{ price: number, quantity: number, elasticity: number },
    interval: object({ from: number, to: number }),
  }),
]);

const marketModel = {
  ...common('market'),
  demand,
  firms: list(firm),
  tax: optional(tax),
  carbon: optional(carbon),
  timing: optional(oneOf(TIMING_NAMES)),
  solver: optional(solver),
  observed: optional(observedMarket),
};

const destination = object({ name: text, demand, tax: optional(tax) });
const terms = { cost: optional(entry), tariff: optional(entry), capacity: optional(entry), leviedBy: optional(text) };
const route = object({ from: text, to: text, ...terms });
/** With a market's keys and timings, so that one that became a network keeps them; `resolve` refuses those that it cannot solve. */
const networkModel = {
  ...common('network'),
  markets: list(destination),
  firms: list(object({ ...firm.shape, location: text })),
  routes: optional(list(route)),
  carbon: optional(carbon),
  timing: optional(oneOf(TIMING_NAMES)),
  solver: optional(solver),
};

const objective = object({ sense: oneOf(['minimize', 'maximize']), formula: entry });
const programModel = {
  ...common('program'),
  variables: list(object({ name: text, min: optional(entry), max: optional(entry), start: optional(entry) })),
  objective: optional(objective),
  constraints: optional(list(text)),
  equilibrium: optional(list(object({ variable: text, formula: entry }))),
  solver: optional(solver),
};

const row = z.record(text, entry, { error: (issue) => mismatch(issue.input, 'an object of columns and their cells') });
/** What a game of logit demand was calibrated to. No answer reads it. */
const observedProducts = object({
  products: list(
    object({ name: text, owner: optional(text), nest: optional(text), price: number, share: number, margin: amount }),
  ),
  ...{ outsideShare: amount, elasticity: amount, nesting: amount, total: amount },
});
const gameModel = {
  ...common('game'),
  tables: byName(list(row)),
  model: z.union([text, list(text)], { error: (issue) => mismatch(issue.input, 'a list of lines, or one text') }),
  solver: optional(solver),
  observed: optional(observedProducts),
};

const range = { input: text, from: entry, to: entry, points: entry };
const sweep = object({
  vary: list(object(range)),
  outcome: optional(text),
});
const optimization = object({
  vary: list(object({ input: text, from: entry, to: entry, points: optional(entry), whole: optional(flag) })),
  goal: oneOf(['maximize', 'minimize', 'target']),
  outcome: text,
  target: optional(entry),
  subjectTo: optional(list(object({ outcome: text, relation: oneOf(['<=', '>=', '=']), value: entry }))),
});
const tornado = object({ outcome: optional(text), change: optional(entry) });
/** By plant, for leaders that start to build. */
const capacityCosts = optional(
  z.record(text, entry, { error: (issue) => mismatch(issue.input, 'an object of plants and their costs') }),
);
const divest = list(object({ plant: text, buyer: text }));
const over = object({ ...range, outcome: optional(text) });
/** Any comparison can be repeated along an input. */
function change<Shape extends z.core.$ZodLooseShape>(shape: Shape) {
  return object({ ...shape, over: optional(over) });
}
const comparison = variants('change', [
  change({
    change: literal('merger'),
    firms: list(text),
    savings: optional(entry),
    leads: optional(flag),
    capacityCosts,
    remedies: optional(list(object({ divest }))),
  }),
  change({ change: literal('divestiture'), divest }),
  change({ change: literal('break-up'), owner: text }),
  change({
    change: literal('entrant'),
    name: text,
    marginal: entry,
    fixed: optional(entry),
    capacity: optional(entry),
    mayStayOut: optional(flag),
    location: optional(text),
  }),
  change({ change: literal('exit'), firm: text }),
  change({ change: literal('tax'), perUnit: optional(entry), adValorem: optional(entry), market: optional(text) }),
  change({
    change: literal('route'),
    from: optional(text),
    to: text,
    parallel: optional(entry),
    ...terms,
    unlimited: optional(flag),
  }),
  change({ change: literal('new-route'), from: text, to: text, ...terms }),
  change({ change: literal('leader'), firm: optional(text), capacityCosts }),
  change({ change: literal('timing'), timing: optional(oneOf(TIMING_NAMES)), capacityCosts }),
  change({
    change: literal('baseline'),
    scenario: variants('kind', [object(marketModel), object(programModel), object(networkModel), object(gameModel)]),
  }),
]);

const observed = { observed: number, fitted: number };
/** What a calibration and a fit found, kept for the report. Nothing is solved from it. */
const fromData = object({
  calibration: optional(
    object({
      demand,
      price: object(observed),
      elasticity: number,
      firms: list(object({ name: text, ...observed, marginalCost: number })),
      margins: list(object({ name: text, ...observed, elasticity: z.nullable(number) })),
      warnings: list(text),
    }),
  ),
  fit: optional(
    object({
      form: fittedForm,
      method: oneOf(['least-squares', 'two-stage-least-squares']),
      columns: object({ price: text, quantity: text }),
      elasticity: number,
      standardError: number,
      observations: number,
      rSquared: number,
      firstStageF: z.nullable(number),
      coefficients: list(object({ name: text, estimate: number, standardError: number, robustStandardError: number })),
      absorbed: list(object({ name: text, levels: number })),
      level: number,
      priceEffect: number,
      points: list(object({ price: number, quantity: number })),
      warnings: list(text),
    }),
  ),
});

function byName<Item extends z.ZodMiniType>(item: Item) {
  return optional(z.record(text, item, { error: (issue) => mismatch(issue.input, 'an object, keyed by name') }));
}

const { role, conduct, mayStayOut, capacityCost } = firm.shape;
/** What a choice in the forms displaced, kept for when it is changed back. Nothing in it is solved. */
const aside = object({
  plants: byName(
    object({
      cost: optional(cost),
      capacityCost,
      alone: optional(object({ role, conduct, mayStayOut, risk: optional(risk) })),
    }),
  ),
  owners: byName(object({ conduct, risks: optional(list(risk)) })),
  demands: byName(list(demand)),
  shapes: byName(object({ typed: shock, restated: shock, shift: optional(number) })),
  tables: byName(object({ probabilities: optional(list(entry)), rowNames: optional(list(text)) })),
  /** Of a game's tables that have no rows. */
  columns: byName(list(text)),
  objectives: byName(entry),
});
const besideModel = {
  sweeps: optional(list(sweep)),
  optimizations: optional(list(optimization)),
  tornado: optional(tornado),
  comparisons: optional(list(comparison)),
  fromData: optional(fromData),
  aside: optional(aside),
};

const market = object({ ...marketModel, ...besideModel });
const program = object({ ...programModel, ...besideModel });
const network = object({ ...networkModel, ...besideModel });
/** The outcome whose distribution is drawn. */
const shownRisk = object({ outcome: optional(text) });
const game = object({ ...gameModel, ...besideModel, risk: optional(shownRisk) });
const scenario = variants('kind', [market, program, network, game]);

/** A number, or text that should come to one. */
export type Entry = z.infer<typeof entry>;
export type ShockSpec = z.infer<typeof shock>;
export type SolverSpec = z.infer<typeof solver>;
export type DemandSpec = z.infer<typeof demand>;
/** Demand by a price, a quantity and the elasticity there. */
export type PointDemandSpec = Extract<DemandSpec, { quantity: Entry }>;
export type CostSpec = z.infer<typeof cost>;
export type RiskSpec = z.infer<typeof risk>;
export type CarbonSpec = z.infer<typeof carbon>;
export type FirmSpec = z.infer<typeof firm>;
export type Aside = z.infer<typeof aside>;
export type SweepSpec = z.infer<typeof sweep>;
export type OptimizationSpec = z.infer<typeof optimization>;
export type TornadoSpec = z.infer<typeof tornado>;
export type ComparisonSpec = z.infer<typeof comparison>;
export type RangeSpec = z.infer<typeof over>;
/** A plant, and the owner, old or new, that takes it. */
export type SaleSpec = z.infer<typeof divest>[number];
export type ObservedProductsSpec = z.infer<typeof observedProducts>;
export type ObservedSpec = z.infer<typeof observedMarket>;
export type CalibrationRecord = NonNullable<z.infer<typeof fromData>['calibration']>;
export type FitRecord = NonNullable<z.infer<typeof fromData>['fit']>;
export type MarketScenario = z.infer<typeof market>;
/** Without an objective it is an equilibrium. */
export type ProgramSpec = z.infer<typeof program>;
/** A program that has an objective. */
export type ProgramScenario = ProgramSpec & { objective: z.infer<typeof objective> };
export type NetworkScenario = z.infer<typeof network>;
export type DestinationSpec = z.infer<typeof destination>;
export type RouteSpec = z.infer<typeof route>;
export type LocatedFirmSpec = NetworkScenario['firms'][number];
export type GameScenario = z.infer<typeof game>;
export type RowSpec = z.infer<typeof row>;
export type Scenario = MarketScenario | ProgramSpec | NetworkScenario | GameScenario;

/** The JSON Schema that ships is made from this. */
export const SCENARIO_SHAPE: z.ZodMiniType = scenario;

/** Checks that a value has a scenario's shape, and throws an `InputError` with every fault if not. */
export function checkShape(value: unknown): Scenario {
  if (!isRecord(value))
    throw InputError.at([], 'This is not a scenario: it should be a JSON object with "format" and "kind".');
  if (typeof value.format === 'number' && value.format > FORMAT) {
    throw InputError.at(
      ['format'],
      `This scenario has format ${value.format}, from a newer Firstmover; this one reads format ${FORMAT}. Update Firstmover to open it.`,
    );
  }
  return checked(scenario, value);
}

export function checkOptimization(value: unknown): OptimizationSpec {
  return checked(optimization, value);
}

function checked<Shape extends z.ZodMiniType>(shape: Shape, value: unknown): z.infer<Shape> {
  const { error } = shape.safeParse(value);
  if (error)
    throw new InputError(
      error.issues.map(({ path, message }): Problem => ({
        path: path.map((key) => (typeof key === 'number' ? key : String(key))),
        message,
      })),
    );
  // The value itself, since a parsed copy would reorder the user's keys.
  return value as z.infer<Shape>;
}

export function isScenario(value: unknown): value is Scenario {
  return scenario.safeParse(value).success;
}
