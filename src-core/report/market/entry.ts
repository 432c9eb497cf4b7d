import { observes } from '../../market/model';
import type { Candidate, Entry, Plan } from '../../market/result';
import { best, sum } from '../../support/numbers';
import { listed } from '../../support/suggest';
import { amount, figure, figureList, table } from '../blocks';
import { fieldColumn, nameColumn } from '../columns';
import type { Block, Table } from '../model';
import { capitalised, formatNumber } from '../number-format';
import { coloursByRow } from '../owners';
import { ofLeader } from '../reading';
import { FORWARD_SALE, OUTPUT, totalMove } from './moves';
import { leadersIn, leadersObjective, objectiveName, withoutRounding, type MarketReading } from './reading';

const MOST_NAMED = 4;
/** A move within this share of the limit output is the limit output, found by another search. */
const ON_THE_JUMP = 1e-8;

export function censusOf({ candidates }: Entry): { all: number; entered: number; out: number } {
  const all = sum(candidates.map(({ count }) => count));
  const entered = sum(candidates.map((candidate) => candidate.entered));
  return { all, entered, out: all - entered };
}

/** What follows "entry is". */
export function regimeWords(entry: Entry): string {
  return entry.regime === 'deterred' && censusOf(entry).entered > 0 ? 'partly deterred' : (entry.regime ?? 'free');
}

function profitByJoining({ profitByJoining: profit }: Candidate, reading: MarketReading): number | null {
  return profit === null ? null : withoutRounding(profit, reading);
}

/** The solver gives no error for a profit that nobody earns; that of all profits together is a cautious one. */
function errorOfJoining({ totals }: MarketReading): number | undefined {
  return totals.errors.producerSurplus;
}

/** Where the solver gives none for a figure of entry, that of the leaders' own move or objective stands in. */
function errorsOf(reading: MarketReading): Record<'move' | 'objective' | 'limit' | 'cost', number | undefined> {
  const [move, objective] = [reading.move.errorIn(reading), leadersObjective(reading).error];
  const { limitOutput = move, costOfDeterrence = objective } = reading.standardErrors?.entry ?? {};
  return { move, objective, limit: limitOutput, cost: costOfDeterrence };
}

/** What the leaders do about entry, and who comes in. It is two findings, however many candidates there are. */
export function entryFindings(reading: MarketReading): string[] {
  const { entry } = reading;
  if (!entry) return [];
  const isAlreadySaid = entry.regime !== null && censusOf(entry).all === 1;
  const census = [...(isAlreadySaid ? [] : [whoComesIn(entry)]), ...nextEntrant(entry, reading)];
  const regime = regimeSentences(entry, reading);
  return (isAlreadySaid ? [[...regime, ...census]] : [regime, census])
    .filter((sentences) => sentences.length > 0)
    .map((sentences) => sentences.join(' '));
}

/** So many of each candidate's count, by name if there are few. */
function named(candidates: Candidate[], howMany: (candidate: Candidate) => number): string {
  const chosen = candidates.filter((candidate) => howMany(candidate) > 0);
  if (chosen.length > MOST_NAMED) return `${formatNumber(sum(chosen.map(howMany)), 'whole')} candidates`;
  return listed(
    chosen.map((candidate) => {
      const [some, { name, count }] = [howMany(candidate), candidate];
      return count > 1 ? `${some === 1 ? 'one firm' : `${formatNumber(some, 'whole')} firms`} of ${name}` : name;
    }),
  );
}

