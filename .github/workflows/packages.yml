# SPDX-License-Identifier: MIT
name: Packages

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build-and-test:
    uses: ./.github/workflows/in-debian.yml
    with:
      script: .ci/packages
      # For the mounts in its chroots
      container-options: --privileged
      keep: build/packages

  # As users have it, for whom it builds the archive with docker
  action-alone:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: ./
        with:
          command: test
          scenarios: examples/ci/*.scenario

  action:
    needs: build-and-test
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: kept
      - run: mv vidadc-*-firmware-*.tar.gz firmware.tar.gz
      - uses: ./
        with:
          archive: firmware.tar.gz
          command: test
          scenarios: examples/ci/*.scenario
