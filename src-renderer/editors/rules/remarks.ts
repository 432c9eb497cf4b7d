import { StateEffect, StateField, type EditorState, type Extension } from '@codemirror/state';
import { Decoration, EditorView, type DecorationSet } from '@codemirror/view';
import { group } from 'd3-array';
import type { Span } from '../../../src-core/support/errors';

/** A line of the rules, counted from 0, and perhaps a part of it. */
export interface Place {
  line: number;
  span?: Span;
}

/** A fault or a caution. */
export interface Remark extends Place {
  message: string;
  isFault: boolean;
}

export const setRemarks = StateEffect.define<readonly Remark[]>();

/** Where a place is in the text, which may have changed since the place was found. */
export function rangeOf({ doc }: EditorState, { line, span }: Place): Span {
  const { from, to, text } = doc.line(Math.min(line + 1, doc.lines));
  const { start, end } = span ?? { start: text.length - text.trimStart().length, end: text.length };
  return { start: Math.min(from + start, to), end: Math.min(from + end, to) };
}

function decorate(state: EditorState, all: readonly Remark[]): DecorationSet {
  const underlines = all.flatMap((remark) => {
    const { start, end } = rangeOf(state, remark);
    // What is missing has no width, so the character before it is marked.
    const first = start < end ? start : Math.max(state.doc.lineAt(start).from, start - 1);
    return first < end ? Decoration.mark({ class: remark.isFault ? 'at-fault' : 'in-doubt' }).range(first, end) : [];
  });
  // The style sheet draws the message. A block widget after a line makes CodeMirror lose the line's end as one types.
  const lines = [...group(all, (remark) => state.doc.lineAt(rangeOf(state, remark).start).from)].map(([from, own]) =>
    Decoration.line({
      class: own.some(({ isFault }) => isFault) ? 'faulty' : 'doubtful',
      attributes: { 'data-message': own.map(({ message }) => message).join('\n') },
    }).range(from),
  );
  return Decoration.set([...underlines, ...lines], true);
}

const shown = StateField.define<{ all: readonly Remark[]; decorations: DecorationSet }>({
  create: () => ({ all: [], decorations: Decoration.none }),
  update({ all, decorations }, { effects, state, changes }) {
    const fresh = effects.find((effect) => effect.is(setRemarks))?.value;
    return fresh ? { all: fresh, decorations: decorate(state, fresh) } : { all, decorations: decorations.map(changes) };
  },
});

/** Underlines each remark's place, and writes its message beneath the line, where it needs no mouse. */
export const remarks: Extension = [
  shown,
  EditorView.decorations.from(shown, ({ decorations }) => decorations),
  EditorView.contentAttributes.from(shown, ({ all }) => ({
    'aria-invalid': String(all.some(({ isFault }) => isFault)),
    'aria-description': all.map(({ line, message }) => `Line ${line + 1}: ${message}`).join(' '),
  })),
  // Room for a message beneath the line that is being typed.
  EditorView.cursorScrollMargin.of({ x: 5, y: 70 }),
];
