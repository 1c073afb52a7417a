# SPDX-License-Identifier: GPL-2.0-or-later

vidadc_devices += files(
  'branch.c',
  'i2c-port.c',
  'probe.c',
  'stand-in.c',
  'wired-bus.c',
)
