# SPDX-License-Identifier: MIT
# Each test-NAME.c is one cmocka program. "meson test" runs each program, and
# tests/test_programs.py runs each case under the sanitizers.

bench = static_library(
  'bench', 'bench.c', 'cases.c', 'handle.c',
  dependencies: [vidadc, cmocka],
  build_by_default: false,
)
rig = static_library(
  'rig', '../fuzz/rig.c', '../fuzz/rig-capture.c', '../fuzz/rig-snapshot.c', '../fuzz/target.c',
  link_with: bench,
  dependencies: [vidadc, cmocka],
  build_by_default: false,
)

test_options = {
  'workdir': meson.project_source_root(),
  'timeout': 600,
  # Keeping freed frames in the heap saves page faults, which took half the time.
  'env': {'MALLOC_MMAP_THRESHOLD_': '33554432', 'MALLOC_TRIM_THRESHOLD_': '1073741824'},
}
# Single files of the command, so that an edit in hw/ need not rebuild all of it.
tool_sources = {
  'damaged-text': files(
    '../../tools/digitize/i2c-builtins.c', '../../tools/digitize/i2c-commands.c',
    '../../tools/digitize/i2c-dump.c', '../../tools/digitize/i2c-script.c',
    '../../tools/digitize/shell.c',
  ),
  'kernel-report': files('../../tools/machine/linux/kernel-report.c'),
  'mutate': files(
    '../../tools/fuzz/linux/input.c', '../../tools/fuzz/linux/mutate.c', '../../tools/fuzz/linux/registers.c',
    '../../tools/util/fd.c', '../../tools/util/user-files.c',
  ),
}
unit_tests = []
foreach name : [
  '9883-analog',
  '9883-bus',
  '9883-levels',
  '9883-mistakes',
  '9883-modes',
  '9883-rulings',
  '9883-sync',
  'any-state',
  'capture-buffers',
  'capture-pixels',
  'capture-sync',
  'clip-colours',
  'cures',
  'damaged-text',
  'descriptions',
  'digitizer',
  'every-field',
  'findings',
  'i2c-lines',
  'injection',
  'kernel-report',
  'lies',
  'mutate',
  'old-signals',
  'parts',
  'pin-picture',
  'pixel-bus',
  'save-then-load',
  'scope',
  'sda9206-rulings',
  'sda9206-sync',
  'sda9206-video',
  'snapshot',
  'source',
  'sync-pins',
  'tvp7002',
]
  program = executable(
    'test-' + name, 'test-' + name + '.c', tool_sources.get(name, []),
    name.startswith('capture-') ? ['fake-machine.c'] : [],
    include_directories: '../../tools',
    # The command's findings.c talks to QEMU, so it does not link alone.
    link_with: [bench, rig] + (name == 'findings' ? [commands] : []),
    dependencies: [cmocka, command_dependencies],
    build_by_default: false,
  )
  test(name, program, kwargs: test_options)
  unit_tests += program
endforeach

kernels = executable('kernels', '../benchmark/kernels.c', dependencies: vidadc, build_by_default: false)
test('kernels', kernels, kwargs: test_options)
pixel_bus = executable(
  'pixel-bus', '../benchmark/pixel-bus.c',
  include_directories: vidadc_include,
  link_with: libvidadc_digitizer,
  dependencies: vidadc_dependencies,
  build_by_default: false,
)
alias_target('unit-tests', unit_tests, kernels)
