import { expect } from 'vitest';

/** In milliseconds. Only a failing test waits this long, so it can allow for a slow and busy machine. */
export const PATIENCE = 60_000;

/** What a test does in the page, in either host. `errors` collects the page's errors, blocked scripts included. */
export function driving(page) {
  const errors = [];
  page.setDefaultTimeout(PATIENCE);
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  const field = (label) => page.getByLabel(label, { exact: true });
  const sees = (read) => expect.poll(read, { timeout: PATIENCE });
  const focused = () =>
    page.evaluate(
      () => document.activeElement.getAttribute('aria-label') ?? document.activeElement.innerText.slice(0, 30),
    );
  return {
    page,
    focused,
    async tabTo(name, key = 'Tab') {
      for (let presses = 0; presses < 80 && !(await focused()).startsWith(name); presses++)
        await page.keyboard.press(key);
      expect(await focused()).toContain(name);
    },
    errors,
    field,
    sees,
    click: (name) =>
      page
        .getByRole('button', { name, exact: typeof name === 'string' })
        .last()
        .click(),
    /** Waits until the file is on screen, since that closes any dialog and replaces every field. */
    async opening(path) {
      const before = await page.locator('main').elementHandle();
      await this.choosing(path, () => this.click('Open…'));
      await before.waitForElementState('hidden');
    },
    tab: (name) => page.getByRole('tab', { name }).click(),
    async type(label, text) {
      await field(label).fill('');
      await field(label).pressSequentially(String(text));
    },
    shows: (key, text) =>
      sees(() => page.locator(`[data-state=done] [data-figure=${key}]`).allInnerTexts()).toEqual([
        expect.stringMatching(new RegExp(`^${text}(?![\\d.,])`)),
      ]),
    says: (words, where = 'body') => sees(() => page.locator(where).innerText()).toMatch(words),
  };
}
