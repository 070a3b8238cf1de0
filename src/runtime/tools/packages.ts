/** Tells which installed package a loaded file belongs to. */
import { readBytes } from '../../basics/disk.ts';

export interface InstalledPackage {
  /** That of its folder, and that of its manifest. They differ for an alias such as `"vite": "npm:rolldown-vite"`. */
  names: string[];
  version: string;
  folder: string;
}

const PACKAGE_NAME = /^(?:@[^/]+\/)?[^/]+/;

/** The part of a path after its last `node_modules/`, with `/`. It is empty for a file of no package. */
export function pathBelowModules(file: string): string {
  const at = file.lastIndexOf('node_modules');
  return at < 0 ? '' : file.slice(at + 'node_modules/'.length).replaceAll('\\', '/');
}

export function splitPackagePath(file: string): { name: string; folder: string; path: string } | undefined {
  const below = pathBelowModules(file);
  const name = PACKAGE_NAME.exec(below)?.[0];
  if (!name) return undefined;
  return { name, folder: file.slice(0, file.length - below.length + name.length), path: below.slice(name.length + 1) };
}

export function readPackage(folderName: string, folder: string): InstalledPackage {
  try {
    const { name, version } = JSON.parse(String(readBytes(`${folder}/package.json`)));
    return { names: [folderName, name], version: String(version), folder };
  } catch {
    return { names: [folderName], version: 'of an unknown version', folder };
  }
}
