import { constants, type Stats } from 'node:fs';
import { access, open, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError, messageOf } from '../src-core/support/errors';
import { parseScenario, requireReadableSize, scenarioText } from '../src-core/scenario/file';
import { codeOf, isRefusal, withRetries } from './retry';

const CAUSES: Record<string, string | undefined> = {
  EACCES: 'you do not have permission, or another program has it open',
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

/** The system would not do it, which says nothing of what the file holds. */
export class FileError extends InputError {
  readonly isMissing: boolean;

  constructor(verb: 'read' | 'written' | 'removed', error: unknown) {
    const code = codeOf(error);
    const missing = verb === 'written' ? 'its folder does not exist' : 'it does not exist';
    const cause = code === 'ENOENT' ? missing : (CAUSES[code] ?? messageOf(error));
    super([{ path: [], message: `The file cannot be ${verb}: ${cause}.` }]);
    this.isMissing = isAbsence(error);
  }
}

function isAbsence(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes(codeOf(error));
}

/** What a write to this path would replace. A file that cannot be looked at is not taken for an absent one. */
export async function existingAt(path: string): Promise<Stats | undefined> {
  try {
    return await withRetries(() => stat(path));
  } catch (error) {
    if (isAbsence(error)) return undefined;
    throw new FileError('written', error);
  }
}

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    const stats = await withRetries(() => stat(path));
    requireReadableSize(stats.size);
    if (stats.isFile() || stats.isDirectory()) return await withRetries(() => readFile(path));
    // A pipe or device has no size to check beforehand, and may never end.
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of (await open(path)).createReadStream() as AsyncIterable<Buffer>) {
      requireReadableSize((size += chunk.length));
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    throw error instanceof InputError ? error : new FileError('read', error);
  }
}

/**
 * Writes beside the target and renames, so the old file stays whole unless the new one is complete.
 * Not write-file-atomic: on a nearly full disk it ignores a short write and keeps the truncated file.
 */
export async function writeAtomically(path: string, data: Uint8Array | string): Promise<void> {
  const existing = await existingAt(path);
  try {
    if (existing && !existing.isFile()) {
      await writeFile(path, data);
      return;
    }
    const target = await withRetries(() => realpath(path)).catch((error: unknown) => {
      if (isRefusal(error)) throw error;
      return path;
    });
    // A rename would replace a read-only file without complaint.
    if (existing) await withRetries(() => access(target, constants.W_OK));
    const temporary = await withRetries(() => writeBeside(target, data, existing?.mode));
    await withRetries(() => rename(temporary, target)).catch(async (error: unknown) => {
      await removeFile(temporary).catch(() => undefined);
      throw error;
    });
  } catch (error) {
    throw new FileError('written', error);
  }
}

async function writeBeside(target: string, data: Uint8Array | string, mode: number | undefined): Promise<string> {
  const temporary = join(dirname(target), `.firstmover-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const file = await open(temporary, 'wx');
  try {
    try {
      if (mode !== undefined) await file.chmod(mode).catch(() => undefined);
      await file.writeFile(data);
      await file.sync();
    } finally {
      await file.close();
    }
  } catch (error) {
    await removeFile(temporary).catch(() => undefined);
    throw error;
  }
  return temporary;
}

export async function removeFile(path: string): Promise<void> {
  try {
    await withRetries(() => rm(path, { force: true }));
  } catch (error) {
    if (!isAbsence(error)) throw new FileError('removed', error);
  }
}

/** A file that this version cannot read may be damaged or from a newer one, and someone's only copy. */
export async function writeScenarioFile(path: string, text: string): Promise<void> {
  const existing = await existingAt(path);
  if (existing?.isFile() && existing.size > 0) {
    try {
      parseScenario(scenarioText(await readBytes(path)));
    } catch (error) {
      if (!(error instanceof FileError))
        throw InputError.at(
          [],
          `The file that is there now is not a scenario that this version can read, so it was left as it is. Choose another name. (${messageOf(error).split('\n')[0]})`,
        );
      if (!error.isMissing) throw InputError.at([], `${error.message} It was left as it is.`);
    }
  }
  await writeAtomically(path, text);
}
