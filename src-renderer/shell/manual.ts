import { Marked } from 'marked';

/** The two pages about the source are left out: they link to files that the app does not carry. */
const FILES = import.meta.glob<string>(['../../docs/*.md', '!**/architecture.md', '!**/development.md'], {
  query: '?raw',
  import: 'default',
  eager: true,
});
const NAMES = [
  'app',
  'tutorial',
  'tutorial-investment',
  'tutorial-game',
  'model',
  'networks',
  'network-model',
  'games',
  'game-rules',
  'data',
  'what-if',
  'reports',
  'sampling',
  'scenario',
  'programs',
  'command-line',
  'scripting',
  'installing',
  'table-1',
  'performance',
  'algorithms',
];

/** Where a link leads. Without a section, that is the top of the page. */
export interface Destination {
  page: string;
  section?: string;
}

function textOf(name: string): string {
  return FILES[`../../docs/${name}.md`];
}

/** The users' pages of docs/, bundled so that help works offline. */
export const PAGES = NAMES.map((name) => ({ name, title: /^# (.*)/.exec(textOf(name))?.[1] ?? name }));

/** A heading's anchor as GitHub makes it, so that one link serves both there and here. */
export function anchorOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');
}

/** Reads `page.md`, `page.md#section` or `#section`. Any other link leads out of the manual, and has no destination. */
export function destinationOf(href: string, currentPage: string): Destination | undefined {
  const [file, section] = href.split('#');
  const page = file === '' ? currentPage : NAMES.find((name) => file === `${name}.md`);
  return page === undefined ? undefined : { page, section };
}

const markdown = new Marked({
  renderer: {
    image: () => '',
    // An id could clash with one in the window behind the dialog.
    heading({ depth, text, tokens }) {
      return `<h${depth} tabindex="-1" data-section="${anchorOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>`;
    },
    // The real address stays out of href, where a middle click or a drag would hand it to the browser.
    link({ href, tokens }) {
      return `<a href="#" data-href="${href}">${this.parser.parseInline(tokens)}</a>`;
    },
  },
});

export function pageHtml(name: string): string {
  return markdown.parse(textOf(name), { async: false });
}
