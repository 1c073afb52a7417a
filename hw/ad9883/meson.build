# SPDX-License-Identifier: MIT

vidadc_sources += files(
  'ad9883.c',
  'bus.c',
  'findings-clock.c',
  'findings-coast.c',
  'findings-sync.c',
  'findings-video.c',
  'findings.c',
  'outputs.c',
  'panel.c',
  'pll.c',
  'registers.c',
  'scope.c',
  'snapshot.c',
  'status.c',
  'sync.c',
  'variants.c',
  'video.c',
)
