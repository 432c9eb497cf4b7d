import { lazily } from '../support/memo';
import { indices } from '../support/numbers';
import {
  bits,
  doubles,
  F64,
  get,
  I32,
  int,
  load,
  longs,
  loop,
  plus,
  set,
  shuffle,
  store,
  when,
  words,
  type Code,
  type Routine,
} from './assemble';

const { add, subtract, multiply, divide } = doubles;

/** Wichura's algorithm AS 241 for the normal quantile: numerator and denominator, lowest power first. */
const CENTRE = [
  [
    3.3871328727963665, 133.14166789178438, 1971.5909503065513, 13731.69376550946, 45921.95393154987, 67265.7709270087,
    33430.57558358813, 2509.0809287301227,
  ],
  [
    1, 42.31333070160091, 687.1870074920579, 5394.196021424751, 21213.794301586597, 39307.89580009271,
    28729.085735721943, 5226.495278852854,
  ],
];
const TAIL = [
  [
    1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045, 1.2704582524523684,
    0.2417807251774506, 0.022723844989269184, 0.0007745450142783414,
  ],
  [
    1, 2.053191626637759, 1.6763848301838038, 0.6897673349851, 0.14810397642748008, 0.015198666563616457,
    0.0005475938084995345, 1.0507500716444169e-9,
  ],
];
/** The tail formula holds for probabilities at least this far from 0 and 1. */
export const NEAREST_TAIL = 1.4e-11;
/** A routine may read and write up to the next multiple of this many doubles. */
export const PADDING = 16;
export const SMALLEST_NORMAL = 2 ** -1022;

/** ln 2 in two parts, the first short enough that its multiples are exact. */
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

