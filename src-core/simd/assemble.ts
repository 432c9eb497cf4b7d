/** Just enough of WebAssembly's binary format to write loops over pairs of doubles. */
export type Code = number[];

export const I32 = 0x7f;
export const F64 = 0x7c;
const V128 = 0x7b;

function unsigned(value: number): Code {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

function vector(opcode: number): (...operands: Code[]) => Code {
  return (...operands) => ([] as Code).concat(...operands, 0xfd, unsigned(opcode));
}

export const int = (value: number): Code => [0x41, ...signed(value)];
export const get = (local: number): Code => [0x20, local];
export const set = (local: number, value: Code): Code => [...value, 0x21, local];
export const plus = (a: Code, b: Code): Code => [...a, ...b, 0x6a];
export const when = (condition: Code, ...body: Code[]): Code => [...condition, 0x04, 0x40, ...body.flat(), 0x0b];
export const load = (address: Code, offset = 0): Code => [...vector(0x00)(address), 4, ...unsigned(offset)];
export const store = (address: Code, value: Code, offset = 0): Code => [
  ...vector(0x0b)(address, value),
  4,
  ...unsigned(offset),
];
/** The bytes at these places in the two vectors laid end to end. */
export const shuffle = (a: Code, b: Code, bytes: number[]): Code => [...vector(0x0d)(a, b), ...bytes];

export const bits = {
  and: vector(0x4e),
  or: vector(0x50),
  xor: vector(0x51),
  not: vector(0x4d),
  select: vector(0x52),
  any: vector(0x53),
  lookUp: vector(0x0e),
};
export const words = {
  splat: vector(0x11),
  add: vector(0xae),
  multiply: vector(0xb5),
  left: vector(0xab),
  right: vector(0xad),
};
export const longs = { add: vector(0xce), left: vector(0xcb), right: vector(0xcd) };
export const doubles = {
  splat: vector(0x14),
  add: vector(0xf0),
  subtract: vector(0xf1),
  multiply: vector(0xf2),
  divide: vector(0xf3),
  sqrt: vector(0xef),
  abs: vector(0xec),
  nearest: vector(0x94),
  /** These two keep their first operand if it is NaN. */
  min: vector(0xf6),
  max: vector(0xf7),
  /** NaN if either is. */
  larger: vector(0xf5),
  greater: vector(0x4a),
  total: (local: number): Code => [...vector(0x21)(get(local)), 0, ...vector(0x21)(get(local)), 1, 0xa0],
};

/** Runs the body with `index` going from 0 up to `end`, in steps of `stride` bytes. */
export function loop(index: number, end: number, stride: number, ...body: Code[]): Code {
  return [
    ...set(index, int(0)),
    0x03,
    0x40,
    ...body.flat(),
    ...set(index, plus(get(index), int(stride))),
    ...get(index),
    ...get(end),
    0x49,
    0x0d,
    0,
    0x0b,
  ];
}

/** Its locals are the parameters, then one integer, then vectors. */
export interface Routine {
  parameters: number[];
  result?: number;
  body: Code[];
}

const VECTOR_LOCALS = 10;

/** A module that exports the routines by name and imports `env.memory`. */
export function assemble(routines: Record<string, Routine>): Uint8Array<ArrayBuffer> {
  const sized = (bytes: Code): Code => unsigned(bytes.length).concat(bytes);
  const name = (text: string): Code => sized(Array.from(text, (character) => character.charCodeAt(0)));
  const section = (id: number, items: Code[]): Code => [id].concat(sized(unsigned(items.length).concat(...items)));
  const all = Object.values(routines);
  const sections = [
    section(
      1,
      all.map(({ parameters, result }) => [0x60, ...sized(parameters), ...sized(result ? [result] : [])]),
    ),
    section(2, [[...name('env'), ...name('memory'), 2, 0, 1]]),
    section(
      3,
      all.map((_, k) => [k]),
    ),
    section(
      7,
      Object.keys(routines).map((key, k) => [...name(key), 0, k]),
    ),
    section(
      10,
      all.map(({ body }) => sized([2, 1, I32, VECTOR_LOCALS, V128].concat(...body, 0x0b))),
    ),
  ];
  return new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(...sections));
}
