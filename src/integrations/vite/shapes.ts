/** The parts of Vite and Vitest that dascov relies on. */
import type { IncomingMessage, ServerResponse } from 'node:http';

export type Middleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

export interface TransformContext {
  getCombinedSourcemap(): { mappings: string };
  environment?: { name: string; config: { consumer?: string } };
}

export interface Transformed {
  code: string;
  map: object | null;
}

export type Transform = (this: TransformContext, code: string, id: string) => Transformed | undefined;

/** False keeps a module out of the cache. */
export type CacheKey = (module: { id: string; sourceCode: string }) => string | false | undefined;

export interface V8Provider {
  remapCoverage?(
    file: string,
    wrapperLength: number,
    result: { code: string },
    functions: { ranges: { startOffset: number }[] }[],
  ): unknown;
}

export interface VitestContext {
  vitest: {
    version?: string;
    config: { coverage?: { enabled?: boolean; provider?: string } };
    coverageProvider?: V8Provider | null;
  };
  project: {
    config: { setupFiles: string[]; root: string; pool?: string; experimental?: { viteModuleRunner?: boolean } };
  };
  defineCacheKeyGenerator?(generator: CacheKey): void;
  experimental_defineCacheKeyGenerator?(generator: CacheKey): void;
}

export interface Plugin {
  name: string;
  apply?: 'serve';
  enforce?: 'pre' | 'post';
  transform?: Transform | { order: 'pre'; handler: Transform };
  configResolved?(config: { server: { fs: { allow: string[] } }; plugins: Plugin[] }): void;
  configureServer?(server: {
    middlewares: { use(middleware: Middleware): unknown };
    config: { plugins: Plugin[] };
    environments?: Record<string, { plugins?: Plugin[] }>;
  }): void;
  configureVitest?(context: VitestContext): void;
}

export interface InlineConfig {
  plugins?: unknown[];
}

export type ResolveConfig = (inline: InlineConfig, ...rest: unknown[]) => Promise<unknown>;
