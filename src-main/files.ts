import { constants } from 'node:fs';
import { access, open, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '../src-core/support/errors';
import { parseScenario, requireReadableSize, scenarioText } from '../src-core/scenario/file';

const CAUSES: Record<string, string | undefined> = {
  EACCES: 'you do not have permission',
  EPERM: 'you do not have permission, or another program has it open',
  EBUSY: 'another program has it open',
  EROFS: 'the disk is read-only',
  ENOSPC: 'there is no space left on the disk',
  EDQUOT: 'your disk quota is used up',
  EFBIG: 'there is no space for a file this large',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of its path is not a folder',
  ENAMETOOLONG: 'its name is too long',
};

function causeOf(error: unknown, whenMissing: string): string {
  const { code = '' } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' ? whenMissing : (CAUSES[code] ?? messageOf(error));
}

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    const stats = await stat(path);
    requireReadableSize(stats.size);
    if (stats.isFile() || stats.isDirectory()) return await readFile(path);
    // A pipe or device has no size to check beforehand, and may never end.
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of (await open(path)).createReadStream() as AsyncIterable<Buffer>) {
      requireReadableSize((size += chunk.length));
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : InputError.at([], `The file cannot be read: ${causeOf(error, 'it does not exist')}.`);
  }
}

/**
 * Writes beside the target and renames, so the old file stays whole unless the new one is complete.
 * Not write-file-atomic: on a nearly full disk it ignores a short write and keeps the truncated file.
 */
export async function writeAtomically(path: string, data: Uint8Array | string): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const temporary = join(dirname(target), `.firstmover-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    const existing = await stat(target).catch(() => undefined);
    if (existing && !existing.isFile()) {
      await writeFile(path, data);
      return;
    }
    // A rename would replace a read-only file without complaint.
    if (existing) await access(target, constants.W_OK);
    const file = await open(temporary, 'wx');
    try {
      if (existing) await file.chmod(existing.mode).catch(() => undefined);
      await file.writeFile(data);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw InputError.at([], `The file cannot be written: ${causeOf(error, 'its folder does not exist')}.`);
  }
}

/** A file that this version cannot read may be damaged or from a newer one, and someone's only copy. */
export async function writeScenarioFile(path: string, text: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isFile() && existing.size > 0) {
    try {
      parseScenario(scenarioText(await readBytes(path)));
    } catch (error) {
      throw InputError.at(
        [],
        `The file that is there now is not a scenario that this version can read, so it was left as it is. Choose another name. (${messageOf(error).split('\n')[0]})`,
      );
    }
  }
  await writeAtomically(path, text);
}
