/** Every tool that dascov hooks. */
import type { Integration } from '../runtime/tools/contract.ts';
import { ava } from './ava/ava.ts';
import { jest } from './jest/jest.ts';
import { mocha } from './mocha/mocha.ts';
import { next } from './next/next.ts';
import { nitro } from './nitro/nitro.ts';
import { nodeTest } from './node-test/node-test.ts';
import { playwright } from './playwright/playwright.ts';
import { puppeteer } from './puppeteer/puppeteer.ts';
import { vite } from './vite/vite.ts';
import { vitest } from './vitest/vitest.ts';
import { rspack, rspackServer, webpack, webpackServer } from './webpack/webpack.ts';

export const INTEGRATIONS: Integration[] = [
  jest,
  vitest,
  nodeTest,
  mocha,
  ava,
  vite,
  next,
  nitro,
  webpack,
  webpackServer,
  rspack,
  rspackServer,
  playwright,
  puppeteer,
];
