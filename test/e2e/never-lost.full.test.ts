import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { example } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { inChromium, inElectron, launchDesktop, launchingElectron } from './window';

const paperFile = () => scratchFile('market.firstmover', example('paper'));
const interceptIn = (path) => JSON.parse(readFileSync(path, 'utf8')).demand.intercept;
const closeWindow = (ui) => ui.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());

/** Without one that is still being written. */
function draftsIn(profile) {
  try {
    return readdirSync(join(profile, 'recovery'))
      .filter((name) => !name.endsWith('.tmp'))
      .map((name) => readFileSync(join(profile, 'recovery', name), 'utf8'))
      .join();
  } catch {
    return '';
  }
}

launchingElectron('asks before unsaved changes are discarded', async () => {
  const path = paperFile();
  const ui = await launchDesktop({ args: [path] });
  await ui.type('Demand: Intercept', 21);
  await ui.answer('Cancel', 'Cancel', 'Save');
  await ui.menu('new-market');
  await closeWindow(ui);
  await ui
    .sees(async () => (await ui.asked()).map(({ message }) => message))
    .toEqual(Array(2).fill('Save the changes to market.firstmover?'));
  expect([await ui.field('Demand: Intercept').inputValue(), interceptIn(path)]).toEqual(['21', 20]);
  await Promise.all([once(ui.app.process(), 'exit'), closeWindow(ui)]);
  expect([interceptIn(path), draftsIn(ui.profile)]).toEqual([21, '']);
});

launchingElectron('recovers half-typed work after the app is killed', async () => {
  const path = paperFile();
  const first = await launchDesktop({ args: [path] });
  await first.type('Demand: Slope', '0.003 + (');
  await first.type('Firm 2: Capacity', '12,,');
  await first.sees(() => draftsIn(first.profile)).toContain('12,,');
  first.app.process().kill('SIGKILL');
  await once(first.app.process(), 'exit');

  const second = await launchDesktop({ profile: first.profile, args: [path] });
  await second.says(/Your unsaved work was recovered/);
  expect([
    await second.field('Demand: Slope').inputValue(),
    await second.field('Firm 2: Capacity').inputValue(),
  ]).toEqual(['0.003 + (', '12,,']);
  await second.click('Undo');
  expect(await second.field('Demand: Slope').inputValue()).toBe(String(example('paper').demand.slope));
  await second.click('Redo');
  await second.click('Save');
  await second.sees(() => readFileSync(path, 'utf8')).toContain('12,,');
  await second.sees(() => draftsIn(first.profile)).toBe('');
});

launchingElectron("recovers a game's half-typed cell, and a table without rows", async () => {
  const first = await launchDesktop();
  await first.menu('new-game');
  await first.click('Add table');
  await first.type('Table 2, column 2: Name', 'load');
  await first.click('Remove row 1 of table');
  await first.type('firms, row 2: cost', '25 + (');
  await first.sees(() => draftsIn(first.profile)).toContain('25 + (');
  first.app.process().kill('SIGKILL');
  await once(first.app.process(), 'exit');

  const second = await launchDesktop({ profile: first.profile });
  await second.says(/Your unsaved work was recovered/);
  expect(await second.field('firms, row 2: cost').inputValue()).toBe('25 + (');
  await second.says(/name\s+load/, '[aria-label="Table table"]');
});

inElectron('opens a file that is newer than its draft, and offers the draft', async (ui) => {
  const path = paperFile();
  const draft = { scenario: example('duopoly'), path, fingerprint: 'of an earlier version' };
  mkdirSync(join(ui.profile, 'recovery'), { recursive: true });
  writeFileSync(join(ui.profile, 'recovery', '1.json'), JSON.stringify(draft));
  await ui.page.reload();
  await ui.says(/unsaved edits to an older version/);
  await ui.open(path);
  await ui.shows('leaderQuantity', '1,450');
  await ui.says(/left unsaved edits to market.firstmover. The file has changed since/);
  await ui.click('Discard them');
  await ui.sees(() => draftsIn(ui.profile)).toBe('');
});

