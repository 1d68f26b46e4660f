name: quick

on:
  pull_request:

permissions:
  contents: read

env:
  OUT: quick
  SEED: ${{ github.run_id }}

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - run: exec cargo test --locked

  campaign:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - run: exec ci/campaign shard 0/1 --time 60s
      - run: exec ci/campaign merge
        if: always()
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: report
          path: quick/merged
