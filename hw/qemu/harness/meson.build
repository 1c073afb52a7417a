# SPDX-License-Identifier: GPL-2.0-or-later

vidadc_devices += files(
  'flash-eraser.c',
  'fuzz/exhibit.c',
  'fuzz/fuzzer.c',
  'fuzz/haste.c',
  'fuzz/tamper.c',
  'fuzz/tracer.c',
  'observer.c',
  'pacer.c',
  'rewind.c',
  'tap.c',
  'typist.c',
  'witness.c',
)
