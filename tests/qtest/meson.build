# SPDX-License-Identifier: GPL-2.0-or-later
# Read by QEMU's build only; tests/test_programs.py runs each NAME-test.
# A name that begins with "arm-" gets qemu-system-arm.

vidadc_qtests = []
foreach name, helper : {
  'arm-stm32-i2c-test': 'stm32.c',
  'arm-stm32-timer-test': 'stm32.c',
  'capture-pci-test': 'card.c',
  'chip-test': 'card.c',
  'source-test': 'card.c',
}
  vidadc_qtests += executable(
    name, name + '.c', helper,
    include_directories: [include_directories('..'), vidadc_include],
    dependencies: [qemuutil, qos],
    c_args: vidadc_c_args,
    build_by_default: false,
  )
endforeach
foreach name, helpers : {
  'arm-nrf51-counting-test': ['microbit.c'],
  'arm-nrf51-twi-test': ['microbit.c'],
  'arm-stellaris-test': [],
}
  vidadc_qtests += executable(
    name, name + '.c', helpers,
    include_directories: include_directories('..'),
    dependencies: [qemuutil, qos],
    c_args: vidadc_c_args,
    build_by_default: false,
  )
endforeach
alias_target('vidadc-qtests', vidadc_qtests)
