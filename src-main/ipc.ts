import { ipcMain, type WebContents } from 'electron';
import * as z from 'zod/mini';
import { LANES } from '../src-core/jobs/runner';
import { isScenario } from '../src-core/scenario/schema';
import { DECIMAL_SETTINGS } from '../src-core/support/region';
import type { Channels } from './channels';
import { APP_URL } from './protocol';

const name = z.string().check(z.maxLength(1000));
const token = z.optional(z.string().check(z.maxLength(100)));
const scenario = z.custom(isScenario);
const nothing = z.tuple([]);

/** A job's input is checked in full by the worker that runs it. */
const PAYLOADS: Record<keyof Channels, z.ZodMiniType> = {
  start: nothing,
  library: nothing,
  run: z.tuple([
    z.enum(LANES),
    z.int(),
    z.strictObject({
      name: z.enum(['solve', 'study', 'import', 'withValues', 'asGame', 'asProgram', 'export']),
      input: z.looseObject({}),
      decimalMark: z.optional(z.enum(['point', 'comma'])),
    }),
  ]),
  cancel: z.tuple([z.enum(LANES)]),
  open: z.tuple([token]),
  discardRecoverable: z.tuple([name]),
  openDroppedPath: z.tuple([z.string().check(z.maxLength(32_768))]),
  save: z.tuple([scenario, token, name]),
  exportFile: z.tuple([z.instanceof(Uint8Array), name.check(z.regex(/\.(csv|pdf|png|svg)$/))]),
  askAboutChanges: z.tuple([name]),
  describeDocument: z.tuple([z.optional(z.strictObject({ token, unsaved: z.optional(scenario) }))]),
  rememberDecimalMark: z.tuple([z.enum(DECIMAL_SETTINGS)]),
  copyText: z.tuple([z.string()]),
  closeWindow: nothing,
};

/** The one gateway for the window's messages: each must come from the app's own page, with the right payload. */
export function serveRequests(page: () => WebContents | undefined, handlers: Channels): void {
  for (const channel of Object.keys(PAYLOADS) as (keyof Channels)[]) {
    ipcMain.handle(channel, (event, ...args: unknown[]) => {
      // Read before anything is awaited: Electron clears senderFrame once the frame has gone.
      const { sender, senderFrame } = event;
      if (sender !== page() || senderFrame !== sender.mainFrame || senderFrame.url !== APP_URL)
        throw new Error('This sender may not make requests.');
      if (!PAYLOADS[channel].safeParse(args).success) throw new Error(`The request "${channel}" is malformed.`);
      return (handlers[channel] as (...checked: unknown[]) => unknown)(...args);
    });
  }
}
