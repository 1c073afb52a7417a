# SPDX-License-Identifier: MIT

executable(
  'vidadc',
  'digitize.c',
  'i2c-commands.c',
  'i2c-runner.c',
  'i2c-script.c',
  'main.c',
  'modes.c',
  'options.c',
  'output-file.c',
  'text-file.c',
  c_args: '-DVIDADC_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [vidadc, dependency('json-glib-1.0')],
  install: true,
)
