# SPDX-License-Identifier: GPL-2.0-or-later

vidadc_devices += files(
  'fuzz/fuzzer.c',
  'fuzz/rewind.c',
  'fuzz/tamper.c',
  'pacer.c',
  'tap.c',
  'typist.c',
  'witness.c',
)
