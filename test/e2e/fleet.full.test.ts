import { expect } from 'vitest';
import { fleetOf } from '../support/markets';
import { solved } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { inElectron } from './window';

const priceOf = (scenario) => solved(scenario, { details: false }).market.price.toFixed(2).slice(0, -1);

/** Runs in the page: notes what is on show at each change of the answer, and can cancel once only its details are left. */
function watch(cancels) {
  const answer = document.querySelector('[data-state]');
  globalThis.seen = [];
  new MutationObserver(() => {
    const isPending = answer.querySelector('[data-pending]') !== null;
    globalThis.seen.push({
      state: answer.dataset.state,
      isPending,
      price: answer.querySelector('[data-figure=price]').innerText,
      isHeadlineDimmed: answer.querySelector('.stale:has(h2)') !== null,
      isCurveDimmed: answer.querySelector('.stale[data-block=leader-profit]') !== null,
    });
    const cancel = [...answer.querySelectorAll('button')].find(({ innerText }) => innerText === 'Cancel');
    if (!cancels || !isPending || !cancel) return;
    cancels = false;
    cancel.click();
  }).observe(answer, { subtree: true, childList: true, characterData: true, attributes: true });
}

async function editing(ui, cancels) {
  const scenario = fleetOf(250, 8760);
  await ui.open(scratchFile('fleet.json', JSON.stringify(scenario)));
  await ui.says(new RegExp(`^${priceOf(scenario)}`), '[data-state=done] [data-figure=price]');
  await ui.page.evaluate(watch, cancels);
  await ui.field('Demand: Slope').fill('0.006');
  return priceOf({ ...scenario, demand: { ...scenario.demand, slope: 0.006 } });
}

inElectron('follows an edit to a year of hours, and shows the equilibrium before its details', async (ui) => {
  const price = await editing(ui, false);
  await ui.says(new RegExp(`^${price}`), '[data-state=done] [data-figure=price]');
  const seen = await ui.page.evaluate(() => globalThis.seen);
  expect(seen.find((one) => one.price.startsWith(price))).toMatchObject({
    state: 'running',
    isPending: true,
    isHeadlineDimmed: false,
    isCurveDimmed: true,
  });
  expect(seen.at(-1)).toMatchObject({ state: 'done', isPending: false, isCurveDimmed: false });
  await ui.tab('Risk');
  await ui.says(/Owner 1/, '[data-block=profit-risk]');
});

inElectron('keeps the equilibrium when its details are cancelled', async (ui) => {
  const price = await editing(ui, true);
  await ui.says(new RegExp(`^${price}`), '[data-state=cancelled] [data-figure=price]');
  await ui.says(/were not worked out/);
  expect(await ui.page.locator('.stale:has(h2)').count()).toBe(0);
  await ui.click('Run again');
  await ui.says(new RegExp(`^${price}`), '[data-state=done] [data-figure=price]');
});
