# dascov hooks private parts of other tools, so any release of theirs can break an integration.
name: Latest releases
on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  list:
    runs-on: ubuntu-latest
    outputs:
      tools: ${{ steps.list.outputs.tools }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - id: list
        run: echo "tools=$(.ci/test-latest --list | jq -Rnc '[inputs]')" >>"$GITHUB_OUTPUT"
  test:
    needs: list
    strategy:
      fail-fast: false
      matrix:
        tool: ${{ fromJSON(needs.list.outputs.tools) }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      CHROMIUM: /usr/bin/google-chrome
      FIREFOX: /usr/bin/firefox
      TOOL: ${{ matrix.tool }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.tool == 'node' && 'latest' || '24' }}
      - run: npm ci
      - run: .ci/test-latest "$TOOL"
