# SPDX-License-Identifier: MIT
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  lint-and-test:
    uses: ./.github/workflows/in-debian.yml
    with:
      script: .ci/run
