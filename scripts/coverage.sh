#!/usr/bin/env bash
# dascov gates its own tests: the sources that the unit tests import, and, through the bundles' source maps, the
# processes that the other tests start.
set -euo pipefail
DASCOV_SOURCE_MAPS=1 npm run --silent build
trap 'npm run --silent build' EXIT

# Left out is what runs only where dascov cannot see: inside a measured program, or in the browser.
unseen='runtime/ hosts/ plugin/ register.ts index.ts cli/settings/schema.ts report/html/page/
  instrument/transpile.ts instrument/realign.ts instrument/module-shape.ts instrument/project-compiler.ts instrument/uses-main.ts
  instrument/module-links.ts instrument/modules.ts instrument/edits.ts'
node bin/dascov.js run --all --include src/ $(printf -- '-x src/%s ' $unseen) --skip-full --lines 90 -r table -r lcov \
  -- npx vitest run test/{cli,coverage,formats,gate,impact,instrument,report}/ test/run/{processes,source-maps,originals,lost-files}
