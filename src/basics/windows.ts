/** Where the files and programs of Windows differ. */

export const IS_WINDOWS = process.platform === 'win32';

/** The variable from which Node.js takes the temporary folder. */
export const TEMPORARY_VARIABLE = IS_WINDOWS ? 'TEMP' : 'TMPDIR';

/** Whether an error may only mean that another process has the file open, or is deleting it. */
export function isBusy(error: unknown): boolean {
  return IS_WINDOWS && /^E(?:PERM|ACCES|BUSY)$/.test(String((error as NodeJS.ErrnoException).code));
}

/** Tries again while a file is busy, as when a virus scanner reads it. Each wait is twice the last. */
export function whileBusy<T>(action: () => T, tries = 8): T {
  for (let tried = 1; ; tried++) {
    try {
      return action();
    } catch (error) {
      if (tried >= tries || !isBusy(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2 ** tried);
    }
  }
}

/** The device that a name means on Windows. Node.js would make a file of that name, which is hard to delete. */
export function deviceOf(name: string): string | undefined {
  return IS_WINDOWS && /^(?:nul:?|\/dev\/null|\\\\\.\\nul)$/i.test(name) ? '\\\\.\\NUL' : undefined;
}

/** The files that a word may name as a program. PATHEXT also lists `.JS`, which Windows Script Host would run. */
export function programFiles(word: string): string[] {
  if (!IS_WINDOWS) return [word];
  const listed = (process.env.PATHEXT || '.COM;.EXE;.BAT;.CMD').toLowerCase().split(';');
  const endings = listed.filter((ending) => ending && ending !== '.js');
  return endings.some((ending) => word.toLowerCase().endsWith(ending)) ? [word] : endings.map((each) => word + each);
}
