# SPDX-License-Identifier: MIT
name: vidadc
description: Checks firmware or a Linux driver against an emulated video digitizer.

inputs:
  command:
    description: check or test. If it is empty, vidadc is only put on the PATH.
    default: check
  arguments:
    description: The command's options. Quotes keep blanks together, and nothing is expanded.
    default: ""
  scenarios:
    description: For test, the names or patterns of scenario files.
    default: ""
  parts:
    description: firmware, or full if Linux is needed.
    default: firmware
  archive:
    description: The file or URL of a portable archive. Without it, one is built and cached.
    default: ""
  sha256:
    description: The archive's hash, which a URL must have.
    default: ""
  results:
    description: The folder for the evidence.
    default: vidadc-results
  artifact:
    description: How the name of the artifact with that folder begins. In a matrix, give each job its own.
    default: vidadc-${{ github.job }}

runs:
  using: composite
  # Inputs go through the environment, so that they stay text.
  steps:
    - id: key
      shell: bash
      env: {PARTS: "${{ inputs.parts }}", VIDADC_ARCHIVE: "${{ inputs.archive }}", VIDADC_ARCHIVE_SHA256: "${{ inputs.sha256 }}"}
      run: '"$GITHUB_ACTION_PATH/scripts/ci/install" --key "$RUNNER_TEMP/vidadc" "$PARTS" | sed s/^/key=/ >>"$GITHUB_OUTPUT"'
    - id: cache
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/vidadc
        key: ${{ steps.key.outputs.key }}
    - shell: bash
      env: {PARTS: "${{ inputs.parts }}", VIDADC_ARCHIVE: "${{ inputs.archive }}", VIDADC_ARCHIVE_SHA256: "${{ inputs.sha256 }}"}
      run: '"$GITHUB_ACTION_PATH/scripts/ci/install" "$RUNNER_TEMP/vidadc" "$PARTS" >>"$GITHUB_PATH"'
    # Now, since actions/cache would save nothing for a job that fails.
    - if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/vidadc
        key: ${{ steps.key.outputs.key }}
    - if: inputs.command != ''
      shell: bash
      env:
        COMMAND: ${{ inputs.command }}
        ARGUMENTS: ${{ inputs.arguments }}
        SCENARIOS: ${{ inputs.scenarios }}
        VIDADC_RESULTS: ${{ inputs.results }}
      run: '"$GITHUB_ACTION_PATH/scripts/ci/verdict" "$COMMAND" "$ARGUMENTS" "$SCENARIOS"'
    - if: always() && inputs.command != ''
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.artifact }}-${{ inputs.command }}
        path: ${{ inputs.results }}
