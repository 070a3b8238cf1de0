// Six files of zod's own tests, set up to run on its TypeScript sources under Jest and under Vitest.

export const ZOD_TESTS = 'array number object record refine union'
  .split(' ')
  .map((name) => `zod/src/v4/classic/tests/${name}.test.ts`);

const jest = {
  testMatch: ZOD_TESTS.map((path) => `<rootDir>/${path}`),
  cacheDirectory: '<rootDir>/node_modules/.cache/jest',
  moduleNameMapper: {
    '^vitest$': '<rootDir>/test/vitest.js',
    '^zod$': '<rootDir>/zod/src/index.ts',
    '^zod/(.*)$': '<rootDir>/zod/src/$1/index.ts',
    '^(\\.\\.?/.*)\\.js$': '$1',
  },
  coveragePathIgnorePatterns: ['/node_modules/', '/test/'],
};

/** The tests import Vitest. Its assertions about types do nothing at run time there either. */
const VITEST_FOR_JEST = `
const nothing = new Proxy(() => {}, { get: () => nothing, apply: () => nothing });
module.exports = { ...require('@jest/globals'), expectTypeOf: nothing };
`;

const babel = {
  presets: [['@babel/preset-typescript', { allowDeclareFields: true }]],
  plugins: ['@babel/plugin-transform-export-namespace-from', '@babel/plugin-transform-modules-commonjs'],
};

const VITEST_CONFIG = `
const source = import.meta.dirname + '/zod/src';
export default {
  cacheDir: 'node_modules/.cache/vite',
  resolve: { alias: [{ find: /^zod(\\/.*)?$/, replacement: source + '$1/index.ts' }] },
  test: { include: ${JSON.stringify(ZOD_TESTS)} },
};
`;

/** For `workspace`. Every cache is in `node_modules/.cache`. */
export const ZOD_SUITE = {
  copies: ['zod/src'],
  files: {
    'jest.config.json': JSON.stringify(jest),
    'babel.config.json': JSON.stringify(babel),
    'test/vitest.js': VITEST_FOR_JEST,
    'vitest.config.mjs': VITEST_CONFIG,
  },
};