function regimeSentences(entry: Entry, reading: MarketReading): string[] {
  const { regime, candidates, limitOutput, unthreatened, costOfDeterrence, accommodating, deterring } = entry;
  if (regime === null) return [];
  const { units, move } = reading;
  const { verb, noun } = move;
  const [errors, objective] = [errorsOf(reading), leadersObjective(reading)];
  const made = totalMove(reading, move);
  const plans = [unthreatened, accommodating, deterring].flatMap((plan) => plan ?? []);
  const isLimit = (value: number): boolean =>
    limitOutput !== null && Math.abs(value - limitOutput) <= ON_THE_JUMP * value;
  const moves = [...[made, ...plans.map((plan) => plan.output)].filter((at) => !isLimit(at)), limitOutput ?? made];
  const output = (value: number, error = errors.move): string =>
    amount(isLimit(value) ? (limitOutput ?? value) : value, units.quantity, error, moves);
  const money = (value: number, error = errors.objective): string =>
    `${amount(value, units.money, error, [objective.value])}${objective.isAdjusted ? ' after allowing for risk' : ''}`;
  const leaders = leadersIn(reading);
  const [who, it, them, s] =
    leaders.length === 1 ? [leaders[0].name, 'it', 'it', 's'] : ['the leaders', 'they', 'them', ''];
  const { all, entered } = censusOf(entry);
  const everyone = all === 1 ? candidates[0].name : 'every candidate';
  const opening = `Entry is ${regimeWords(entry)}:`;
  const otherwise = (course: string, { profit, output: at }: Plan): string =>
    `By ${course} ${it} would ${profit < 0 ? 'lose at least' : 'earn at most'} ${money(Math.abs(profit))}, at ${move.one} of ${output(at)}.`;
  const keepingAllOut = (): string[] => {
    if (limitOutput === null)
      return [`No ${noun} that ${it} can ${move === OUTPUT ? 'make' : 'choose'} would keep ${everyone} out.`];
    const limit = `The limit ${noun}, which keeps ${everyone} out, is ${output(limitOutput, errors.limit)}`;
    if (!deterring) return [`${limit}.`];
    return isLimit(deterring.output)
      ? [`${limit}; there ${it} would ${deterring.profit < 0 ? 'lose' : 'earn'} ${money(Math.abs(deterring.profit))}.`]
      : [`${limit}.`, otherwise('deterring entry', deterring)];
  };

  if (regime === 'blockaded')
    return limitOutput === 0
      ? [`${opening} ${everyone} would stay out even if ${who} ${verb.past('nothing')}.`]
      : [
          `${opening} ${who} would ${verb.plain(output(made))} anyway, and that leaves no room for entry.`,
          ...keepingAllOut(),
        ];
  if (regime === 'accommodated')
    return [`${opening} ${who} let${s} ${named(candidates, (candidate) => candidate.entered)} in.`, ...keepingAllOut()];
  const threat = (cost: number, { output: without }: Plan): string => {
    const effect =
      cost < 0
        ? `and be worse off by ${money(-cost, errors.cost)}`
        : `so deterrence costs ${them} ${money(cost, errors.cost)}`;
    return `With no threat of ${entered > 0 ? 'further ' : ''}entry ${it} would ${verb.plain(output(without))}, ${effect}.`;
  };
  const size = `${isLimit(made) ? (move === FORWARD_SALE ? 'the limit of ' : `the limit ${noun} of `) : ''}${output(made)}`;
  return [
    `${opening} ${who} ${verb[s ? 'third' : 'plain'](size)} to keep ${named(candidates, ({ deterred }) => deterred)} out.`,
    ...(unthreatened && costOfDeterrence !== undefined ? [threat(costOfDeterrence, unthreatened)] : []),
    ...(accommodating ? [otherwise(entered > 0 ? 'letting more in' : 'accommodating entry', accommodating)] : []),
    ...(isLimit(made) ? [] : keepingAllOut()),
  ];
}

function whoComesIn(entry: Entry): string {
  const { candidates } = entry;
  const { all, entered, out } = censusOf(entry);
  if (all === 1) return `${candidates[0].name} ${entered > 0 ? 'comes in' : 'stays out'}.`;
  const total = formatNumber(all, 'whole');
  if (out === 0) return all === 2 ? 'Both candidates come in.' : `All ${total} candidates come in.`;
  if (entered === 0) return all === 2 ? 'Neither candidate comes in.' : `None of the ${total} candidates comes in.`;
  const areNamed = candidates.length > 1 && candidates.filter((one) => one.entered > 0).length <= MOST_NAMED;
  const names = areNamed ? `: ${named(candidates, (candidate) => candidate.entered)}` : '';
  return `Of ${total} candidates, ${entered === 1 ? 'one comes' : `${formatNumber(entered, 'whole')} come`} in${names}.`;
}

function nextEntrant(entry: Entry, reading: MarketReading): string[] {
  const outside = entry.candidates.flatMap((candidate) => {
    const profit = profitByJoining(candidate, reading);
    return profit === null ? [] : [{ ...candidate, profit }];
  });
  const next = best(outside, ({ profit }) => profit);
  if (!next) return [];
  const { name, count, entered, profit } = next;
  const one = count > 1 ? `${entered > 0 ? 'one more' : 'one'} firm of ${name}` : name;
  const subject = outside.length > 1 ? `the best placed of those outside, ${one},` : one;
  const size = amount(Math.abs(profit), reading.units.money, errorOfJoining(reading));
  const allowance = reading.attitudes.has(name) ? ' after allowing for risk' : '';
  return [
    `By joining, ${subject} would ${profit === 0 ? 'only break even' : `${profit < 0 ? 'lose' : 'earn'} ${size}`}${allowance}.`,
  ];
}

