# SPDX-License-Identifier: GPL-2.0-or-later
# Read by QEMU's build only, after ../meson.build.

# Set-up links this name to the project's library, which may be built after this is read.
vidadc_model = custom_target(
  output: 'libvidadc-model.a',
  command: ['rsync', '-tL', meson.project_source_root() / 'libvidadc.a', '@OUTPUT@'],
  build_always_stale: true,
)

# Set-up writes -Werror here in CI, for our files alone.
vidadc_c_args = []
if fs.exists('../../../vidadc-c-args')
  vidadc_c_args = fs.read('../../../vidadc-c-args').split()
endif

vidadc_devices = files(
  'capture-mmio.c',
  'capture.c',
  'chip.c',
  'display.c',
  'log-counter.c',
  'pin-display.c',
  'property.c',
  'remarks.c',
  'snapshot.c',
  'source.c',
)
# Those that need more of QEMU than every target has
vidadc_parts = {
  'vidadc-pci': {'needs': ['CONFIG_PCI'], 'sources': files('capture-pci.c')},
}
subdir('board')
subdir('bus')
subdir('harness')

# Libraries of their own, to keep the model's include path from all of QEMU.
foreach name, part : {'vidadc-devices': {'needs': [], 'sources': vidadc_devices}} + vidadc_parts
  system_ss.add(
    when: ['CONFIG_VIDADC'] + part['needs'],
    if_true: declare_dependency(
      link_whole: static_library(
        name, part['sources'], genh,
        include_directories: vidadc_include,
        dependencies: vidadc_dependencies,
        c_args: vidadc_c_args,
        build_by_default: false,
      ),
      link_with: vidadc_model,
      dependencies: vidadc_dependencies,
    ),
  )
endforeach
