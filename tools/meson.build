# SPDX-License-Identifier: MIT

command_dependencies = [
  vidadc, dependency('json-glib-1.0'), meson.get_compiler('c').find_library('m'),
]
# A library, so that the fuzzing engine and the fuzz targets can use its parts.
commands = static_library(
  'commands',
  'benchmark/benchmark.c',
  'commands.c',
  'digitize/digitize.c',
  'digitize/i2c-commands.c',
  'digitize/i2c-runner.c',
  'digitize/i2c-script.c',
  'fuzz/campaign.c',
  'fuzz/fuzz.c',
  'fuzz/guest.c',
  'fuzz/input.c',
  'fuzz/kernel-report.c',
  'fuzz/target.c',
  'machine/bench.c',
  'machine/emulator.c',
  'machine/findings.c',
  'machine/firmware.c',
  'machine/fuzzing.c',
  'machine/initramfs.c',
  'machine/linux.c',
  'machine/machine.c',
  'machine/parts.c',
  'machine/qemu.c',
  'machine/qmp.c',
  'modes/modes.c',
  'run/follow.c',
  'run/guest-link.c',
  'run/run.c',
  'test/frame.c',
  'test/report.c',
  'test/runner.c',
  'test/scenario-steps.c',
  'test/scenario.c',
  'test/stepper.c',
  'test/test.c',
  'util/cpio.c',
  'util/fd.c',
  'util/nearest.c',
  'util/options.c',
  'util/output-file.c',
  'util/paths.c',
  'util/text-file.c',
  dependencies: command_dependencies,
)
executable(
  'vidadc', 'main.c',
  link_with: commands,
  dependencies: command_dependencies,
  install: true,
)
# scripts/fuzz-setup builds this, and finds libFuzzer for it.
executable(
  'vidadc-fuzz-engine', 'fuzz/engine.c',
  link_with: commands,
  link_args: ['-lFuzzer', '-lstdc++'],
  dependencies: command_dependencies,
  build_by_default: false,
)
install_man('vidadc.1')
install_data(
  'vidadc.bash',
  rename: 'vidadc',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions',
)