/** The loops, and the constants that they expect at the start of memory. */
export const buildRoutines = lazily(() => {
  const constants: Uint8Array[] = [];
  // From memory, since an inline vector constant is rebuilt piece by piece at every use.
  const pooled = ({ buffer }: ArrayBufferView): Code => load(int(0), 16 * (constants.push(new Uint8Array(buffer)) - 1));
  const number = (value: number): Code => pooled(Float64Array.of(value, value));
  const long = (value: bigint): Code => pooled(BigUint64Array.of(value, value));
  const word = (value: number): Code => pooled(Uint32Array.of(value, value, value, value));
  /** Estrin's scheme, whose short chains of dependent steps overlap where Horner's one long chain cannot. */
  const polynomial = (x: Code, coefficients: number[]): Code => {
    const part = (terms: number[]): Code => {
      if (terms.length === 1) return number(terms[0]);
      const level = Math.ceil(Math.log2(terms.length)) - 1;
      return add(
        part(terms.slice(0, 2 ** level)),
        multiply(part(terms.slice(2 ** level)), level === 0 ? x : get(SQUARES[level - 1])),
      );
    };
    return [
      ...SQUARES.flatMap((local, k) =>
        set(local, k === 0 ? multiply(x, x) : multiply(get(SQUARES[k - 1]), get(SQUARES[k - 1]))),
      ),
      ...part(coefficients),
    ];
  };
  const ratio = (x: Code, [above, below]: number[][]): Code => divide(polynomial(x, above), polynomial(x, below));

  /** Parameters: the target, two sources, the length in bytes, and two numbers. */
  const [TARGET, FIRST, SECOND, BYTES, FACTOR, SHIFT, INDEX] = indices(7);
  const [A, B, C, D, E, F, FLAGS, ...SQUARES] = indices(10).map((k) => INDEX + 1 + k);
  const parameters = [I32, I32, I32, I32, F64, F64];
  const at = (column: number): Code => plus(get(column), get(INDEX));
  const first = load(at(FIRST));
  const mapping = (value: Code, ...steps: Code[]): Routine => ({
    parameters,
    result: I32,
    body: [loop(INDEX, BYTES, 16, ...steps, store(at(TARGET), value)), bits.any(get(FLAGS))],
  });
  /** So little work for each pair that the loop's own bookkeeping counts: these take eight pairs at a time. */
  const unrolled = (value: (first: Code, second: Code) => Code): Routine => ({
    parameters,
    body: [
      set(A, doubles.splat(get(FACTOR))),
      set(B, doubles.splat(get(SHIFT))),
      loop(
        INDEX,
        BYTES,
        8 * PADDING,
        ...indices(PADDING / 2).map((k) =>
          store(at(TARGET), value(load(at(FIRST), 16 * k), load(at(SECOND), 16 * k)), 16 * k),
        ),
      ),
    ],
  });
  const [factor, shift] = [get(A), get(B)];
  /** Marks values that the formula does not cover, for the caller to redo. */
  const flagUnless = (inRange: Code): Code => set(FLAGS, bits.or(get(FLAGS), bits.not(inRange)));
  const halfIf = (larger: Code, smaller: Code): Code => bits.and(doubles.greater(larger, smaller), number(0.5));
  const powerOfTwo = (exponent: Code): Code => longs.left(add(exponent, number(2 ** 52 + 1023)), int(52));

  /** Leaves log(A) in A. With A = 2^B·m and m near 1, log m = 2·atanh((m − 1)/(m + 1)). */
  const logOfA = (): Code[] => [
    set(A, longs.add(get(A), long(0x3ff0000000000000n - 0x3fe6a09e667f3bcdn))),
    set(B, subtract(bits.or(longs.right(get(A), int(52)), number(2 ** 52)), number(2 ** 52 + 1023))),
    set(A, longs.add(bits.and(get(A), long(2n ** 52n - 1n)), long(0x3fe6a09e667f3bcdn))),
    set(A, divide(subtract(get(A), number(1)), add(get(A), number(1)))),
    set(C, multiply(get(A), get(A))),
    set(
      A,
      multiply(
        get(A),
        polynomial(
          get(C),
          indices(10).map((k) => 2 / (2 * k + 1)),
        ),
      ),
    ),
    set(A, add(multiply(get(B), number(LN2_HIGH)), add(get(A), multiply(get(B), number(LN2_LOW))))),
  ];

  /** Four 32-bit words as the middles of their cells in (0, 1), read as the low bits of doubles above 2^52. */
  const storeUnits = (local: number): Code[] =>
    [0, 8].map((from) => {
      const places = [0, 4].flatMap((lane) => [...indices(4).map((k) => from + lane + k), 16, 17, 18, 19]);
      return store(
        at(TARGET),
        multiply(subtract(shuffle(get(local), word(0x43300000), places), number(2 ** 52 - 0.5)), number(2 ** -32)),
        2 * from,
      );
    });
  const reducing = (term: (offset: number) => Code): Routine => ({
    parameters,
    result: F64,
    body: [
      loop(INDEX, BYTES, 32, set(A, add(get(A), term(0))), set(B, add(get(B), term(16)))),
      set(A, add(get(A), get(B))),
      doubles.total(A),
    ],
  });
  const mixIn = (multiplier: number): Code => set(A, bits.xor(get(A), words.multiply(get(A), word(multiplier))));
  const nibblesReversed = (placed: number): Code =>
    pooled(Uint8Array.from([0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15], (nibble) => nibble << placed));
  const factorials = indices(14).map((k) => indices(k).reduce((product, j) => product * (j + 1), 1));

  const routines = {
    affine: unrolled((a) => add(multiply(a, factor), shift)),
    addMultiple: unrolled((a, b) => add(multiply(a, factor), b)),
    product: unrolled(multiply),
    max: unrolled(doubles.larger),
    step: mapping(subtract(add(number(0.5), halfIf(first, number(0))), halfIf(number(0), first))),
    reciprocal: mapping(divide(number(1), first)),
    sqrt: mapping(doubles.sqrt(first)),
    sum: reducing((offset) => load(at(FIRST), offset)),
    dot: reducing((offset) => multiply(load(at(FIRST), offset), load(at(SECOND), offset))),

    // e^x = 2^k·e^r with |r| ≤ ln2/2. The power is applied in two halves, so that it overflows and underflows as it should.
    exp: mapping(
      multiply(multiply(get(D), powerOfTwo(get(C))), powerOfTwo(subtract(get(B), get(C)))),
      set(A, doubles.min(doubles.max(first, number(-750)), number(750))),
      set(B, doubles.nearest(multiply(get(A), number(Math.LOG2E)))),
      set(A, subtract(subtract(get(A), multiply(get(B), number(LN2_HIGH))), multiply(get(B), number(LN2_LOW)))),
      set(
        D,
        polynomial(
          get(A),
          factorials.map((value) => 1 / value),
        ),
      ),
      set(C, doubles.nearest(multiply(get(B), number(0.5)))),
    ),

    log: mapping(
      get(A),
      set(A, first),
      flagUnless(bits.and(doubles.greater(get(A), number(SMALLEST_NORMAL)), doubles.greater(number(Infinity), get(A)))),
      ...logOfA(),
    ),

    normalQuantile: mapping(
      get(E),
      set(D, subtract(first, number(0.5))),
      set(A, subtract(number(0.180625), multiply(get(D), get(D)))),
      set(E, multiply(get(D), ratio(get(A), CENTRE))),
      set(F, doubles.greater(doubles.abs(get(D)), number(0.425))),
      when(
        bits.any(get(F)),
        set(A, doubles.min(first, subtract(number(1), first))),
        flagUnless(doubles.greater(get(A), number(NEAREST_TAIL))),
        ...logOfA(),
        set(A, subtract(doubles.sqrt(doubles.abs(get(A))), number(1.6))),
        set(E, bits.select(bits.or(ratio(get(A), TAIL), bits.and(get(D), number(-0))), get(E), get(F))),
      ),
    ),

    // Four streams of Doty-Humphrey's small fast counting generator, whose states the first source holds.
    random: {
      parameters,
      body: [
        ...[A, B, C, D].map((local, k) => set(local, load(get(FIRST), 16 * k))),
        loop(
          INDEX,
          BYTES,
          32,
          set(E, words.add(words.add(get(A), get(B)), get(D))),
          set(D, words.add(get(D), word(1))),
          set(A, bits.xor(get(B), words.right(get(B), int(9)))),
          set(B, words.add(get(C), words.left(get(C), int(3)))),
          set(C, words.add(bits.or(words.left(get(C), int(21)), words.right(get(C), int(11))), get(E))),
          ...storeUnits(E),
        ),
      ],
    },

    // The first source has the bit-reversed Sobol words, and the second the four keys of `sobol.ts`.
    scrambled: {
      parameters,
      body: [
        ...[B, C, D, E].map((local, k) => set(local, load(get(SECOND), 16 * k))),
        loop(
          INDEX,
          BYTES,
          32,
          set(A, bits.xor(load(get(FIRST)), get(B))),
          set(FIRST, plus(get(FIRST), int(16))),
          mixIn(0x3d20adea),
          set(A, words.multiply(words.add(get(A), get(C)), get(D))),
          mixIn(0x05526c56),
          set(A, words.add(get(A), get(E))),
          mixIn(0x53a22864),
          set(
            A,
            shuffle(
              get(A),
              get(A),
              indices(16).map((k) => k ^ 3),
            ),
          ),
          set(
            A,
            bits.or(
              bits.lookUp(nibblesReversed(4), bits.and(get(A), word(0x0f0f0f0f))),
              bits.lookUp(nibblesReversed(0), bits.and(words.right(get(A), int(4)), word(0x0f0f0f0f))),
            ),
          ),
          ...storeUnits(A),
        ),
      ],
    },
  } satisfies Record<string, Routine>;
  return { routines, constants };
});
