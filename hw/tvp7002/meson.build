# SPDX-License-Identifier: MIT

vidadc_sources += files(
  'alc.c',
  'bus.c',
  'counters.c',
  'findings-black.c',
  'findings-clock.c',
  'findings-format.c',
  'findings-framing.c',
  'findings-levels.c',
  'findings.c',
  'framing.c',
  'levels.c',
  'outputs.c',
  'panel.c',
  'registers.c',
  'sync.c',
  'tvp7002.c',
  'video.c',
)
