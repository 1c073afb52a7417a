# SPDX-License-Identifier: MIT

version_argument = '-DVIDADC_VERSION="@0@"'.format(meson.project_version())
command_dependencies = [
  vidadc, dependency('json-glib-1.0'), meson.get_compiler('c').find_library('m'),
]
# A library, so that the fuzzing engine and the fuzz targets can use its parts.
commands = static_library(
  'commands',
  'bench.c',
  'commands.c',
  'cpio.c',
  'digitize.c',
  'fd.c',
  'fuzz-campaign.c',
  'fuzz-guest.c',
  'fuzz-input.c',
  'fuzz-machine.c',
  'fuzz.c',
  'guest-link.c',
  'i2c-commands.c',
  'i2c-runner.c',
  'i2c-script.c',
  'kernel-report.c',
  'modes.c',
  'options.c',
  'output-file.c',
  'paths.c',
  'qemu.c',
  'qmp.c',
  'run-firmware.c',
  'run-follow.c',
  'run-linux.c',
  'run.c',
  'scenario-steps.c',
  'scenario.c',
  'test-frame.c',
  'test-machine.c',
  'test-report.c',
  'test-run.c',
  'test.c',
  'text-file.c',
  c_args: version_argument,
  dependencies: command_dependencies,
)
executable(
  'vidadc', 'main.c',
  c_args: version_argument,
  link_with: commands,
  dependencies: command_dependencies,
  install: true,
)
# scripts/fuzz-setup builds this, and finds libFuzzer for it.
executable(
  'vidadc-fuzz-engine', 'fuzz-engine.c',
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
