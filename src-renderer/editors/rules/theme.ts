import { EditorView } from '@codemirror/view';

const underlined = (colour: string) => ({
  textDecoration: `underline wavy var(${colour})`,
  textDecorationSkipInk: 'none',
  textUnderlineOffset: '3px',
});

/** In the page's own colours, which pass into the shadow root and follow the light or dark theme. */
export const theme = EditorView.theme({
  '&': { border: '1px solid var(--edge)', borderRadius: '4px', background: 'var(--field)', fontSize: 'var(--small)' },
  '&.cm-focused': { outline: '2px solid var(--accent)', outlineOffset: '1px' },
  '.cm-scroller': { borderRadius: '4px', fontFamily: 'var(--mono)', lineHeight: '1.6' },
  '.cm-content': { minHeight: '6em', padding: '6px 0', caretColor: 'var(--ink)' },
  '.cm-line': { padding: '0 6px 0 38px', textIndent: '-32px' },
  '.cm-gutters': { border: 'none', background: 'none', color: 'var(--muted)' },
  '.cm-placeholder': { color: 'var(--muted)', textIndent: '0' },
  '.cm-tooltip': { border: '1px solid var(--edge)', borderRadius: '4px', background: 'var(--paper)' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { maxWidth: '390px', fontFamily: 'var(--mono)' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '2px 8px' },
  '.cm-tooltip-autocomplete ul li[aria-selected]': { background: 'var(--accent)', color: 'var(--on-accent)' },
  '.cm-completionMatchedText': { fontWeight: '700', textDecoration: 'none' },
  '.cm-completionDetail': { marginLeft: '1.5ch', fontFamily: 'var(--sans)', fontStyle: 'normal' },
  '.keyword': { color: 'var(--accent)', fontWeight: '600' },
  '.function': { color: 'var(--accent)' },
  '.table, .column': { color: 'var(--data)' },
  '.number, .text': { color: 'var(--literal)' },
  '.index': { fontStyle: 'italic' },
  '.declared': { fontWeight: '600' },
  '.comment': { color: 'var(--muted)' },
  '.at-fault': { ...underlined('--error'), background: 'var(--error-tint)' },
  '.in-doubt': underlined('--muted'),
  '[data-message]::after': {
    content: 'attr(data-message)',
    display: 'block',
    margin: '2px 0 2px -32px',
    textIndent: '0',
    padding: '2px 6px',
    background: 'var(--warning-tint)',
    font: 'var(--small) / 1.4 var(--sans)',
    whiteSpace: 'pre-line',
    overflowWrap: 'anywhere',
  },
  '.faulty[data-message]::after': { background: 'var(--error-tint)', color: 'var(--error)' },
});
