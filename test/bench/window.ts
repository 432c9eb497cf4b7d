import { once } from 'node:events';
import { mkdtempSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { _electron } from 'playwright-core';
import { median, printTable, ROOT } from './measure';

/** Runs in the page: edits one field again and again, and times each edit up to the frame after its answer. */
async function timeEdits() {
  const answer = document.querySelector('[data-state]');
  const field = document.querySelector(
    '[aria-label="Firm 2: Marginal cost"], [aria-label="Condition 1: Complementary to"]',
  );
  const original = field.value;
  const done = () =>
    new Promise((settle) =>
      new MutationObserver((_, observer) => answer.dataset.state === 'done' && settle(observer.disconnect())).observe(
        answer,
        { attributes: true },
      ),
    );
  const painted = () => new Promise((settle) => requestAnimationFrame(() => setTimeout(settle)));
  let longest = 0;
  new PerformanceObserver((list) =>
    list.getEntries().forEach(({ duration }) => (longest = Math.max(longest, duration))),
  ).observe({ entryTypes: ['longtask'] });
  const latencies = [];
  for (let edit = 1; edit <= 30; edit++) {
    await new Promise((settle) => setTimeout(settle, 80));
    const started = performance.now();
    const answered = done();
    field.value = `${original} + ${edit / 100}`;
    field.dispatchEvent(new Event('input', { bubbles: true }));
    await answered.then(painted);
    latencies.push(performance.now() - started);
  }
  return { latencies, longest };
}

export async function benchWindow(executablePath, scratch, others) {
  const rows = [];
  for (const file of [...readdirSync(join(ROOT, 'examples')).map((name) => join(ROOT, 'examples', name)), ...others]) {
    const profile = mkdtempSync(join(scratch, 'profile-'));
    const app = await _electron.launch({
      executablePath,
      args: [ROOT, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), `--user-data-dir=${profile}`, file],
    });
    const page = await app.firstWindow();
    await page.locator('[data-state=done] [data-figure]').first().waitFor();
    await page.waitForTimeout(500);
    const { latencies, longest } = await page.evaluate(timeEdits);
    rows.push({
      Scenario: file.replace(/.*[\\/]|\..*/g, ''),
      'Edit to repaint, median': `${median(latencies).toFixed(0)} ms`,
      Slowest: `${Math.max(...latencies).toFixed(0)} ms`,
      'Longest block': longest ? `${longest.toFixed(0)} ms` : 'under 50 ms',
    });
    // Its helper processes write to the profile until they have gone.
    const closed = once(app.process(), 'close');
    await app.evaluate(({ app: self }) => self.exit()).catch(() => undefined);
    await closed;
  }
  printTable('The window (30 edits each)', rows);
}