launchingElectron('recovers work when only the page crashes', async () => {
  const ui = await launchDesktop({ args: [paperFile()] });
  await ui.type('Demand: Intercept', 77);
  await ui.sees(() => draftsIn(ui.profile)).toContain('77');
  const inPage = (script) =>
    ui.app.evaluate(
      ({ BrowserWindow }, code) =>
        Promise.race([
          BrowserWindow.getAllWindows()[0].webContents.executeJavaScript(code),
          new Promise((settle) => setTimeout(settle, 500)),
        ]),
      script,
    );
  await ui.app.evaluate(
    ({ BrowserWindow }) => void process.kill(BrowserWindow.getAllWindows()[0].webContents.getOSProcessId(), 'SIGKILL'),
  );
  await ui
    .sees(() =>
      inPage(
        'document.body.innerText.includes("was recovered") && document.getElementById("field-demand/intercept").value',
      ),
    )
    .toBe('77');
});

inChromium('recovers work after the browser tab is reloaded', async (ui) => {
  await ui.opening(paperFile());
  await ui.type('Demand: Intercept', '2 +');
  ui.page.on('dialog', (question) => question.accept());
  await ui.page.reload();
  expect(await ui.field('Demand: Intercept').inputValue()).toBe('2 +');
  expect(await ui.page.title()).toBe('• market.firstmover – Firstmover');
});

inElectron('explains a save into a folder that has gone, and saves elsewhere', async (ui) => {
  const path = paperFile();
  await ui.open(path);
  await ui.type('Demand: Intercept', 21);
  rmSync(dirname(path), { recursive: true });
  await ui.says(/changed or removed by another program/);
  await ui.click('Save');
  await ui.says(/was not saved.*its folder does not exist/);
  expect(interceptIn(await ui.writing('elsewhere.firstmover', () => ui.click('Save as…')))).toBe(21);
});

/** Root may write anywhere and a test cannot fill the disk, so the system's refusal is injected at the write itself. */
for (const [code, reason] of [
  ['ENOSPC', /no space left/],
  ['EACCES', /do not have permission/],
]) {
  inElectron(`leaves the old file whole when a save fails with ${code}`, async (ui) => {
    const path = paperFile();
    const before = readFileSync(path, 'utf8');
    await ui.open(path);
    await ui.type('Demand: Intercept', 21);
    await ui.patching(
      async (_, [failure, any]) => {
        const handle = await globalThis.builtinModule('node:fs/promises').open(any);
        const handles = Object.getPrototypeOf(handle);
        const { writeFile } = handles;
        handles.writeFile = async function (data) {
          await this.write(String(data).slice(0, 40));
          throw Object.assign(new Error(failure), { code: failure });
        };
        await handle.close();
        return () => (handles.writeFile = writeFile);
      },
      [code, path],
    );
    await ui.click('Save');
    await ui.says(reason);
    expect([
      readFileSync(path, 'utf8'),
      readdirSync(dirname(path)),
      await ui.page.getByTestId('unsaved').count(),
    ]).toEqual([before, ['market.firstmover'], 1]);
  });
}

inElectron('notices a change by another program, and asks before overwriting it', async (ui) => {
  const path = paperFile();
  await ui.open(path);
  await ui.shows('leaderQuantity', '1,450');
  writeFileSync(path, JSON.stringify(example('duopoly')));
  await ui.says(/changed or removed by another program/);
  await ui.answer('Cancel');
  await ui.click('Save');
  await ui.sees(async () => (await ui.asked()).at(-1)?.message).toMatch(/changed by another program/);
  expect(interceptIn(path)).toBe('a');
  await ui.click('Load it');
  await ui.shows('leaderQuantity', '45');
  await ui.click('Undo');
  await ui.shows('leaderQuantity', '1,450');
});

for (const [kind, content, reason] of [
  ['damaged', '{"format": 1, "kind": "mar', /Line 1, column/],
  ['newer', '{"format": 7}', /format 7, from a newer Firstmover/],
]) {
  launchingElectron(`explains a ${kind} file, and never overwrites it`, async () => {
    const path = scratchFile('theirs.firstmover', content);
    const ui = await launchDesktop({ args: [path] });
    await ui.says(reason);
    await ui.click(/^Textbook duopoly/);
    await ui.choosing(path, () => ui.click('Save'));
    await ui.says(/left as it is/);
    expect(readFileSync(path, 'utf8')).toBe(content);
  });
}
