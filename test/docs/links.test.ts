import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { marked } from 'marked';
import { describe, expect, it } from 'vitest';
import { anchorOf, destinationOf, pageHtml, PAGES } from '../../src-renderer/shell/manual';
import { ROOT } from '../support/scenarios';

const DOCS = readdirSync(join(ROOT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const NOT_BUILT_IN = ['docs/architecture.md', 'docs/development.md'];

function tokensIn(file, ...types) {
  const found = [];
  marked.walkTokens(marked.lexer(readFileSync(join(ROOT, file), 'utf8')), (token) => {
    if (types.includes(token.type)) found.push(token);
  });
  return found;
}

const linksIn = (file) => tokensIn(file, 'link').map(({ href }) => href);
const anchorsIn = (file) => tokensIn(file, 'heading').map(({ text }) => anchorOf(text));
const attributesIn = (page, name) =>
  [...pageHtml(page).matchAll(new RegExp(` ${name}="(.*?)"`, 'g'))].map(([, value]) => value);

it.each([
  ['Figures for a firm', 'figures-for-a-firm'],
  ["The leader's plan, step 2", 'the-leaders-plan-step-2'],
  ['Mean-variance (`risk`)', 'mean-variance-risk'],
])('gives the heading "%s" the anchor that GitHub does', (heading, anchor) => {
  expect(anchorOf(heading)).toBe(anchor);
});

describe('on disk', () => {
  it.each(['README.md', ...DOCS])('%s links only to files and sections that exist', (file) => {
    const isBroken = (href) => {
      const [path, section] = href.split('#');
      const target = path ? join(dirname(file), path) : file;
      return !existsSync(join(ROOT, target)) || (section !== undefined && !anchorsIn(target).includes(section));
    };
    const hrefs = tokensIn(file, 'link', 'image').map(({ href }) => href);
    expect(hrefs.filter((href) => !href.startsWith('https://') && isBroken(href))).toEqual([]);
  });

  it('the README lists every page', () => {
    expect(linksIn('README.md')).toEqual(expect.arrayContaining(DOCS));
  });
});

describe('the built-in manual', () => {
  it("has every page but the developers'", () => {
    expect([...PAGES.map(({ name }) => `docs/${name}.md`), ...NOT_BUILT_IN].sort()).toEqual([...DOCS].sort());
  });

  it.each(PAGES.map(({ name }) => name))('can follow every link of %s', (page) => {
    const isBroken = (href) => {
      const to = destinationOf(href, page);
      return !to || (to.section !== undefined && !attributesIn(to.page, 'data-section').includes(to.section));
    };
    const hrefs = attributesIn(page, 'data-href');
    expect(hrefs).toEqual(linksIn(`docs/${page}.md`));
    expect(hrefs.filter(isBroken)).toEqual([]);
  });

  it('has no two sections of one name on a page, which a link could not tell apart', () => {
    for (const { name } of PAGES) {
      const sections = attributesIn(name, 'data-section');
      expect(sections, name).toEqual([...new Set(sections)]);
    }
  });

  it.each([
    ['model.md', { page: 'model' }],
    ['model.md#entry', { page: 'model', section: 'entry' }],
    ['#keys', { page: 'app', section: 'keys' }],
    ['architecture.md', undefined],
    ['../README.md', undefined],
  ])('reads the link %s', (href, destination) => {
    expect(destinationOf(href, 'app')).toEqual(destination);
  });
});
