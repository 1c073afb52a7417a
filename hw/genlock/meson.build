# SPDX-License-Identifier: MIT

vidadc_sources += files(
  'detectors.c',
  'findings-clock.c',
  'findings-coast.c',
  'findings-phase.c',
  'findings-sync.c',
  'genlock.c',
  'panel.c',
  'pins.c',
  'pll.c',
  'sampling.c',
  'scope.c',
  'sync.c',
)
