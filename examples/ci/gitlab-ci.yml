# SPDX-License-Identifier: MIT
# A job for GitLab. Your repository has this project as the submodule vidadc, and an earlier
# stage has left my.elf as an artifact.
firmware-test:
  image: debian:12
  variables:
    GIT_SUBMODULE_STRATEGY: normal
  cache: {key: "vidadc-$CI_COMMIT_REF_SLUG", paths: [.vidadc-cache], when: always}
  script:
    - PATH=$(vidadc/scripts/ci/install .vidadc-cache):$PATH
    - board='--firmware my.elf --machine b-l475e-iot01a --wire scl=PB8,sda=PB9,hsout=PA0,vsout=PA1'
    - vidadc/scripts/ci/verdict check "$board --modes 640x480@60"
    - vidadc/scripts/ci/verdict test "$board" '*.scenario'
  artifacts:
    when: always
    paths: [vidadc-results]
    reports: {junit: vidadc-results/*.xml}
