import Ajv from 'ajv';
import { expect, it } from 'vitest';
import * as z from 'zod/mini';
import { DESCRIPTIONS } from '../../build/library/descriptions';
import { jsonSchemaOf, keysOf, scenarioJsonSchema } from '../../build/library/json-schema';
import { isScenario } from '../../src-core/scenario/schema';
import { savedScenarios } from '../support/saved';

const schema = scenarioJsonSchema();
const isValid = new Ajv({ strict: true, allowUnionTypes: true, code: { optimize: false } }).compile(schema);

/** Every change of one thing in a value: another type, a missing key, a key or an item too many. */
function* changesOf(value) {
  yield* [null, true, 2, 'text', [], {}];
  if (Array.isArray(value)) {
    yield value.slice(1);
    yield [...value, value[0] ?? 1];
    for (const [k, item] of value.slice(0, 8).entries())
      for (const other of changesOf(item)) yield value.with(k, other);
  } else if (typeof value === 'object' && value !== null) {
    yield { ...value, unknownKey: 1 };
    for (const key of Object.keys(value)) {
      yield Object.fromEntries(Object.entries(value).filter(([other]) => other !== key));
      for (const other of changesOf(value[key])) yield { ...value, [key]: other };
    }
  }
}

it.for(savedScenarios())('accepts $name, and judges each change to it as the shape check does', ({ text }) => {
  const scenario = JSON.parse(text);
  expect(isValid(scenario), JSON.stringify(isValid.errors)).toBe(true);
  const verdicts = Array.from(changesOf(scenario), (changed) => ({ changed, isAccepted: isScenario(changed) }));
  expect(verdicts.find(({ changed, isAccepted }) => isValid(changed) !== isAccepted)).toBeUndefined();
  expect(new Set(verdicts.map(({ isAccepted }) => isAccepted)).size).toBe(2);
});

it('describes a key by its place and variant, in a baseline too', () => {
  const described = (name) => [
    ...new Set(keysOf(schema).flatMap(({ names, schema }) => (names.includes(name) ? schema.description : []))),
  ];
  expect(described('demand.slope')).toEqual(['The fall in price for each unit of output.']);
  expect(described('cost.slope')).toEqual(['The rise in marginal cost for each unit of output.']);
  expect(described('shocks.normal.min')).toEqual(['Truncates the distribution from below.']);
  expect(described('shocks.uniform.min')).toEqual(['The least value.']);
  expect(described('market.firms')).toEqual(['A row for each firm or plant.']);
});

it('has no description of a key that does not exist', () => {
  const names = new Set(keysOf(schema).flatMap(({ names }) => names));
  expect(Object.keys(DESCRIPTIONS).filter((name) => !names.has(name))).toEqual([]);
});

it('follows a check written by hand that names its shapes, and refuses one that does not', () => {
  const options = [z.strictObject({ mean: z.number() }), z.strictObject({ low: z.number() })];
  const byHand = z.custom(undefined, { params: { options } }).check(() => {});
  const accepts = new Ajv().compile(jsonSchemaOf(z.object({ one: z.optional(byHand), all: z.array(byHand) })));
  expect(accepts({ one: { mean: 1 }, all: [{ low: 1 }] })).toBe(true);
  expect(accepts({ one: { mean: 1, low: 1 }, all: [] })).toBe(false);
  expect(accepts({ all: [{ high: 1 }] })).toBe(false);
  for (const shock of [z.custom(), z.optional(z.custom()), z.date()])
    expect(() => jsonSchemaOf(z.object({ shock }))).toThrow('JSON Schema cannot state properties.shock');
});
