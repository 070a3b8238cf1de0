/** The programs that load code by themselves, and which of their files wakes the code for each. */
import type { Host } from '../runtime/hooks/waking.ts';
import { jest } from './jest/jest.ts';
import { vite, viteEntry, vitest } from './vitest/vitest.ts';

export const HOSTS: Record<string, Host> = { jest, vite, viteEntry, vitest };
