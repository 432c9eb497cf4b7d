import { tick } from 'svelte';
import { asNetwork, withMarketAdded } from '../../src-core/analysis/edits/grow-network';
import type { ImportPurpose } from '../../src-core/jobs/imports';
import { messageOf } from '../../src-core/support/errors';
import { suggestedName } from '../../src-core/support/file-names';
import { listed } from '../../src-core/support/suggest';
import { outlineOf, type Outline } from '../../src-core/scenario/kinds';
import type { Scenario } from '../../src-core/scenario/schema';
import { focusField } from '../controls/focus';
import { blankProgram, starterGame, starterMarket } from '../examples';
import { host, runJob } from '../host';
import type { Cancelled, Command, Failed, Opened, Recoverable } from '../../src-core/jobs/host';
import { app, type Notice } from './app.svelte';
import { valueOf } from './exports';
import { ScenarioDocument } from './document.svelte';
import { CALIBRATION, FIT, refusalOf, ROUTES } from './table-uses';

export async function start(): Promise<void> {
  host.listen((event) => {
    if (event.type === 'command') run(event.command);
    if (event.type === 'open') void openInTurn(event.files, ({ token }) => open(token));
    if (event.type === 'warning') app.notify({ tone: 'warning', title: event.title, detail: event.detail });
    if (event.type === 'file-changed' && event.token === app.document?.file?.token)
      noteChangeOnDisk(app.document, event.token);
  });
  addEventListener('unhandledrejection', ({ reason }) => {
    app.notify({ tone: 'error', title: 'Something went wrong', detail: messageOf(reason) });
  });
  const { first, others, locale, systemMark, decimalSetting } = await host.start();
  app.locale = locale;
  app.systemMark = systemMark;
  app.decimalSetting = decimalSetting;
  // A warning about the start outlasts the opening of the first file.
  const warning = app.notice;
  if (first) show(first);
  app.notice ??= warning;
  offerInTurn(others, ({ token }) => open(token));
}

function show(result: Opened | Failed | Cancelled): void {
  if (result.kind === 'failed') app.notify({ tone: 'error', ...result });
  if (result.kind !== 'opened') return;
  const { scenario, file, isRecovered, saved, waiting } = result;
  app.document = new ScenarioDocument(saved ?? scenario, file, isRecovered && !saved);
  if (saved) app.document.replace(scenario);
  app.overlay = undefined;
  const detail = `Save it to keep it.${saved ? ' Undo shows the file as it was saved.' : ''}`;
  app.notice = isRecovered
    ? { tone: 'warning', title: 'Your unsaved work was recovered', detail }
    : waiting && offerOf(waiting);
}

function offerOf({ token, title, isOutdated }: Recoverable): Notice {
  const discard = (): void => {
    app.notice = undefined;
    void host.discardRecoverable(token);
  };
  return {
    tone: 'warning',
    title: `An earlier run left unsaved edits to ${title}`,
    detail: isOutdated ? 'The file has changed since, and you are seeing its newer version.' : undefined,
    action: { label: 'Show them', run: () => void open(token) },
    otherAction: { label: 'Discard them', run: discard },
  };
}

function noteChangeOnDisk(document: ScenarioDocument, token: string): void {
  // What is on screen is no longer on disk, so closing without saving would lose it.
  document.markSaved(undefined);
  const reload = async (): Promise<void> => {
    const result = await host.open(token);
    if (result.kind !== 'opened') {
      show(result);
      return;
    }
    document.load(result.scenario);
    document.markSaved(result.scenario);
    app.notice = undefined;
  };
  app.notify({
    tone: 'warning',
    title: `${document.name} was changed or removed by another program`,
    detail: 'You are still seeing your own version. If you load the other, Undo brings yours back.',
    action: { label: 'Load it', run: () => void reload() },
  });
}

/** Whether the present scenario may be put away: it is saved, or the user has let it go. */
async function mayLeave(): Promise<boolean> {
  const { document } = app;
  if (!document?.isDirty) return true;
  const answer = await host.askAboutChanges(document.name);
  return answer === 'discard' || (answer === 'save' && (await save(false)));
}

export async function begin(scenario: Scenario | undefined, isDirty = false): Promise<void> {
  if (!(await mayLeave())) return;
  app.document = scenario && new ScenarioDocument(scenario, undefined, isDirty);
  app.notice = app.overlay = undefined;
}

/** False if the user chose to stay with the present scenario. */
async function leaveFor(opening: () => Promise<Opened | Failed | Cancelled>): Promise<boolean> {
  const isLeaving = await mayLeave();
  if (isLeaving) show(await opening());
  return isLeaving;
}

export function open(token?: string): Promise<boolean> {
  return leaveFor(() => host.open(token));
}

