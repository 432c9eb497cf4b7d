import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { protocol } from 'electron';
import { CONTENT_SECURITY_POLICY } from './content-policy';
import { withRetries } from './retry';

const SCHEME = 'firstmover';
export const APP_ORIGIN = `${SCHEME}://app`;
export const APP_URL = `${APP_ORIGIN}/index.html`;

const TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

/** Must run before the app is ready. */
export function declareScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

/** Serves the window's own files, and nothing else on the disk, in place of `file://`. */
export function serveApp(folder: string): void {
  protocol.handle(SCHEME, async ({ url }) => {
    // Plain names in at most one known folder leave no way to climb out.
    const path = new RegExp(`^${APP_ORIGIN}/((?:assets/)?\\w[\\w.-]*)$`).exec(url)?.[1] ?? '';
    const type = TYPES[extname(path)];
    const content = type && (await withRetries(() => readFile(join(folder, path))).catch(() => undefined));
    if (!type || !content) return new Response('Not found', { status: 404 });
    return new Response(new Uint8Array(content), {
      headers: {
        'Content-Type': type,
        'Content-Security-Policy': CONTENT_SECURITY_POLICY,
        'X-Content-Type-Options': 'nosniff',
      },
    });
  });
}
