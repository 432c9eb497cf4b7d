import * as z from 'zod/mini';
import { SCENARIO_SHAPE } from '../../src-core/scenario/schema.ts';
import { DESCRIPTIONS } from './descriptions.ts';

type Schema = z.core.JSONSchema.JSONSchema;

/** A key of the scenario, with the names under which it may be described, the most particular first. */
export interface Key {
  names: string[];
  schema: Schema;
}

function isSchema(value: unknown): value is Schema {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Every key in a schema. `parent` is the key that holds it; a scenario has none, even as a baseline. */
export function keysOf(schema: Schema, parent = ''): Key[] {
  const properties = Object.entries(schema.properties ?? {}).filter((pair): pair is [string, Schema] =>
    isSchema(pair[1]),
  );
  const variant = properties.map(([, value]) => value.const).find((value) => typeof value === 'string');
  const owner = schema.properties?.format ? '' : parent;
  const within = [schema.anyOf, schema.oneOf, schema.items, schema.additionalProperties].flat().filter(isSchema);
  return [
    ...properties.flatMap(([key, value]) => [
      {
        names: [variant && [owner, variant, key], [owner, key]].flatMap((parts) =>
          parts ? parts.filter(Boolean).join('.') : [],
        ),
        schema: value,
      },
      ...keysOf(value, key),
    ]),
    ...within.flatMap((inner) => keysOf(inner, parent)),
  ];
}

/** The shape check as a JSON Schema, in the draft that editors know best. */
export function scenarioJsonSchema(): Schema {
  // Through JSON, since zod gives one object for all uses of a definition.
  const schema = JSON.parse(JSON.stringify(z.toJSONSchema(SCENARIO_SHAPE, { target: 'draft-7' }))) as Schema;
  for (const key of keysOf(schema))
    key.schema.description ??= key.names.map((name) => DESCRIPTIONS[name]).find(Boolean);
  return {
    title: 'Firstmover scenario',
    description:
      'The shape of a scenario. A number may be given as a formula in quotes; values are checked when it is solved.',
    ...schema,
  };
}
