# SPDX-License-Identifier: GPL-2.0-or-later

vidadc_stm32 = files(
  'counter.c',
  'dwt.c',
  'exti.c',
  'f1.c',
  'f4.c',
  'gate.c',
  'gpio-f1.c',
  'i2c-v1.c',
  'i2c-v2.c',
  'i2c.c',
  'l4.c',
  'peripheral.c',
  'pins.c',
  'rcc.c',
  'registers.c',
  'soc.c',
  'timer.c',
  'usart.c',
)
if 'CONFIG_NETDUINOPLUS2' not in config_all_devices and 'CONFIG_STM32VLDISCOVERY' not in config_all_devices
  vidadc_stm32 += files('machines.c')
endif
vidadc_parts += {'vidadc-stm32': {'needs': ['CONFIG_STM32L4X5_SOC'], 'sources': vidadc_stm32}}
