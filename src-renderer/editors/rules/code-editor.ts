import {
  acceptCompletion,
  autocompletion,
  moveCompletionSelection,
  type CompletionSource,
} from '@codemirror/autocomplete';
import { insertNewlineKeepIndent, standardKeymap, toggleLineComment } from '@codemirror/commands';
import { Annotation, EditorState, RangeSetBuilder } from '@codemirror/state';
import { Decoration, EditorView, keymap, lineNumbers, placeholder, type DecorationSet } from '@codemirror/view';
import { readRules } from '../../../src-core/game/language/reading';
import type { Word } from '../../../src-core/game/language/words';
import { completionsAt } from '../../../src-core/scenario/complete-rules';
import type { GameScenario } from '../../../src-core/scenario/schema';
import { memoised } from '../../../src-core/support/memo';
import { differences } from './differences';
import { rangeOf, remarks, setRemarks, type Place, type Remark } from './remarks';
import { theme } from './theme';

interface Owner {
  scenario: () => GameScenario;
  /** A paste or a cut is not typed, and is a step of undo by itself. */
  onchange: (text: string, isTyped: boolean) => void;
  /** With the word's place among them all, or −1 if the cursor is on none. */
  onrename: (place: number, name: string) => void;
}

const fromScenario = Annotation.define<true>();

const wordsIn = ({ doc }: EditorState): Word[] => readRules(doc.toString()).words;
const markFor = memoised((kind: string) => Decoration.mark({ class: kind }));

function highlighted({ state, viewport }: EditorView): DecorationSet {
  const marks = new RangeSetBuilder<Decoration>();
  for (const { role, declares, start, end } of wordsIn(state))
    if (end >= viewport.from && start <= viewport.to && (declares ?? (role !== 'sign' && role !== 'name')))
      marks.add(start, end, markFor(declares ? 'declared' : role));
  return marks.finish();
}

/** Left to Chromium, typing over a selection copies its colour into a style attribute, which the window refuses. */
function typeOver({ inputType, data }: InputEvent, view: EditorView): boolean {
  if (inputType !== 'insertText' || data === null) return false;
  // The browser tells of a new selection only a moment after it has made it.
  document.dispatchEvent(new Event('selectionchange'));
  if (view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
  return true;
}

/** The rules as text. It keeps no history: the scenario's covers it, and comes back through `show`. */
export class CodeEditor {
  private readonly view: EditorView;

  constructor(host: HTMLElement, text: string, { scenario, onchange, onrename }: Owner) {
    const complete: CompletionSource = ({ state, pos, explicit }) => {
      const { start, options } = completionsAt(scenario(), state.doc.toString(), pos);
      const isWanted = explicit || start < pos || state.sliceDoc(pos - 1, pos) === '.';
      return isWanted ? { from: start, options, validFor: /^[\p{L}\p{M}\p{N}_]*$/u } : null;
    };
    const rename = ({ state }: EditorView): boolean => {
      const { from, to } = state.selection.main;
      const all = wordsIn(state);
      const place = all.findIndex(({ role, start, end }) => role !== 'sign' && start <= from && to <= end);
      onrename(place, all.at(place)?.name ?? '');
      return true;
    };
    this.view = new EditorView({
      doc: text,
      // In a shadow root CodeMirror constructs its style sheets. The content security policy forbids a <style>.
      parent: host.attachShadow({ mode: 'open' }),
      extensions: [
        EditorView.decorations.of(highlighted),
        remarks,
        theme,
        lineNumbers(),
        placeholder('Begin with a player: follower Firm'),
        EditorView.lineWrapping,
        EditorView.domEventHandlers({ beforeinput: typeOver }),
        EditorView.contentAttributes.of({ 'aria-label': 'Rules as text', tabindex: '0' }),
        EditorState.languageData.of(() => [{ commentTokens: { line: '#' } }]),
        // A name may be typed before it is declared, so Enter takes a completion only once one has been picked.
        autocompletion({ override: [complete], icons: false, selectOnOpen: false, interactionDelay: 0 }),
        keymap.of([
          // Without a completion on offer, Tab moves on as in any field.
          {
            key: 'Tab',
            run: (view) => acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view)),
          },
          { key: 'Enter', run: insertNewlineKeepIndent, shift: insertNewlineKeepIndent },
          { key: 'F2', run: rename },
          { key: 'Mod-/', run: toggleLineComment },
          ...standardKeymap,
        ]),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (!docChanged || transactions.some((one) => one.annotation(fromScenario))) return;
          const isWhole = transactions.some((one) => one.isUserEvent('input.paste') || one.isUserEvent('delete.cut'));
          onchange(state.doc.toString(), !isWhole);
        }),
      ],
    });
  }

  /** After an undo the cursor goes to what changed. It stays put through a change in many places, such as a new name. */
  show(text: string): void {
    const { state, hasFocus } = this.view;
    const changes = differences(state.doc.toString(), state.toText(text).toString());
    if (changes.length === 0) return;
    const isFollowed = hasFocus && changes.length === 1;
    this.view.dispatch({
      changes,
      annotations: fromScenario.of(true),
      ...(isFollowed && { selection: { anchor: changes[0].from + changes[0].insert.length }, scrollIntoView: true }),
    });
  }

  remark(all: readonly Remark[]): void {
    this.view.dispatch({ effects: setRemarks.of(all) });
  }

  /** Takes the focus, and selects the span or puts the cursor at the start of the line. */
  focus(place?: Place): void {
    const { view } = this;
    view.focus();
    const { start, end } = place ? rangeOf(view.state, place) : { start: view.state.selection.main.head, end: 0 };
    view.dispatch({
      ...(place && { selection: { anchor: start, head: place.span ? end : start } }),
      effects: EditorView.scrollIntoView(start, { yMargin: 70 }),
    });
  }

  destroy(): void {
    this.view.destroy();
  }
}
