import { create } from 'fontkit';
import { standardTextsNamedIn, type Notice } from './licences.ts';

/** The first bytes of TrueType, OpenType, WOFF and WOFF2 in base64, as code and styles embed them. */
const EMBEDDED_FONT = /["'`,]((?:AAEAAAA|T1RUTw|d09GR|d09GM)[\w+/]{200}[\w+/]*)/g;

/** The fonts among a bundle's files, and those embedded in its text. */
export function fontsIn(files: Map<string, string | Uint8Array>): Buffer[] {
  return [...files].flatMap(([name, content]): Buffer[] => {
    if (/\.(ttf|otf|woff2?)$/.test(name)) return [Buffer.from(content)];
    if (typeof content !== 'string') return [];
    return Array.from(content.matchAll(EMBEDDED_FONT), ([, base64]) => Buffer.from(base64, 'base64'));
  });
}

/** A font states its own licence, which need not be that of the package that it came in. */
export function fontNotice(bytes: Buffer): Notice {
  const file = create(bytes);
  const font = 'fonts' in file ? file.fonts[0] : file;
  const field = (key: string): string => font.getName(key, 'en') ?? '';
  const family = field('preferredFamily') || field('fontFamily');
  const statement = [field('copyright'), field('license') || field('licenseURL')].join('\n\n');
  const licences = standardTextsNamedIn(statement);
  if (licences.length === 0)
    throw new Error(`The font ${family} ships, but names no licence that build/notices/standard has.`);
  return { title: `The font ${family}`, texts: [statement, ...licences] };
}
