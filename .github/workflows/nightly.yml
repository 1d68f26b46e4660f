name: nightly

on:
  schedule:
    - cron: "17 1 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  OUT: night
  SEED: ${{ github.run_id }}

# Each step starts with `exec`, so that a cancellation reaches the campaign and not only its shell.
jobs:
  shard:
    runs-on: ubuntu-latest
    timeout-minutes: 330
    strategy:
      fail-fast: false
      matrix:
        index: [0, 1, 2, 3]
    steps:
      - uses: actions/checkout@v6
      - run: exec ci/campaign shard ${{ matrix.index }}/${{ strategy.job-total }} --time 5h
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: part-shard-${{ matrix.index }}
          path: night

  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        target: [tdos, tdos-variant, elaboration, bidirectional, applicative, minijs, unions, parser, finding, ott]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/cache/restore@v5
        with:
          path: fuzz/corpus/${{ matrix.target }}
          key: corpus-${{ matrix.target }}.${{ github.run_id }}.${{ github.run_attempt }}
          restore-keys: corpus-${{ matrix.target }}.
      - run: cargo install cargo-fuzz --locked
      - run: exec ci/campaign fuzz ${{ matrix.target }} 3600
      - uses: actions/cache/save@v5
        if: always()
        with:
          path: fuzz/corpus/${{ matrix.target }}
          key: corpus-${{ matrix.target }}.${{ github.run_id }}.${{ github.run_attempt }}
      - uses: actions/upload-artifact@v6
        if: failure() || cancelled()
        with:
          name: part-fuzz-${{ matrix.target }}
          path: night

  merge:
    needs: [shard, fuzz]
    if: always()
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          pattern: part-*
          merge-multiple: true
          path: night
      - run: exec ci/campaign merge
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: report
          path: night/merged
