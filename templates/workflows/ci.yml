# Runs the catalog on Spark in the runner, as the environment `local`, over the sample data in this repository.
name: CI

on:
  pull_request:
  push:
    branches: [main]

permissions: {}

concurrency:
  group: runyard-ci-${{ github.ref }}
  cancel-in-progress: true

env:
  CATALOG: jobs

jobs:
  local:
    name: Run the catalog locally
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: actions/setup-java@be666c2fcd27ec809703dec50e508c2fdc7f6654 # v5.2.0
        with:
          distribution: temurin
          java-version: 17
      - uses: actions/setup-python@a309ff8b426b58ec0e2a45f0f869d46889d02405 # v6.2.0
        with:
          python-version: '3.11'
      - uses: ./.github/actions/runyard # zizmor: ignore[self-repository] the version that goes with this checkout
      - name: Run and publish what is due
        run: runyard reconcile --catalog "$CATALOG" --wait
