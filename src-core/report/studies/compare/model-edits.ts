import { editsBetween, type Edit } from '../../../analysis/compare/edits-between';
import type { Scenario } from '../../../scenario/schema';
import { counted } from '../../../support/numerals';
import { stated, table, type ColumnSpec } from '../../blocks';
import { shortened } from '../../number-format';
import type { Part } from './change-table';

type Side = 'before' | 'after';

const MOST_IN_SENTENCE = 3;
const LONGEST_IN_SENTENCE = 60;
const MOST_VALUES_LISTED = 6;

/** What was edited between two scenarios, where no title of a change says so. */
export function editsPart(before: Scenario, after: Scenario, id: string): Part {
  const edits = editsBetween(before, after);
  if (edits.length === 0) return { sentences: ['The two models are the same.'], blocks: [] };
  const named = edits.slice(0, MOST_IN_SENTENCE).map(clauseOf);
  const rest = edits.length > named.length ? [`and ${counted(edits.length - named.length)} more`] : [];
  const column = (side: Side, label: string): ColumnSpec<Edit> => ({
    key: side,
    label,
    value: (edit) => (typeof edit[side] === 'number' ? edit[side] : textOf(edit, side)),
    text: (edit) => textOf(edit, side),
  });
  return {
    sentences: [`Changed in the model: ${[...named, ...rest].join('; ')}.`],
    blocks: [
      table(`${id}-edits`, 'What changed in the model', edits, [
        { key: 'input', label: 'Input', value: ({ label }) => label },
        column('before', 'Before'),
        column('after', 'After'),
      ]),
    ],
  };
}

function clauseOf(edit: Edit): string {
  if (edit.kind === 'item') return `${edit.label} is ${edit.after ? 'added' : 'removed'}`;
  const [from, to] = (['before', 'after'] as const).map((side) => shortened(textOf(edit, side), LONGEST_IN_SENTENCE));
  return `${edit.label} from ${from} to ${to}`;
}

function textOf(edit: Edit, side: Side): string {
  const { kind, before, [side]: value } = edit;
  if (value === undefined) return 'none';
  if (typeof value === 'boolean') return kind === 'item' ? (value ? 'present' : 'absent') : value ? 'yes' : 'no';
  if (!Array.isArray(value)) return kind === 'words' && typeof value === 'string' ? value : stated(value);
  if (value.length <= MOST_VALUES_LISTED) return `(${value.map(stated).join('; ')})`;
  const isAsLong = side === 'after' && Array.isArray(before) && before.length === value.length;
  const changed = isAsLong ? ` (${counted(value.filter((one, k) => one !== before[k]).length)} changed)` : '';
  return `${counted(value.length)} values${changed}`;
}
