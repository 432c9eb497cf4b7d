export function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function element(name: string, attributes: Record<string, string | number>, content?: string): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? Number(value.toFixed(2)) : escaped(value)}"`,
  );
  return `<${name}${written.join('')}${content === undefined ? '/>' : `>${content}</${name}>`}`;
}

export function picture(
  { width, height, font, title }: { width: number; height: number; font: string; title: string },
  fontSize: number,
  parts: string[],
): string {
  const frame = { width, height, viewBox: `0 0 ${width} ${height}`, 'font-family': font, 'font-size': fontSize };
  return element(
    'svg',
    { xmlns: 'http://www.w3.org/2000/svg', ...frame },
    element('title', {}, escaped(title)) + parts.join(''),
  );
}
