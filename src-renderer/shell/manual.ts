import { Marked } from 'marked';

const FILES = import.meta.glob<string>('../../docs/*.md', { query: '?raw', import: 'default', eager: true });
const NAMES = [
  'app',
  'tutorial',
  'tutorial-investment',
  'model',
  'networks',
  'data',
  'what-if',
  'reports',
  'scenario',
  'command-line',
  'sampling',
  'method',
  'table-1',
];

function textOf(name: string): string {
  return FILES[`../../docs/${name}.md`];
}

/** The users' pages of docs/, bundled so that help works offline. */
export const PAGES = NAMES.map((name) => ({ name, title: /^# (.*)/.exec(textOf(name))?.[1] ?? name }));

const markdown = new Marked({
  renderer: {
    image: () => '',
    link({ href, tokens }) {
      const page = NAMES.find((name) => href.startsWith(`${name}.md`));
      const text = this.parser.parseInline(tokens);
      return page ? `<a href="#" data-page="${page}">${text}</a>` : text;
    },
  },
});

export function pageHtml(name: string): string {
  return markdown.parse(textOf(name), { async: false });
}
