import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { FAMILIES } from './families';
import { hasListedShocks, splitStates, withStates } from './many-states';
import { tryMarket, tryOnManyStates } from './trial';

const NAMES_SHOWN = 12;

const { values, positionals: files } = parseArgs({
  allowPositionals: true,
  options: {
    from: { type: 'string', default: '0' },
    count: { type: 'string', default: '200' },
    show: { type: 'string' },
    rivalry: { type: 'boolean' },
    uncertainty: { type: 'boolean' },
    corners: { type: 'boolean' },
    network: { type: 'boolean' },
    kinks: { type: 'boolean' },
    policy: { type: 'boolean' },
    'many-states': { type: 'boolean' },
  },
});
const isSplit = values['many-states'];

function marketsAsked() {
  if (files.length > 0) return files.map((file) => [file, JSON.parse(readFileSync(file, 'utf8'))]);
  const [from, count] = values.show ? [Number(values.show), 1] : [Number(values.from), Number(values.count)];
  const { generate } = FAMILIES[Object.keys(FAMILIES).find((family) => values[family]) ?? 'plain'];
  return Array.from({ length: count }, (_, k) => [from + k, generate(from + k)]);
}

function marketsToSplit() {
  const markets = marketsAsked().filter(([, scenario]) => scenario.kind === 'market' && hasListedShocks(scenario));
  if (markets.length === 0) throw new Error('--many-states takes only markets whose shocks are all listed.');
  return markets.map(([name, scenario]) => [name, withStates(scenario)]);
}

function printByKind(title, trials, kindsOf) {
  const names = new Map();
  for (const trial of trials)
    for (const kind of new Set(kindsOf(trial))) names.set(kind, [...(names.get(kind) ?? []), trial.name]);
  if (names.size > 0) console.log(`\n${title}`);
  for (const [kind, all] of [...names].sort((a, b) => b[1].length - a[1].length))
    console.log(`${String(all.length).padStart(6)}  ${kind}: ${all.slice(0, NAMES_SHOWN).join(' ')}`);
}

function printSearches(trials) {
  const searched = trials.filter((trial) => 'isMatched' in trial);
  if (searched.length === 0) return;
  const local = searched.filter(({ optimum }) => optimum === 'local');
  const beaten = local.filter((trial) => trial.beaten);
  const shares = beaten.map(({ name, beaten }) => `${name} by ${(100 * beaten.share).toPrecision(2)}%`);
  const matched = searched.filter(({ isMatched }) => isMatched).length;
  console.log(`\nThe reference's own search came as high as ${matched} of ${searched.length} leaders' plans.`);
  console.log(`It beat ${beaten.length} of the ${local.length} that are called local. ${shares.join(', ')}`);
}

const withoutCharts = (key, value) => (key === 'curves' || key === 'histogram' ? undefined : value);

const trials = (isSplit ? marketsToSplit() : marketsAsked()).map(([name, scenario]) => {
  if (values.show) console.log(JSON.stringify(scenario));
  if (values.show && isSplit) console.log(JSON.stringify(splitStates(scenario)));
  const { result, ...trial } = isSplit ? tryOnManyStates(scenario) : tryMarket(scenario);
  if (values.show) console.log(JSON.stringify(result, withoutCharts));
  for (const { kind, message } of trial.faults) console.log(`${name}  ${kind}  ${message}`);
  if (trial.beaten) console.log(`${name}  (local, and beaten)  ${trial.beaten.message}`);
  return { name, status: result.status, optimum: result.optimum, ...trial };
});

printByKind('Markets by status', trials, ({ status }) => [status]);
printByKind('Markets with a part left unjudged', trials, ({ unjudged }) => unjudged);
printByKind('Markets with a fault', trials, ({ faults }) => faults.map(({ kind }) => kind));
printSearches(trials);
const faulty = trials.filter(({ faults }) => faults.length > 0).length;
console.log(`\n${faulty} of ${trials.length} markets have a fault.`);
for (const part of ['solver', 'referee']) {
  const total = trials.reduce((sum, { seconds }) => sum + seconds[part], 0);
  const slowest = trials.reduce((a, b) => (b.seconds[part] > a.seconds[part] ? b : a));
  console.log(
    `The ${part} took ${total.toFixed(1)} s; longest on ${slowest.name}, ${slowest.seconds[part].toFixed(1)} s.`,
  );
}
process.exitCode = faulty > 0 ? 1 : 0;
