import { findNodeAtLocation, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import { InputError, type Path } from '../support/errors';
import { LIMITS } from '../support/limits';
import { quoted } from '../support/suggest';
import { decodeUnicode } from '../support/text';
import { checkShape, type Scenario } from './schema';

const JSON_FAULTS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'this is not JSON (text needs straight double quotes)',
  InvalidNumberFormat: 'this is not a valid number',
  PropertyNameExpected: 'a key in double quotes should come here (is there a comma too many?)',
  ValueExpected: 'a value should come here (is there a comma too many?)',
  ColonExpected: 'a colon is missing',
  CommaExpected: 'a comma is missing',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'there is more text after the scenario',
  InvalidCommentToken: 'JSON has no comments (use "notes")',
  UnexpectedEndOfString: 'a closing quote is missing',
};
const DEEPEST_NESTING = 20;
/** A longer file was written by a program, and finding a line in it would hold up the message. */
const LONGEST_FOR_LINES = 2_000_000;

export function requireReadableSize(bytes: number): void {
  if (bytes > LIMITS.fileBytes)
    throw InputError.at([], `The file is larger than the limit of ${LIMITS.fileBytes / 1e6} MB.`);
}

export function scenarioText(bytes: Uint8Array): string {
  requireReadableSize(bytes.length);
  const text = decodeUnicode(bytes);
  if (text === undefined)
    throw InputError.at([], 'The file is not UTF-8 or UTF-16 text. If it is a scenario, save it as UTF-8.');
  return text;
}

/** Reads a scenario's text. Its values are checked when it is solved. */
export function parseScenario(text: string): Scenario {
  if (text.trim() === '') throw InputError.at([], 'The file is empty.');
  const objects: Set<string>[] = [];
  const fail = (line: number, column: number, fault: string): never => {
    throw InputError.at([], `Line ${line + 1}, column ${column + 1}: ${fault}.`);
  };
  const open = (_offset: number, _length: number, line: number, column: number): undefined => {
    if (objects.push(new Set()) > DEEPEST_NESTING) fail(line, column, 'this is nested more deeply than any scenario');
  };
  const close = (): unknown => objects.pop();
  visit(
    text,
    {
      onObjectBegin: open,
      onArrayBegin: open,
      onObjectEnd: close,
      onArrayEnd: close,
      onObjectProperty(key, _offset, _length, line, column) {
        // JSON.parse would keep the last of the two without a word.
        if (objects[objects.length - 1].has(key)) fail(line, column, `the key ${quoted(key)} appears twice`);
        objects[objects.length - 1].add(key);
      },
      onError: (code, _offset, _length, line, column) =>
        fail(line, column, JSON_FAULTS[printParseErrorCode(code)] ?? 'this is not valid JSON'),
    },
    { disallowComments: true },
  );
  return checkShape(JSON.parse(text));
}

export function formatScenario(scenario: Scenario): string {
  return `${JSON.stringify(scenario, null, 2)}\n`;
}

/** Finds the line on which a place in the scenario, or the nearest thing around it, begins. */
export function lineFinder(text: string): (path: Path) => number | undefined {
  if (text.length > LONGEST_FOR_LINES) return () => undefined;
  let tree: ReturnType<typeof parseTree>;
  return (path) => {
    for (let length = path.length; length > 0; length--) {
      tree ??= parseTree(text);
      const node = tree && findNodeAtLocation(tree, path.slice(0, length));
      if (node) return text.slice(0, node.offset).split(/\r\n|\r|\n/).length;
    }
    return undefined;
  };
}
