/**
 * The one table of the compilers that counters may precede. They only strip types and lower syntax. Any other may read
 * the shape of the code, and compile it differently with counters, so these then go into its output.
 */

const OF_VITE =
  'asset|build-|client-inject|css|data-uri|define|dynamic-import-vars|esbuild|html|import-|json|load-fallback|modulepreload|optimized-deps|oxc|reporter|resolve|ssr-|wasm|worker';

const PLAIN_COMPILERS = {
  /** By name. Those of Vue and Svelte compile their own files alone, which never have counters first. */
  'plugin of Vite or Rollup': new RegExp(
    `^(?:vite:(?:${OF_VITE}|istanbul$|vue$)|builtin:|vitest(?::|$)|dascov|vite-plugin-svelte|(?:commonjs|json|node-resolve|esbuild|vite-tsconfig-paths)$)`,
  ),
  /** The others are by path. */
  'plugin or preset of Babel':
    /[\\/](?:@babel[\\/](?:preset-(?:env|typescript|react|flow)|plugin-(?:syntax|transform|proposal)-(?!react-(?:constant|inline)-)[\w-]+)|babel-preset-jest)[\\/]/,
  'loader of webpack': /(?:ts-loader|esbuild-loader|source-map-loader)[\\/]|^builtin:swc-loader/,
  'transformer of Jest': /[\\/](?:@swc[\\/]jest|ts-jest)[\\/]/,
};

/** The settings that make one of those do more, as JSON has them. */
const EXTRAS =
  /(?:plugins|optimizer|constModules|minify|Transformers|[cC]ompiler|rspackExperiments)"\s*:\s*(?!\s|false|null|\[\s*\])/;

/** `settings` are the compiler's own, as JSON. */
export function mayFollowCounters(kind: keyof typeof PLAIN_COMPILERS, name: string, settings = ''): boolean {
  return PLAIN_COMPILERS[kind].test(name) && !EXTRAS.test(settings);
}
