# SPDX-License-Identifier: GPL-2.0-or-later

vidadc_devices += files(
  'gpio-controllers.c',
  'i2c-wires.c',
  'lookup.c',
  'pin-master.c',
  'pin.c',
  'sbcon.c',
  'sync-wires.c',
  'virtio-slot.c',
)
subdir('nrf51')
subdir('stellaris')
subdir('stm32')
