#!/usr/bin/env bash
# dascov's gate on all of its own source. It runs the tests, or with --no-tests judges those that have run with
# OWN_COVERAGE=1, as in .ci/run. scripts/own-coverage/instrument.js tells how the code is measured.
set -euo pipefail
cd "$(dirname "$0")/.."

# The least line coverage, in percent.
whole_source=94
inside_programs=88

if [ "${1:-}" != --no-tests ]; then
  rm -rf coverage/own
  trap 'OWN_COVERAGE= npm run --silent build' EXIT
  export OWN_COVERAGE=1
  npm test
  npm run test:browser
  trap - EXIT
fi

# The plain build judges, and is what stays in dist/.
OWN_COVERAGE= npm run --silent build
node scripts/own-coverage/write-json.js
report() { node bin/dascov.js report coverage/own/coverage-final.json "$@"; }

status=0
echo 'All of src/:'
report --include=src/ --skip-full --lines $whole_source -r table -r lcov -r html || status=$?
# Judged apart too, so that the well-tested rest cannot hide a fall here.
echo 'The code that runs inside measured programs:'
report --include=src/{runtime,integrations,plugin,transform,problems}/ --lines $inside_programs -r totals || status=$?
exit $status
