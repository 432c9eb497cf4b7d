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

/** What is set aside is described as it is where it came from. */
const SET_ASIDE: Partial<Record<string, string>> = {
  demands: 'demand',
  risks: 'risk',
  typed: 'shocks',
  restated: 'shocks',
};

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
      ...keysOf(value, SET_ASIDE[key] ?? key),
    ]),
    ...within.flatMap((inner) => keysOf(inner, parent)),
  ];
}

/**
 * zod cannot see into a check that is written by hand, so that one must name the shapes that it chooses among.
 * Anything else that JSON Schema cannot state is refused, rather than left open.
 */
export function jsonSchemaOf(shape: z.core.$ZodType): Schema {
  const schema = z.toJSONSchema(shape, {
    target: 'draft-7',
    unrepresentable: 'any',
    override({ zodSchema: { _zod }, jsonSchema, path }) {
      if (Object.keys(jsonSchema).length > 0 || 'innerType' in _zod.def) return;
      const options = _zod.def.type === 'custom' && (_zod.def.params?.options as z.core.$ZodType[] | undefined);
      if (!options)
        throw new Error(
          `JSON Schema cannot state ${path.join('.')}. If it is checked by hand, write z.custom(undefined, { params: { options } }).`,
        );
      jsonSchema.anyOf = options.map(jsonSchemaOf);
    },
  });
  // Through JSON, since zod gives one object for all uses of a definition.
  return JSON.parse(JSON.stringify({ ...schema, $schema: undefined })) as Schema;
}

/** The shape check as a JSON Schema, in the draft that editors know best. */
export function scenarioJsonSchema(): Schema {
  const schema = jsonSchemaOf(SCENARIO_SHAPE);
  for (const key of keysOf(schema))
    key.schema.description ??= key.names.map((name) => DESCRIPTIONS[name]).find(Boolean);
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Firstmover scenario',
    description:
      'The shape of a scenario. A number may be given as a formula in quotes; values are checked when it is solved.',
    ...schema,
  };
}
