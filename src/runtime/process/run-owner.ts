/** This file runs on any Node.js. */
// biome-ignore lint/style/useNodejsImportProtocol: an old Node.js does not know the prefix.
import { lstatSync } from 'fs';

const inspect = lstatSync;
const { geteuid } = process;

/**
 * Whose a run's folder is. Once the run is over anyone can make a folder of that name, so a process trusts only one
 * of its own user's, or of the user for whom sudo made it root.
 */
export function ownerOfRun(folder: string): 'this user' | 'another user' | 'nobody' {
  try {
    const { uid } = inspect(folder);
    const user = geteuid ? geteuid() : uid;
    return uid === user || (user === 0 && String(uid) === process.env.SUDO_UID) ? 'this user' : 'another user';
  } catch (error) {
    // The permission model refuses the question. The preload names such a process.
    return (error as NodeJS.ErrnoException).code === 'ERR_ACCESS_DENIED' ? 'this user' : 'nobody';
  }
}
