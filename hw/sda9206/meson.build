# SPDX-License-Identifier: MIT

vidadc_sources += files(
  'convert.c',
  'filters.c',
  'findings-sync.c',
  'findings-video.c',
  'findings.c',
  'hpll.c',
  'outputs.c',
  'panel.c',
  'pulses.c',
  'registers.c',
  'scope.c',
  'sda9206.c',
  'snapshot.c',
  'sync.c',
  'vertical.c',
  'video.c',
)
