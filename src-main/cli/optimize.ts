import type { Command } from 'commander';
import type { OptimizationSpec } from '../../src-core/scenario/schema';
import { idsIn } from '../../src-core/scenario/outcome-formulas';
import { placeOfInput } from '../../src-core/tables/typing';
import { entryFlag, repeated, splitPair } from './input';
import { EXIT, Stop } from './terminal';

export interface OptimizeFlags {
  vary?: string[];
  whole?: string[];
  maximize?: string[];
  minimize?: string[];
  target?: string[];
  subjectTo?: string[];
}

type Limit = NonNullable<OptimizationSpec['subjectTo']>[number];

export function withOptimizeFlags(command: Command, outcomes: string): Command {
  return command
    .description('find the values of up to three inputs that maximise or minimise an outcome, or meet a target')
    .requiredOption(
      '--vary <name=from:to[:points]>',
      'any input of a sweep, its range, and the points of the scan (up to three times)',
      repeated,
    )
    .option('--whole <name>', 'that input takes whole values only, as a count always does (repeatable)', repeated)
    .option('--maximize <formula>', `an outcome, or a formula in outcomes and parameters: ${outcomes}`, repeated)
    .option('--minimize <formula>', 'likewise', repeated)
    .option('--target <formula=value>', 'find the least input that gives the formula this value', repeated)
    .option('--subject-to <limit>', "such as 'price<=50' or 'firms.North.profit>=0' (repeatable)", repeated);
}

/** `NAME=FROM:TO:POINTS`, of which `shape` may make the points optional. */
export function rangeFlag(text: string, shape: string, flag = '--vary'): OptimizationSpec['vary'][number] {
  const [input, range] = splitPair(flag, text, shape, 'last');
  const parts = range.split(':');
  if (parts.length !== 3 && !(parts.length === 2 && shape.endsWith(']')))
    throw new Stop(EXIT.badInput, `${flag} ${text}: This should be written ${shape}.`);
  const entries = parts.map((part, k) => entryFlag(flag, part, k < 2 ? placeOfInput(input) : ['points']));
  return { input, from: entries[0], to: entries[1], points: entries.at(2) };
}

const RELATIONS: Record<string, Limit['relation']> = { '<=': '<=', '≤': '<=', '>=': '>=', '≥': '>=' };

function limitFlag(flag: string, text: string, shape: string): Limit {
  const [, left = '', sign = '', right = ''] = /^(.*?)(<=|>=|≤|≥|==?)([^=≤≥]*)$/s.exec(text) ?? [];
  const hasTwo = /(<=|>=|≤|≥)/.test(left);
  if (!left.trim() || !right.trim() || hasTwo)
    throw new Stop(EXIT.badInput, `${flag} ${text}: This should be written ${shape}.`);
  const [relation, value] = [RELATIONS[sign] ?? '=', entryFlag(flag, right.trim())];
  // Outcomes may stand on both sides.
  const isFormula = flag !== '--target' && typeof value === 'string' && idsIn(value).length > 0;
  return isFormula
    ? { outcome: `${left.trim()} - (${right.trim()})`, relation, value: 0 }
    : { outcome: left.trim(), relation, value };
}

export function optimizationOf(flags: OptimizeFlags): OptimizationSpec {
  const goals = (['maximize', 'minimize', 'target'] as const).flatMap((goal) =>
    (flags[goal] ?? []).map((text) => ({ goal, text })),
  );
  if (goals.length !== 1)
    throw new Stop(
      EXIT.badInput,
      'Give one of --maximize, --minimize and --target, once. Put other aims in --subject-to.',
    );
  const [{ goal, text }] = goals;
  const ranges = (flags.vary ?? []).map((range) => rangeFlag(range, 'NAME=FROM:TO[:POINTS]'));
  const stray = flags.whole?.find((name) => !ranges.some(({ input }) => input === name));
  if (stray !== undefined) throw new Stop(EXIT.badInput, `--whole ${stray}: No --vary has that name.`);
  const target = goal === 'target' ? limitFlag('--target', text, 'FORMULA=VALUE') : undefined;
  if (target && target.relation !== '=')
    throw new Stop(
      EXIT.badInput,
      `--target ${text}: This should be written FORMULA=VALUE. A limit goes in --subject-to.`,
    );
  return {
    vary: ranges.map((range) => ({ ...range, whole: flags.whole?.includes(range.input) })),
    goal,
    outcome: target?.outcome ?? text,
    target: target?.value,
    subjectTo: flags.subjectTo?.map((limit) => limitFlag('--subject-to', limit, "'FORMULA<=VALUE', with <=, >= or =")),
  };
}
