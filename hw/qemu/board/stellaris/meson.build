# SPDX-License-Identifier: GPL-2.0-or-later

vidadc_devices += files(
  'gpio.c',
)
