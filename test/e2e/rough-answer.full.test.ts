import { expect } from 'vitest';
import { flat, follower, isoelastic, leader, market, normal, rising, uniform } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { inElectron } from './window';

/** Each state is a game of its own between three leaders, so the finer rules take much longer than the first. */
const slow = market(
  isoelastic('5000*exp(w)', 1.5),
  [leader('A', flat('10 + c')), leader('B', 12), leader('C', 14), follower('F', rising(2, 0.2))],
  { timing: 'all-observe', shocks: [normal('w', 0, 0.2), uniform('c')], solver: { replications: 1 } },
);

/** Runs in the page: notes what is on show at each change of the answer, and can cancel once it is a rough one. */
function watch(cancels) {
  const answer = document.querySelector('[data-state]');
  globalThis.seen = [];
  new MutationObserver(() => {
    const isRough = answer.querySelector('[data-coarse]') !== null;
    globalThis.seen.push({ isRough, price: answer.querySelector('[data-figure=price]').innerText });
    const cancel = [...answer.querySelectorAll('button')].find(({ innerText }) => innerText === 'Cancel');
    if (!cancels || !isRough || !cancel) return;
    cancels = false;
    cancel.click();
  }).observe(answer, { subtree: true, childList: true, characterData: true });
}

async function editing(ui, cancels) {
  await ui.open(scratchFile('slow.json', JSON.stringify(slow)));
  await ui.says(/^\d/, '[data-state=done] [data-figure=price]');
  await ui.page.evaluate(watch, cancels);
  await ui.field('Firm 2: Marginal cost').fill('11');
}

inElectron('marks a rough answer until the finer one replaces it', async (ui) => {
  await editing(ui, false);
  await ui.page.waitForFunction(() => globalThis.seen.some(({ isRough }) => isRough));
  await ui.says(/^\d/, '[data-state=done] [data-figure=price]');
  const seen = await ui.page.evaluate(() => globalThis.seen);
  expect(seen.filter(({ isRough, price }) => isRough !== price.startsWith('≈'))).toEqual([]);
  expect(seen.at(-1).isRough).toBe(false);
});

inElectron('dims a rough answer that was cancelled, and says what it is', async (ui) => {
  await editing(ui, true);
  await ui.says(/only a rough first answer/, '[data-state=cancelled] .stale:has(h2)');
  await ui.click('Run again');
  await ui.says(/^\d/, '[data-state=done] [data-figure=price]');
});
