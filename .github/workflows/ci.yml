name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "0 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

env:
  CLUSTERBENCH_CACHE: ${{ github.workspace }}/.data_cache
  CLUSTERBENCH_DATA: ${{ github.workspace }}/.data_cache/datasets
  CLUSTERBENCH_OFFLINE: "1"

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 150
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - uses: actions/cache@v5
        with:
          path: .data_cache/datasets
          key: datasets-${{ hashFiles('datasets/catalog.csv') }}
      - run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends texlive-latex-recommended
      - run: make lint
      - name: Fetch the data
        # The only step that downloads. What needs a set that is missing is skipped, and says so.
        run: CLUSTERBENCH_OFFLINE=0 .venv/bin/clusterbench fetch
        continue-on-error: true
      - run: make test-collection test docs test-bounds-checked
      - run: make tables-quick
      - if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
        run: make tables
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: reports
          path: |
            results/report.html
            results/quick/report.html

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.15"]
        exclude:
          - {os: ubuntu-latest, python: "3.11"} # the job above
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: python -m pip install --editable ".[dev]"
      - run: python -m pytest --quiet
