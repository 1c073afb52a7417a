# SPDX-License-Identifier: MIT
name: Run a script on a bare Debian 12

on:
  workflow_call:
    inputs:
      script:
        type: string
        required: true
      container-options:
        type: string
        default: --init
      keep:
        description: A folder that becomes the artifact "kept"
        type: string

permissions:
  contents: read

jobs:
  run:
    runs-on: ubuntu-latest
    container:
      image: debian:12
      options: ${{ inputs.container-options }}
    steps:
      # Without git the checkout would be a plain folder, and lint needs the list of files.
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # for the commit in .ci/lint-base
      # The runner owns the folder, and the container's user is root.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      # Lint fetches actionlint with it.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: '"$SCRIPT"'
        env:
          SCRIPT: ${{ inputs.script }}
      - if: inputs.keep
        uses: actions/upload-artifact@v4
        with:
          name: kept
          path: ${{ inputs.keep }}
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: logs
          path: build/logs
