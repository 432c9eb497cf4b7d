import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { median, printTable, ROOT } from './measure';
import { nameOf, scenariosIn } from './ordinary';

/** Runs in the page: edits one field again and again, and times each edit up to the frames after its first and last answers. */
async function timeEdits(edits) {
  const answer = document.querySelector('[data-state]');
  const cell =
    document.querySelector('[aria-label="Firm 2: Marginal cost"], [aria-label="Condition 1: Complementary to"]') ??
    document.querySelector('[aria-label="Firm 1: Marginal cost"]') ??
    // In a game, the first cell that holds a number, or else a parameter.
    [...document.querySelectorAll('table[aria-label^="Table "] input')].find(({ value }) => Number(value) > 1);
  const field = cell ?? document.querySelector('[aria-label="Parameter 1: Value"]');
  const original = field.value;
  const isDone = () => answer.dataset.state === 'done';
  const until = (holds) =>
    new Promise((settle) =>
      new MutationObserver((_, observer) => holds() && settle(observer.disconnect())).observe(answer, {
        attributeFilter: ['data-state'],
        childList: true,
        subtree: true,
      }),
    );
  const painted = () => new Promise((settle) => requestAnimationFrame(() => setTimeout(settle)));
  let longest = 0;
  new PerformanceObserver((list) =>
    list.getEntries().forEach(({ duration }) => (longest = Math.max(longest, duration))),
  ).observe({ entryTypes: ['longtask'] });
  const [firsts, latencies] = [[], []];
  for (let edit = 1; edit <= edits; edit++) {
    await new Promise((settle) => setTimeout(settle, 80));
    const started = performance.now();
    field.value = cell ? `${original} + ${edit / 100}` : `${original * (1 + edit / 1000)}`;
    field.dispatchEvent(new Event('input', { bubbles: true }));
    if (isDone()) await until(() => !isDone());
    const timeTo = (holds) =>
      until(holds)
        .then(painted)
        .then(() => performance.now() - started);
    const [first, last] = await Promise.all([
      timeTo(() => isDone() || answer.querySelector('[data-pending]')),
      timeTo(isDone),
    ]);
    firsts.push(first);
    latencies.push(last);
  }
  return { firsts, latencies, longest };
}

async function timesInWindow(executablePath, scratch, file, edits) {
  const profile = mkdtempSync(join(scratch, 'profile-'));
  const app = await _electron.launch({
    executablePath,
    args: [ROOT, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), `--user-data-dir=${profile}`, file],
  });
  const page = await app.firstWindow();
  await page.locator('[data-state]:not([data-state=running]) :is([data-figure], [role=alert])').first().waitFor();
  await page.waitForTimeout(500);
  const isAnswered = (await page.locator('[data-state=done]').count()) > 0;
  const found = isAnswered ? await page.evaluate(timeEdits, edits) : undefined;
  // Its helper processes write to the profile until they have gone.
  const closed = once(app.process(), 'close');
  await app.evaluate(({ app: self }) => self.exit()).catch(() => undefined);
  await closed;
  return found;
}

/** A group's row has the median of its medians. Games differ too much to be one. */
export async function benchWindow(executablePath, scratch, others, ordinary) {
  const examples = readdirSync(join(ROOT, 'examples')).map((name) => join(ROOT, 'examples', name));
  const games = examples.filter((file) => JSON.parse(readFileSync(file, 'utf8')).kind === 'game');
  const groups = [
    ['The examples, but for games', examples.filter((file) => !games.includes(file)), 30],
    ...[...games, ...others].map((file) => [nameOf(file), [file], 30]),
  ];
  if (ordinary) groups.push(['Ordinary markets', scenariosIn(ordinary), 5]);
  const rows = [];
  for (const [name, files, edits] of groups) {
    const runs = [];
    for (const file of files) runs.push((await timesInWindow(executablePath, scratch, file, edits)) ?? []);
    const spread = (key) => {
      const medians = runs.flat().map((run) => median(run[key]));
      const slowest = Math.max(...runs.flat().flatMap((run) => run[key]));
      return `${median(medians).toFixed(0)} ms, at most ${slowest.toFixed(0)}`;
    };
    const longest = Math.max(...runs.flat().map((run) => run.longest));
    rows.push({
      Scenario: name,
      'Edit to first answer': spread('firsts'),
      'Edit to whole answer': spread('latencies'),
      'Longest block': longest ? `${longest.toFixed(0)} ms` : 'under 50 ms',
    });
  }
  printTable('The window', rows);
}
