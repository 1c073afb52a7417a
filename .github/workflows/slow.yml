# SPDX-License-Identifier: MIT
name: Slow tests and full lint

on:
  schedule:
    - cron: "17 3 * * 1" # on Mondays
  workflow_dispatch:

permissions:
  contents: read

jobs:
  lint-and-test:
    uses: ./.github/workflows/in-debian.yml
    with:
      script: .ci/slow
