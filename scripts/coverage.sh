#!/usr/bin/env bash
# dascov gates its own tests. Vitest measures the unit tests, whose code it loads itself, and dascov measures
# the processes that the other tests start, through the bundles' source maps.
set -euo pipefail
rm -rf coverage
DASCOV_SOURCE_MAPS=1 npm run --silent build
trap 'npm run --silent build' EXIT

unit='test/coverage test/instrument test/formats'
npx vitest run $unit --coverage --coverage.provider=istanbul --coverage.reporter=lcovonly --coverage.reportsDirectory=coverage/unit
node bin/dascov.js run --all --include src/ -r lcov=coverage/processes.info -- npx vitest run test/cli test/gate test/report test/run
# Left out is what runs only where dascov cannot see: inside a measured program, or in the browser.
node bin/dascov.js report coverage --include src/ --skip-full --lines 90 \
  -x src/runtime/ -x src/register.ts -x src/index.ts -x src/cli/settings/schema.ts -x src/report/html/page/ \
  -x src/instrument/transpile.ts -x src/instrument/realign.ts -x src/instrument/module-shape.ts \
  -x src/instrument/edits.ts -x src/instrument/uses-main.ts