/** An open import has taken the first of the files for itself. */
export function drop(files: File[], isFirstTaken: boolean): void {
  if (isFirstTaken) offerInTurn(files.slice(1), openDropped);
  else void openInTurn(files, openDropped);
}

async function openDropped(file: File): Promise<boolean> {
  if (!/\.(csv|tsv|txt|xlsx?|dta)$/i.test(file.name)) return leaveFor(() => host.openDropped(file));
  app.overlay = { type: 'import', source: file, purpose: undefined };
  return true;
}

type Opener<Given> = (file: Given) => Promise<boolean>;

async function openInTurn<Given extends { name: string }>(files: Given[], openOne: Opener<Given>): Promise<void> {
  if (await openOne(files[0])) offerInTurn(files.slice(1), openOne);
}

function offerInTurn<Given extends { name: string }>(files: Given[], openOne: Opener<Given>): void {
  const isOne = files.length === 1;
  app.unopened = files.at(0) && {
    tone: 'warning',
    title: `${listed(files.map(({ name }) => name))} ${isOne ? 'was' : 'were'} not opened`,
    detail: 'Firstmover opens one file at a time.',
    action: { label: isOne ? 'Open it' : 'Open the next', run: () => void openInTurn(files, openOne) },
  };
}

async function save(elsewhere: boolean): Promise<boolean> {
  const { document } = app;
  if (!document) return false;
  const { scenario } = document;
  const name = suggestedName(document.name, 'firstmover');
  const result = await host.save(scenario, elsewhere ? undefined : document.file?.token, name);
  if (result.kind === 'failed')
    app.notify({ tone: 'error', ...result, action: { label: 'Save as…', run: () => void save(true) } });
  if (result.kind !== 'saved') return false;
  document.markSaved(scenario, result.file);
  app.notice = undefined;
  app.notify({ tone: 'done', title: `Saved ${result.file.name}` });
  return true;
}

async function openAs(kind: 'game' | 'program'): Promise<void> {
  const scenario = app.document?.scenario;
  if (!scenario || scenario.kind === kind) return;
  const job = kind === 'game' ? 'asGame' : 'asProgram';
  const converted = valueOf(await runJob('errand', job, { scenario }), `No ${kind} was opened`);
  if (converted) await begin(converted);
}

async function close(): Promise<void> {
  if (app.exports.length > 0)
    app.notify({
      tone: 'warning',
      title: `${app.exports[0]} is still being written`,
      detail: 'Wait for it, or cancel it, before you close the window.',
    });
  else if (await mayLeave()) await host.closeWindow();
}

function importInto(purpose: ImportPurpose): void {
  const refusal = refusalOf(purpose, app.document?.scenario);
  if (refusal) app.notify({ tone: 'warning', ...refusal });
  else app.overlay = { type: 'import', purpose };
}

function addMarket(): void {
  const { document } = app;
  const { market, network = market && asNetwork(market) }: Partial<Outline> = document
    ? outlineOf(document.scenario)
    : {};
  if (!document || !network) {
    app.notify({ tone: 'warning', title: 'That needs a market or a network to be open' });
    return;
  }
  document.replace(withMarketAdded(network));
  if (market) app.notify({ tone: 'done', title: 'The market is now a network of two' });
  // The new forms must be there to be asked for the right page.
  void tick().then(() => focusField(['markets', network.markets.length, 'name']));
}

/** A dialog's own fields are not part of the scenario, so there the browser's undo applies. */
function step(direction: 'undo' | 'redo'): void {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- a field's own undo has no other interface
  if (app.overlay) document.execCommand(direction);
  else app.document?.[direction]();
}

const ACTIONS: Record<Command, () => unknown> = {
  home: () => begin(undefined),
  'new-market': () => begin(starterMarket()),
  'new-game': () => begin(starterGame()),
  'new-program': () => begin(blankProgram()),
  open: () => open(),
  save: () => save(false),
  'save-as': () => save(true),
  'export-csv': () => app.document && (app.overlay = { type: 'export', format: 'csv' }),
  'export-pdf': () => app.document && (app.overlay = { type: 'export', format: 'pdf' }),
  'import-firms': () => {
    importInto({ type: 'firms' });
  },
  'import-markets': () => {
    importInto({ type: 'markets' });
  },
  'import-routes': () => {
    importInto(ROUTES);
  },
  'add-market': addMarket,
  fit: () => {
    importInto(FIT);
  },
  calibrate: () => (app.overlay = { type: 'import', purpose: CALIBRATION }),
  'as-game': () => openAs('game'),
  'as-program': () => openAs('program'),
  undo: () => {
    step('undo');
  },
  redo: () => {
    step('redo');
  },
  settings: () => (app.overlay ??= { type: 'settings' }),
  help: () => (app.overlay = { type: 'help' }),
  close,
};

export function run(command: Command): void {
  ACTIONS[command]();
}
