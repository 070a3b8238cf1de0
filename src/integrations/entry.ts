/** The entry of the bundle that runs in every measured thread: the runtime, with the table of hosts. */
import { useHosts } from '../runtime/hooks/host-files.ts';
import { BUILT_IN_HOSTS, HOSTS } from './hosts.ts';

useHosts(HOSTS, BUILT_IN_HOSTS);

export * from '../runtime/install.ts';
