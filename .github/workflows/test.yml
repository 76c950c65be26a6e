name: Test
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: ["20.19.0", latest]
    runs-on: ${{ matrix.os }}
    # .ci/run installs Debian's packages, and Ubuntu has Chromium only as a snap.
    container: ${{ matrix.os == 'ubuntu-latest' && 'buildpack-deps:bookworm' || '' }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      # On Windows, Git would otherwise change the line ends of fixtures and starters.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
      - if: runner.os == 'Linux'
        run: .ci/run
      # With CI=true, a test fails if a program that it needs is missing. Without it, the test is skipped.
      - if: runner.os != 'Linux'
        run: |
          npm ci
          CI=false npm test
          CI=false npm run test:slow
