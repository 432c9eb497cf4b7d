import type { Candidate, Entry, Plan } from '../../market/result';
import { best, sum } from '../../support/numbers';
import { listed } from '../../support/suggest';
import { amount, figure, table, type ColumnSpec, type Units } from '../blocks';
import { firstRows, leadersIn, leaderTotal, ofLeader, withoutRounding, type Outcome } from '../firms';
import type { Block, Table } from '../model';
import { formatNumber } from '../number-format';

const MOST_NAMED = 4;
/** An output within this share of the limit output is the limit output, found by another search. */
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

function profitByJoining({ profitByJoining: profit }: Candidate, outcome: Outcome): number | null {
  return profit === null ? null : withoutRounding(profit, outcome);
}

/** The solver gives no error for a profit that nobody earns; that of all profits together is a cautious one. */
function errorOfJoining({ standardErrors }: Outcome): number | undefined {
  return standardErrors?.producerSurplus;
}

/** What the leaders do about entry, and who comes in. It is two findings, however many candidates there are. */
export function entryFindings(outcome: Outcome, units: Units): string[] {
  const { entry } = outcome;
  if (!entry) return [];
  const isAlreadySaid = entry.regime !== null && censusOf(entry).all === 1;
  const census = [...(isAlreadySaid ? [] : [whoComesIn(entry)]), ...nextEntrant(entry, outcome, units)];
  const regime = regimeSentences(entry, outcome, units);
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

function regimeSentences(entry: Entry, outcome: Outcome, units: Units): string[] {
  const { regime, candidates, limitOutput, unthreatened, costOfDeterrence, accommodating, deterring } = entry;
  if (regime === null) return [];
  const errors = outcome.standardErrors ?? {};
  const output = (value: number): string => amount(value, units.quantity, 'number', errors.leaderQuantity);
  const money = (value: number): string => amount(value, units.money, 'number', errors.leaderProfit);
  const leaders = leadersIn(outcome);
  const [who, it, them, s] =
    leaders.length === 1 ? [leaders[0].name, 'it', 'it', 's'] : ['the leaders', 'they', 'them', ''];
  const made = leaderTotal(outcome, 'quantity');
  const { all, entered } = censusOf(entry);
  const everyone = all === 1 ? candidates[0].name : 'every candidate';
  const opening = `Entry is ${regimeWords(entry)}:`;
  const isLimit = (value: number): boolean =>
    limitOutput !== null && Math.abs(value - limitOutput) <= ON_THE_JUMP * value;
  const otherwise = (course: string, { profit, output: at }: Plan): string =>
    `By ${course} ${it} would ${profit < 0 ? 'lose at least' : 'earn at most'} ${money(Math.abs(profit))}, at an output of ${output(at)}.`;
  const keepingAllOut = (): string[] => {
    if (limitOutput === null) return [`No output that ${it} can make would keep ${everyone} out.`];
    const limit = `The limit output, which keeps ${everyone} out, is ${output(limitOutput)}`;
    if (!deterring) return [`${limit}.`];
    return isLimit(deterring.output)
      ? [`${limit}; there ${it} would ${deterring.profit < 0 ? 'lose' : 'earn'} ${money(Math.abs(deterring.profit))}.`]
      : [`${limit}.`, otherwise('deterring entry', deterring)];
  };

  if (regime === 'blockaded')
    return limitOutput === 0
      ? [`${opening} ${everyone} would stay out even if ${who} made nothing.`]
      : [`${opening} ${who} would make ${output(made)} anyway, and that leaves no room for entry.`, ...keepingAllOut()];
  if (regime === 'accommodated')
    return [`${opening} ${who} let${s} ${named(candidates, (candidate) => candidate.entered)} in.`, ...keepingAllOut()];
  const threat = (cost: number, { output: without }: Plan): string => {
    const effect = cost < 0 ? `and earn ${money(-cost)} less` : `so deterrence costs ${them} ${money(cost)}`;
    return `With no threat of ${entered > 0 ? 'further ' : ''}entry ${it} would make ${output(without)}, ${effect}.`;
  };
  return [
    `${opening} ${who} make${s} ${isLimit(made) ? 'the limit output of ' : ''}${output(made)} to keep ${named(candidates, ({ deterred }) => deterred)} out.`,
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

function nextEntrant(entry: Entry, outcome: Outcome, units: Units): string[] {
  const outside = entry.candidates.flatMap((candidate) => {
    const profit = profitByJoining(candidate, outcome);
    return profit === null ? [] : [{ ...candidate, profit }];
  });
  const next = best(outside, ({ profit }) => profit);
  if (!next) return [];
  const { name, count, entered, profit } = next;
  const one = count > 1 ? `${entered > 0 ? 'one more' : 'one'} firm of ${name}` : name;
  const subject = outside.length > 1 ? `the best placed of those outside, ${one},` : one;
  const size = amount(Math.abs(profit), units.money, 'number', errorOfJoining(outcome));
  return [
    `By joining, ${subject} would ${profit === 0 ? 'only break even' : `${profit < 0 ? 'lose' : 'earn'} ${size}`}.`,
  ];
}

export function entryBlocks(outcome: Outcome, units: Units): Block[] {
  const { entry } = outcome;
  if (!entry) return [];
  const plans = plansTable(entry, outcome, units);
  return [
    ...(entry.regime === null ? [] : [entryFigures(entry, outcome, units)]),
    ...(plans.rows.length > 1 ? [plans] : []),
    candidatesTable(entry, outcome, units),
  ];
}

const REGIME_HINTS = {
  blockaded: 'No candidate would come in even if the threat of entry were ignored.',
  deterred: 'More would come in if the threat of entry were ignored.',
  accommodated: 'No output is made for the sake of keeping a candidate out.',
};

function entryFigures({ regime, limitOutput, costOfDeterrence }: Entry, outcome: Outcome, units: Units): Block {
  const errors = outcome.standardErrors ?? {};
  const who = leadersIn(outcome).length > 1 ? 'the leaders together' : 'the leader';
  const figures = [
    figure('regime', 'Entry is', regime, { hint: regime === null ? undefined : REGIME_HINTS[regime] }),
    figure('limitOutput', 'Limit output', limitOutput, {
      unit: units.quantity,
      error: errors.leaderQuantity,
      hint:
        limitOutput === null
          ? `No output of ${who} keeps every candidate out.`
          : `The least that ${who} must make for no candidate to enter.`,
    }),
  ];
  if (costOfDeterrence !== undefined)
    figures.push(
      figure('costOfDeterrence', 'Cost of deterrence', costOfDeterrence, {
        unit: units.money,
        error: errors.leaderProfit,
        hint: `What ${who} would earn beside the same firms if no other could enter, less the profit here.`,
      }),
    );
  return { kind: 'figures', id: 'entry', title: 'Entry', figures };
}

function plansTable({ unthreatened, accommodating, deterring }: Entry, outcome: Outcome, units: Units): Table {
  const errors = outcome.standardErrors ?? {};
  const courses: [label: string, plan: Plan | undefined][] = [
    ['As chosen', { output: leaderTotal(outcome, 'quantity'), profit: leaderTotal(outcome, 'profit') }],
    ['With no threat of entry', unthreatened],
    ['Letting more in', accommodating],
    ['Keeping all out', deterring],
  ];
  const plans = courses.flatMap(([label, plan]) => (plan ? [{ label, ...plan }] : []));
  return table('entry-plans', 'Deterring and accommodating compared', plans, [
    { key: 'course', label: 'Course', value: ({ label }) => label },
    {
      key: 'leaderQuantity',
      label: ofLeader(outcome, 'output'),
      unit: units.quantity,
      value: ({ output }) => output,
      error: () => errors.leaderQuantity,
    },
    {
      key: 'leaderProfit',
      label: ofLeader(outcome, 'profit'),
      unit: units.money,
      value: ({ profit }) => profit,
      error: () => errors.leaderProfit,
    },
  ]);
}

function candidatesTable({ candidates, regime }: Entry, outcome: Outcome, units: Units): Table {
  const rowOf = firstRows(outcome);
  const tally = (key: 'count' | 'entered' | 'deterred', label: string): ColumnSpec<Candidate> => ({
    key,
    label,
    style: 'whole',
    value: (candidate) => candidate[key],
  });
  return table(
    'candidates',
    'Candidates for entry',
    candidates,
    [
      { key: 'candidate', label: 'Candidate', value: ({ name }) => name },
      tally('count', 'Firms'),
      tally('entered', 'In the market'),
      ...(regime === null ? [] : [tally('deterred', 'Deterred')]),
      {
        key: 'profitByJoining',
        label: 'Profit by joining',
        unit: units.money,
        value: (candidate) => profitByJoining(candidate, outcome),
        error: () => errorOfJoining(outcome),
        isOptional: true,
      },
    ],
    {
      colours: candidates.map(({ name }) => rowOf.get(name)),
      note: candidates.some(({ entered, count }) => entered < count)
        ? 'The profit by joining is that of one more firm, after its fixed cost, once the followers have adjusted. A firm that would only break even stays out.'
        : undefined,
    },
  );
}
