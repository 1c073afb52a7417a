# SPDX-License-Identifier: MIT

executable(
  'vidadc',
  'bench.c',
  'cpio.c',
  'digitize.c',
  'fd.c',
  'guest-link.c',
  'i2c-commands.c',
  'i2c-runner.c',
  'i2c-script.c',
  'main.c',
  'modes.c',
  'options.c',
  'output-file.c',
  'paths.c',
  'qemu.c',
  'qmp.c',
  'run-follow.c',
  'run-linux.c',
  'run.c',
  'text-file.c',
  c_args: '-DVIDADC_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [vidadc, dependency('json-glib-1.0')],
  install: true,
)
install_man('vidadc.1')
install_data(
  'vidadc.bash',
  rename: 'vidadc',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions',
)
