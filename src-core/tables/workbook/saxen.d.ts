/** The part of saxen that is used here. It ships no types. */
declare module 'saxen' {
  export class Parser {
    on(event: 'openTag', handler: (name: string, attributes: () => Record<string, string>) => void): this;
    on(event: 'closeTag' | 'cdata' | 'text', handler: (text: string) => void): this;
    /** Throws if the XML is malformed. */
    parse(xml: string): void;
  }
}
