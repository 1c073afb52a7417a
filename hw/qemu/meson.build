# SPDX-License-Identifier: GPL-2.0-or-later
# Read by QEMU's build only, after ../meson.build.

# Zeroing locals and registers on every call would cost more than the kernels.
vidadc_model = static_library(
  'vidadc', vidadc_sources,
  include_directories: vidadc_include,
  dependencies: vidadc_dependencies + vidadc_ffmpeg_headers,
  c_args: cc.get_supported_arguments(
    '-O3', '-ftrivial-auto-var-init=uninitialized', '-fzero-call-used-regs=skip',
    '-Wno-init-self', # GCC 12's own AVX-512 header does that
  ),
  build_by_default: false,
)

# A library of its own, to keep the model's include path from all of QEMU.
vidadc_devices = static_library(
  'vidadc-devices',
  files(
    'capture-mmio.c', 'capture-pci.c', 'capture.c', 'chip.c', 'display.c',
    'pacer.c', 'probe.c', 'property.c', 'sbcon.c', 'snapshot.c', 'source.c',
    'board.c', 'pin-display.c', 'typist.c', 'witness.c',
    'gpio/controllers.c', 'gpio/i2c.c', 'gpio/pin.c', 'gpio/sync.c',
    'fuzz/fuzzer.c', 'fuzz/rewind.c', 'fuzz/tamper.c',
  ),
  genh,
  include_directories: vidadc_include,
  dependencies: vidadc_dependencies,
  c_args: ['-DCONFIG_SOFTMMU', '-Werror'],
  build_by_default: false,
)

system_ss.add(
  when: 'CONFIG_VIDADC',
  if_true: declare_dependency(
    link_whole: vidadc_devices,
    link_with: vidadc_model,
    # For witness.c
    link_args: '-Wl,--wrap=cpu_abort,--wrap=gdb_exit,--wrap=associate_guestfd',
    dependencies: vidadc_dependencies,
  ),
)
