# SPDX-License-Identifier: GPL-2.0-or-later

vidadc_parts += {
  'vidadc-nrf51': {
    'needs': ['CONFIG_NRF51_SOC'],
    'sources': files(
      'clock.c',
      'fabric.c',
      'gpio.c',
      'gpiote.c',
      'old-snapshots.c',
      'peripheral.c',
      'ppi.c',
      'soc.c',
      'timer.c',
      'twi.c',
    ),
  },
}
