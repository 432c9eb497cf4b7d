import { replaceNames } from '../../formula/tokens';
import { InputError } from '../../support/errors';
import { quoted } from '../../support/suggest';
import { namesIn, namesUsedBy, unusedName } from '../names';
import { ruleNameFault } from '../rename-rules';
import type { Entry, GameScenario, MarketScenario, NetworkScenario, RowSpec } from '../schema';

/** In a rule: a comment, a text, a column, a function or a phrase, which stay as they are; or a word, or a formula's place. */
const PARTS = /#.*|"[^"]*"|\.\w+|\w+\(|subject to|after shocks|([A-Za-z]\w*|%)/g;

/** A game that is being written from a market or a network. Only formulas enter its rules: all names stay in its tables. */
export class Draft<Source extends MarketScenario | NetworkScenario = MarketScenario | NetworkScenario> {
  private readonly model: string[] = [];
  private readonly tables: Record<string, RowSpec[]> = {};
  private readonly parameters: Record<string, Entry>;
  /** Those of the user's parameters and shocks. */
  private readonly taken: string[];

  constructor(readonly source: Source) {
    this.parameters = { ...source.parameters };
    this.taken = namesIn(source).map((name) => name.normalize());
  }

  refusal(reason: string): InputError {
    return InputError.at([], `This ${this.source.kind} cannot be written as a game. ${reason}`);
  }

  /** A rule's words give way to the user's names. Each % stands for the next of the formulas, which is left as it is. */
  text(rule: string, ...formulas: string[]): string {
    return rule.replace(PARTS, (part: string, word?: string) => {
      if (word === '%') return formulas.shift() ?? '';
      return word === undefined || ruleNameFault(word) ? part : unusedName(word, this.taken);
    });
  }

  add(rule: string, ...formulas: string[]): void {
    this.model.push(this.text(rule, ...formulas));
  }

  /** Leaves out a column that is empty in every row, unless it is among those that the rules always read. */
  addTable(name: string, rows: Record<string, Entry | undefined>[], always: string[] = []): void {
    const columns = Object.keys(rows.at(0) ?? {}).filter(
      (column) => always.includes(column) || rows.some((row) => row[column] !== undefined),
    );
    this.tables[this.text(name)] = rows.map((row) => Object.fromEntries(columns.map((key) => [key, row[key] ?? ''])));
  }

  /** One of the user's formulas on one line, with its quantity replaced. */
  formula(entry: Entry, replaced: Record<string, string> = {}): string {
    const word = [...namesUsedBy(entry)].find((name) => this.taken.includes(name) && ruleNameFault(name));
    if (word !== undefined) throw this.refusal(`${quoted(word)} is a word of a game's rules. Give it another name.`);
    return replaceNames(String(entry), new Map(Object.entries(replaced)))
      .replace(/\s+/g, ' ')
      .trim();
  }

  /** A number becomes a parameter, so that it can still be changed and swept. */
  coefficient(name: string, entry: Entry): string {
    if (typeof entry === 'string') return this.formula(entry);
    this.parameters[this.text(name)] = entry;
    return this.text(name);
  }

  finish(untitled: string): GameScenario {
    const { format, title = untitled, notes, units, shocks, stateNames, correlations, solver } = this.source;
    const { parameters, tables, model } = this;
    return {
      format,
      kind: 'game',
      title: `${title} (as a game)`,
      ...(notes !== undefined && { notes }),
      ...(units && { units }),
      ...(Object.keys(parameters).length > 0 && { parameters }),
      ...(shocks && { shocks }),
      ...(stateNames && { stateNames }),
      ...(correlations && { correlations }),
      tables,
      model,
      ...(solver && { solver }),
    };
  }
}
