import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { manifestOf, type Manifest, type Package } from './packages.ts';

export interface Notice {
  title: string;
  texts: string[];
}

const LICENCE_FILE = /^(licen[cs]e|copying)([.-](?!.*[jt]s$).*)?$/i;
const NOTICE_FILE = /^(notice|third.?party.?notices?)(\.(md|txt))?$/i;
/** How a font or a file's header refers to a licence whose whole text must go with it. */
const REFERENCES = {
  'Apache-2.0': /Apache License,? Version 2\.0|apache\.org\/licenses\/LICENSE-2\.0/i,
  'OFL-1.1': /Open Font License|scripts\.sil\.org\/OFL|openfontlicense\.org/i,
};
const COMMENT = /\/\*[^]*?\*\/|(?:^[ \t]*\/\/.*\n)+/gm;
const COPYRIGHT = /(?:Copyright|\([Cc]\)|©)(?: \([Cc]\))? +\d{4}[\d\s,–-]*(?:by )?(\p{L}+)/gu;

function textIn(folder: 'standard' | 'kept', name: string): string | undefined {
  const file = join(import.meta.dirname, folder, `${name.replace('/', '+')}.txt`);
  return existsSync(file) ? readFileSync(file, 'utf8') : undefined;
}

export function standardTextsNamedIn(statement: string): string[] {
  return Object.entries(REFERENCES).flatMap(([id, reference]) =>
    reference.test(statement) ? (textIn('standard', id) ?? []) : [],
  );
}

function filesIn(folder: string | undefined, pattern: RegExp): string[] {
  if (!folder) return [];
  return (
    readdirSync(folder, { withFileTypes: true })
      .filter((file) => !file.isDirectory() && pattern.test(file.name))
      .map(({ name }) => readFileSync(join(folder, name), 'utf8'))
      // Vite's goes on with those of its build tools, of which nothing ships.
      .map((text) => (text.startsWith('# Vite core license') ? text.split('# Licenses of bundled')[0] : text))
  );
}

function declaredIn({ license }: Manifest): string | undefined {
  return typeof license === 'object' ? license.type : license;
}

/** For a package that has no licence file: the copy kept here, or the standard text of what it declares. */
function substituteFor(name: string, manifest: Manifest): string[] {
  const kept = textIn('kept', name);
  if (kept) return [kept];
  const id = declaredIn(manifest) ?? '';
  const standard = textIn('standard', id);
  const author = typeof manifest.author === 'object' ? manifest.author.name : manifest.author;
  if (!standard)
    throw new Error(
      `The package ${name} ships, but its licence was not found. Put the text in build/notices/kept/${name.replace('/', '+')}.txt.`,
    );
  return [`${name}, by ${author ?? 'its authors'}, has no licence file. It declares ${id}, which follows.`, standard];
}

/** Comments that give a copyright to someone whom the licence does not name: code that the package took from elsewhere. */
function borrowedHeaders(sources: string[], licence: string): string[] {
  const isNew = (text: string): boolean =>
    [...text.matchAll(COPYRIGHT)].some(([, holder]) => !licence.includes(holder));
  const headers = sources.flatMap((source) => source.slice(0, 5000).match(COMMENT) ?? []).filter(isNew);
  // Without the documentation that may share a comment with the notice.
  return headers.map((header) => header.split(/^\s*\* @(?:param|example)/m)[0]);
}

export function packageNotice({ name, folder, inside, sources }: Package): Notice {
  const manifest = folder ? manifestOf(folder) : {};
  const files = filesIn(folder, LICENCE_FILE);
  const own = [...(files.length > 0 ? files : substituteFor(name, manifest)), ...filesIn(folder, NOTICE_FILE)];
  const headers = borrowedHeaders(sources, own.join('\n'));
  const further = own.some((text) => text.includes('Apache License')) ? [] : standardTextsNamedIn(headers.join('\n'));
  const declared = declaredIn(manifest);
  // The version inside another's bundle need not be the installed one.
  const where = inside.size > 0 ? `, with ${[...inside].join(' and ')}` : ` ${manifest.version ?? ''}`;
  return { title: `${name}${where}${declared ? ` (${declared})` : ''}`, texts: [...own, ...headers, ...further] };
}

/** Each text stands once, since some two hundred packages share a few. */
export function noticesPage(notices: Notice[]): string {
  const numbers = new Map<string, number>();
  const numberOf = (raw: string): number => {
    const text = raw.replaceAll('\r\n', '\n').replace(/^\n+/, '').trimEnd();
    if (!numbers.has(text)) numbers.set(text, numbers.size + 1);
    return numbers.get(text) ?? 0;
  };
  const textsOf = new Map<string, Set<number>>();
  for (const { title, texts } of notices)
    textsOf.set(title, new Set([...(textsOf.get(title) ?? []), ...texts.map(numberOf)]));
  return [
    '# Third-party licences',
    'This folder holds code or fonts from the following. One listed "with" another came inside its bundle, or may have.',
    [...textsOf].map(([title, texts]) => `- ${title}: text ${[...texts].join(', ')}`).join('\n'),
    ...[...numbers].map(([text, number]) => `## Text ${number}\n\n~~~~~~text\n${text}\n~~~~~~`),
  ]
    .join('\n\n')
    .concat('\n');
}
