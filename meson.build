# SPDX-License-Identifier: MIT
# libvidadc, the command and the unit tests. QEMU and the guests have build
# systems of their own; scripts/setup runs them all.

project(
  'vidadc', 'c',
  version: '.'.join(run_command(
    'sed', '-nE', 's/^#define VIDADC_VERSION_(MAJOR|MINOR|MICRO) //p', files('hw/vidadc.h'),
    check: true,
  ).stdout().split()),
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'optimization=3'],
)

add_project_arguments(
  '-D_GNU_SOURCE',
  # Using anything newer than the GLib that hw/meson.build asks for is a warning.
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-Wshadow', '-Wvla', '-Wformat=2', '-Wmissing-prototypes', '-Wwrite-strings',
  '-Wno-unused-parameter',
  # The emulators link these objects too, which -fPIC would otherwise slow down.
  '-fno-semantic-interposition',
  language: 'c',
)

subdir('hw')
# A step of its own, so that vidadc.pc does not ask for the libraries that load late.
model = static_library(
  'model', vidadc_sources,
  # The shortest kernels would spend as long on counting as on their samples.
  c_args: '-funroll-loops',
  include_directories: vidadc_include,
  dependencies: vidadc_dependencies + vidadc_late_headers,
  # Under the sanitizers, the tests' time goes into pixel loops that are not unrolled.
  override_options: get_option('b_sanitize') == 'none' or get_option('libfuzzer') ? [] : ['optimization=3'],
  build_by_default: false,
)
library_parts = {
  'objects': model.extract_all_objects(recursive: false),
  'include_directories': vidadc_include,
  'dependencies': vidadc_dependencies,
  'install': true,
}
libvidadc = static_library('vidadc', kwargs: library_parts)
# Only the handle, whose types are fixed. It has a name of its own, so that -lvidadc
# still links the static library, whose structures may grow.
exports = 'hw/digitizer/exports.map'
libvidadc_digitizer = shared_library(
  'vidadc-digitizer',
  link_args: '-Wl,--version-script=' + meson.project_source_root() / exports,
  link_depends: exports,
  soversion: 0,
  kwargs: library_parts,
)
# Whatever is installed is released, so tests/system/test_library.py allows no others.
install_headers('hw/vidadc.h', 'hw/vidadc-digitizer.h', subdir: 'vidadc')
foreach folder, headers : {
  'ad9883': ['regs.h'],
  'capture': [
    'capture-regs.h', 'capture.h', 'host.h', 'i2c-master.h', 'measure.h', 'pack.h',
    'raster.h', 'unpack.h',
  ],
  'chip': ['chip.h', 'port.h'],
  'core': [
    'archive.h', 'arith.h', 'fault.h', 'i2c.h', 'level.h', 'pins.h', 'property.h',
    'signal.h', 'wire.h',
  ],
  'debug': ['names.h', 'vcd.h'],
  'sda9206': ['regs.h'],
  'tvp7002': ['regs.h'],
  'genlock': ['regs.h'],
  'source': ['canvas.h', 'mode.h', 'settings.h', 'source.h', 'sync.h'],
  'systemc': ['digitizer.hpp'],
}
  foreach header : headers
    install_headers('hw' / folder / header, subdir: 'vidadc' / folder)
  endforeach
endforeach
import('pkgconfig').generate(
  libvidadc,
  description: 'Models of analog video digitizers',
  subdirs: 'vidadc',
)
import('pkgconfig').generate(
  libvidadc_digitizer,
  description: 'An analog video digitizer behind one handle',
  requires: 'glib-2.0',
  subdirs: 'vidadc',
)
vidadc = declare_dependency(
  link_with: libvidadc,
  include_directories: vidadc_include,
  dependencies: vidadc_dependencies,
)

subdir('tools')
subdir('bindings/python')

cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  subdir('tests/adjust')
  subdir('tests/unit')
  subdir('tests/fuzz')
endif
summary('unit tests (they need cmocka)', cmocka.found(), bool_yn: true)

manual_dir = get_option('datadir') / 'doc' / 'vidadc'
install_data('README.md', 'CONTRIBUTING.md', install_dir: manual_dir)
install_subdir('docs', install_dir: manual_dir)
meson.add_install_script('scripts/steps/install-runtime')
