/** The entry of the bundle that runs in every measured thread: the runtime, with the table of integrations. */
import { useIntegrations } from '../runtime/tools/hooking.ts';
import { INTEGRATIONS } from './table.ts';

useIntegrations(INTEGRATIONS);

export * from '../runtime/install.ts';
