# SPDX-License-Identifier: MIT

vidadc_sources += files(
  'ad9883.c',
  'bus.c',
  'findings-clock.c',
  'findings-video.c',
  'findings.c',
  'line-counter.c',
  'panel.c',
  'registers.c',
  'scope.c',
  'snapshot.c',
  'variants.c',
  'video.c',
)
