import { Parser } from 'saxen';

export type Attributes = Partial<Record<string, string>>;

/** Tags and attributes go by their local names, since writers choose their own prefixes. */
export interface Visitor {
  open?: (tag: string, attributes: () => Attributes) => void;
  /** `text` is what stood after the last opening tag. */
  close?: (tag: string, text: string) => void;
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

const ENTITIES: Partial<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The parser's own decoder cuts a character above U+FFFF down to 16 bits. */
function decode(text: string): string {
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(\w+));/gi, (whole, code: string | undefined, name: string) =>
    code === undefined ? (ENTITIES[name] ?? whole) : String.fromCodePoint(Number(`0${code}`)),
  );
}

/**
 * `AlternateContent` holds the same thing several times. Each `Choice` requires an extension of the format, and none
 * is known here, so the `Fallback` is read (ECMA-376, part 3). Without one, the first choice is better than nothing.
 */
function withOneBranch(xml: string): string {
  return xml.replace(
    /<((?:\w+:)?)AlternateContent\b[^>]*(?<!\/)>((?:(?!<\1AlternateContent\b).)*?)<\/\1AlternateContent>/gs,
    (_, prefix: string, branches: string) => {
      const branch = (tag: string): string | undefined =>
        new RegExp(`<${prefix}${tag}\\b[^>]*?(?:/>|>.*?</${prefix}${tag}>)`, 's').exec(branches)?.[0];
      return branch('Fallback') ?? branch('Choice') ?? '';
    },
  );
}

export function walk(xml: string, visitor: Visitor): void {
  const { open, close } = visitor;
  const plain = xml.includes('AlternateContent') ? withOneBranch(xml) : xml;
  // Nested alternatives are settled from the inside out.
  if (plain !== xml) return walk(plain, visitor);
  let text = '';
  new Parser()
    .on('openTag', (name, written) => {
      text = '';
      open?.(localName(name), () => {
        const attributes: Attributes = {};
        for (const [key, value] of Object.entries(written())) attributes[localName(key)] = decode(value);
        return attributes;
      });
    })
    .on('text', (part) => (text += decode(part)))
    .on('cdata', (part) => (text += part))
    .on('closeTag', (name) => close?.(localName(name), text))
    .parse(xml);
}

/** A workbook writes what XML cannot hold by its code, so a carriage return is `_x000D_`. */
export function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** The attributes of each element with this tag. */
export function elements(xml: string, wanted: string): Attributes[] {
  const found: Attributes[] = [];
  walk(xml, { open: (tag, attributes) => tag === wanted && found.push(attributes()) });
  return found;
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

/** Gathers a string from its runs of formatting, without the phonetic guides of Japanese text. */
export class RichText {
  private runs: string[] = [];

  close(tag: string, text: string): void {
    if (tag === 't') this.runs.push(text);
    else if (tag === 'rPh') this.runs.pop();
  }

  take(): string {
    const text = this.runs.join('');
    this.runs = [];
    return unescaped(text);
  }
}
