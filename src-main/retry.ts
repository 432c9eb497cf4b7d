/** In milliseconds: three seconds in all. */
const PAUSES = [10, 20, 40, 80, 150, 300, 600, 800, 1000];

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? '';
}

/** What a file gives while a virus scanner or a sync client holds it. A lasting lack of permission looks the same. */
export function isRefusal(error: unknown): boolean {
  return ['EPERM', 'EBUSY', 'EACCES'].includes(codeOf(error));
}

/** Repeats a step on a file while the system refuses it, and throws the last refusal if that lasts. */
export async function withRetries<T>(step: () => Promise<T>): Promise<T> {
  for (const pause of PAUSES) {
    try {
      return await step();
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
    await new Promise((resume) => setTimeout(resume, pause));
  }
  return step();
}