export function entryBlocks(reading: MarketReading): Block[] {
  const { entry } = reading;
  if (!entry) return [];
  const plans = plansTable(entry, reading);
  return [
    ...(entry.regime === null ? [] : [entryFigures(entry, reading)]),
    ...(plans.rows.length > 1 ? [plans] : []),
    candidatesTable(entry, reading),
  ];
}

const REGIME_HINTS = {
  blockaded: 'No candidate would come in even if the threat of entry were ignored.',
  deterred: 'More would come in if the threat of entry were ignored.',
  accommodated: 'Nothing is done for the sake of keeping a candidate out.',
};

function entryFigures({ regime, limitOutput, costOfDeterrence }: Entry, reading: MarketReading): Block {
  const { units, move } = reading;
  const errors = errorsOf(reading);
  const who = leadersIn(reading).length > 1 ? 'the leaders together' : 'the leader';
  const figures = [
    figure('regime', 'Entry is', regime, { hint: regime === null ? undefined : REGIME_HINTS[regime] }),
    figure('limitOutput', `Limit ${move.noun}`, limitOutput, {
      unit: units.quantity,
      error: errors.limit,
      hint:
        limitOutput === null
          ? `No ${move.noun} of ${who} keeps every candidate out.`
          : `The least that ${who} must ${move.verb.plain()} for no candidate to enter.`,
    }),
  ];
  if (costOfDeterrence !== undefined)
    figures.push(
      figure('costOfDeterrence', 'Cost of deterrence', costOfDeterrence, {
        unit: units.money,
        error: errors.cost,
        hint: `What ${who} would earn beside the same firms if no other could enter, less the ${leadersObjective(reading).name} here.`,
      }),
    );
  return figureList('entry', 'Entry', figures);
}

function plansTable({ unthreatened, accommodating, deterring }: Entry, reading: MarketReading): Table {
  const { units, move } = reading;
  const [errors, objective] = [errorsOf(reading), leadersObjective(reading)];
  const courses: [label: string, plan: Plan | undefined][] = [
    ['As chosen', { output: totalMove(reading, move), profit: objective.value }],
    ['With no threat of entry', unthreatened],
    ['Letting more in', accommodating],
    ['Keeping all out', deterring],
  ];
  const plans = courses.flatMap(([label, plan]) => (plan ? [{ label, ...plan }] : []));
  return table('entry-plans', 'Deterring and accommodating compared', plans, [
    { key: 'course', label: 'Course', value: ({ label }) => label },
    {
      key: move.keys.ofLeaders,
      label: ofLeader(reading, move.noun),
      unit: units.quantity,
      value: ({ output }) => output,
      error: () => errors.move,
    },
    {
      key: objective.key,
      label: ofLeader(reading, objective.name),
      unit: units.money,
      value: ({ profit }) => profit,
      error: () => errors.objective,
    },
  ]);
}

function candidatesTable({ candidates, regime }: Entry, reading: MarketReading): Table {
  const objective = objectiveName(
    candidates.map(({ name }) => name),
    reading,
  );
  return table<Candidate>(
    'candidates',
    'Candidates for entry',
    candidates,
    [
      nameColumn('Candidate'),
      fieldColumn('count', 'Firms', { style: 'whole' }),
      fieldColumn('entered', 'In the market', { style: 'whole' }),
      ...(regime === null ? [] : [fieldColumn('deterred', 'Deterred', { style: 'whole' })]),
      {
        key: 'profitByJoining',
        label: `${capitalised(objective)} by joining`,
        unit: reading.units.money,
        value: (candidate) => profitByJoining(candidate, reading),
        error: () => errorOfJoining(reading),
        isOptional: true,
      },
    ],
    {
      colours: coloursByRow(reading.plants, candidates),
      note: candidates.some(({ entered, count }) => entered < count)
        ? `The ${objective} by joining is that of one more firm, after its fixed cost, once the ${observes(reading.timing, 'leader') ? 'outputs of all' : 'followers'} have adjusted. A firm that would only break even stays out.`
        : undefined,
    },
  );
}
