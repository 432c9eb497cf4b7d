/** What stands for a character that cannot be printed, so that two names never look alike for the lack of it. */
export function codeOf(character: string): string {
  return `[U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}]`;
}
