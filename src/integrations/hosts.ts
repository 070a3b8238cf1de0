/** The programs that load code by themselves, and the file of each in which dascov attaches to it. */

import type { BuiltInHost, Host } from '../runtime/hooks/host-files.ts';
import { ava } from './ava/ava.ts';
import { next, nextIssues } from './bundlers/next.ts';
import { nitro } from './bundlers/nitro.ts';
import { webpackCompiler, webpackServer } from './bundlers/webpack.ts';
import { jest } from './jest/jest.ts';
import { jestSettings } from './jest/settings.ts';
import { tsJest } from './jest/ts-jest.ts';
import { mocha } from './mocha/mocha.ts';
import { nodeTest } from './node-test/node-test.ts';
import { playwright, playwrightRunner } from './playwright/playwright.ts';
import { puppeteerBidi } from './puppeteer/bidi.ts';
import { puppeteerPopups } from './puppeteer/popups.ts';
import { puppeteer } from './puppeteer/puppeteer.ts';
import { vite, viteEntry } from './vite/vite.ts';
import { vitest } from './vitest/vitest.ts';

export const HOSTS: Record<string, Host> = {
  jest,
  jestSettings,
  tsJest,
  vite,
  viteEntry,
  vitest,
  next,
  nextIssues,
  nitro,
  webpackServer,
  webpackCompiler,
  mocha,
  ava,
  playwright,
  playwrightRunner,
  puppeteer,
  puppeteerPopups,
  puppeteerBidi,
};

export const BUILT_IN_HOSTS: BuiltInHost[] = [nodeTest];
