/** The parts of Vite that dascov relies on. */

import type { IncomingMessage, ServerResponse } from 'node:http';
import type { TransformContext, TransformHooks } from '../rollup/plugin.ts';
import type { CoverageOptions, VitestContext } from '../vitest/shapes.ts';

export type Middleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

type Transform = (this: TransformContext, code: string, id: string) => object | undefined;

export interface Plugin {
  name: string;
  apply?: 'serve';
  enforce?: 'pre' | 'post';
  transform?: Transform | { order: 'pre' | 'post'; handler: Transform };
  config?: { order: 'pre'; handler(config: { test?: { coverage?: Partial<CoverageOptions> } }): void };
  configResolved?(config: { server: { fs: { allow: string[] } }; plugins: Plugin[] }): void;
  configureServer?(server: {
    middlewares: { use(middleware: Middleware): unknown };
    config: { plugins: Plugin[] };
    environments?: Record<string, { plugins?: Plugin[] }>;
  }): void;
  buildStart?: TransformHooks['buildStart'];
  configureVitest?(context: VitestContext): void;
}

export interface InlineConfig {
  plugins?: unknown[];
}

export type ResolveConfig = (inline: InlineConfig, ...rest: unknown[]) => Promise<unknown>;
