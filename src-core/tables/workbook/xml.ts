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

export function walk(xml: string, { open, close }: Visitor): void {
  let text = '';
  new Parser()
    .on('openTag', (name, written, decode) => {
      text = '';
      open?.(localName(name), () => {
        const attributes: Attributes = {};
        for (const [key, value] of Object.entries(written())) attributes[localName(key)] = decode(value);
        return attributes;
      });
    })
    .on('text', (part, decode) => (text += decode(part)))
    .on('cdata', (part) => (text += part))
    .on('closeTag', (name) => close?.(localName(name), text))
    .parse(xml);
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
    return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  }
}
