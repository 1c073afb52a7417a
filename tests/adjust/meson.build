# SPDX-License-Identifier: MIT
# The guest's auto-adjust on the host, which tests/system/test_auto_adjust.py runs.

# Apart from the rest, since hw/ and guest/linux/ have headers of the same names.
board = static_library('board', 'board.c', dependencies: vidadc, build_by_default: false)

guest = '../../guest'
sources = ['driver.c', 'main.c', guest / 'linux/ad9883/settings.c', guest / 'linux/capture/guess.c']
foreach name : [
  'adjust', 'adjust-divider', 'adjust-levels', 'adjust-phase', 'adjust-window',
  'cvt', 'edges', 'frame', 'grid', 'light', 'scan', 'timings',
]
  sources += guest / 'viewer' / name + '.c'
endforeach

adjust_on_host = executable(
  'adjust-on-host', sources,
  include_directories: ['kernel', guest / 'linux', guest / 'viewer', vidadc_include],
  link_with: board,
  dependencies: meson.get_compiler('c').find_library('m'),
  build_by_default: false,
)
