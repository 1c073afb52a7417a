# SPDX-License-Identifier: GPL-2.0-or-later
# Read by QEMU's build only; tests/test_programs.py runs each NAME-test.
# A name that begins with "arm-" gets qemu-system-arm.

vidadc_qtests = []
foreach name : ['capture-pci-test', 'chip-test', 'source-test']
  vidadc_qtests += executable(
    name, name + '.c', 'card.c',
    include_directories: [include_directories('..'), vidadc_include],
    dependencies: [qemuutil, qos],
    c_args: vidadc_c_args,
    build_by_default: false,
  )
endforeach
alias_target('vidadc-qtests', vidadc_qtests)
