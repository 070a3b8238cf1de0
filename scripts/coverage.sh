#!/usr/bin/env bash
# dascov gates its own tests: the sources that the unit tests import, and, through the bundles' source maps, the
# processes that the other tests start.
set -euo pipefail
DASCOV_SOURCE_MAPS=1 npm run --silent build
trap 'npm run --silent build' EXIT

# These run inside a measured program or a browser, where dascov cannot measure itself.
unseen=(runtime/ integrations/ plugin/ register.ts index.ts settings/schema.ts report/html/page/
  instrument/{typescript/,bundlers/,maps/edits.ts,maps/guessed-map.ts,fast/prop-defaults.ts,syntax/uses-main.ts})
lines() { find "$@" -name '*.ts' -exec cat {} + | wc -l; }
echo "This gate leaves out $(lines "${unseen[@]/#/src/}") of $(lines src) source lines, which dascov cannot measure: ${unseen[*]}"

node bin/dascov.js run --all --include src/ "${unseen[@]/#/--exclude=src/}" --skip-full --lines 90 -r table -r lcov \
  -- npx vitest run test/{cli,settings,coverage,formats,gate,impact,instrument,report}/ test/remap/{source-maps,originals} test/run/{processes,lost-files}
