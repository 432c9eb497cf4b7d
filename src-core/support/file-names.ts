/** Windows keeps these for devices, whatever follows the first dot. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(?=\s*(\.|$))/i;

/** Adds the extension unless the name ends in it. Any other dot, as in "tax 0.5", is part of the name. */
export function withExtension(name: string, extension: string): string {
  const accepted = extension === 'firstmover' ? [extension, 'json'] : [extension];
  return accepted.some((ending) => name.toLowerCase().endsWith(`.${ending}`))
    ? name
    : `${name.replace(/\.$/, '')}.${extension}`;
}

/** A file's name from a title or a scenario's file, without what some system forbids. */
export function suggestedName(source: string, extension: string): string {
  const safe = source
    .replace(/\.(firstmover|json)$/i, '')
    .replace(/[\p{Cc}\\/:*?"<>|]/gu, ' ')
    .replace(/^[\s.]+/, '')
    .replace(DEVICE, '$1_');
  const stem = Array.from(safe).slice(0, 60).join('');
  return `${stem.replace(/[\s.]+$/, '') || 'Untitled'}.${extension}`;
}
