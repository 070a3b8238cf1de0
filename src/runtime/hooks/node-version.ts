/** Every rule that depends on the version of Node.js. */

const [major, minor, patch] = process.versions.node.split('.').map(Number);

function since(...version: [major: number, minor: number, patch: number]): boolean {
  return major === version[0] && (minor - version[1] || patch - version[2]) >= 0;
}

/**
 * Whether to use `module.registerHooks`. It exists from 22.15 and 23.5, but until these releases it broke
 * imported CommonJS and could not be combined with `module.register`, which warns from 26.
 */
export const HAS_SOUND_SYNC_HOOKS = major >= 26 || since(22, 22, 3) || since(24, 11, 1) || since(25, 1, 0);

/** Whether the ES module loader reads files through `fs.promises`, where `module-reads.ts` can step in. */
export const IMPORTS_THROUGH_FS_PROMISES = major === 20;

/** From 23, V8's middle tier runs warm code, and allocates each BigInt. A counter file has the low half first. */
export const HAS_QUICK_BIGINTS = major < 23 && (process.arch === 'x64' || process.arch === 'arm64');

export const HAS_USING = major >= 24;

/** What this Node.js does with TypeScript by itself, given its flags. */
export function nativeTypeScript(): 'strip' | 'transform' | false {
  return process.features.typescript ?? false;
}

/** Whether this is the thread on which Node.js runs the hooks of `module.register`. */
export function isHooksThread(): boolean {
  // `worker_threads.isInternalThread` says the same, but only from 22.14.
  return (
    !process.versions.bun &&
    Array.prototype.includes.call(
      (process as unknown as { moduleLoadList: string[] }).moduleLoadList,
      'NativeModule internal/modules/esm/worker',
    )
  );
}
