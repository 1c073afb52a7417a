# SPDX-License-Identifier: MIT
# The portable model. QEMU reads this too, for the libraries that it must link.

# A row for each family of chips: its folder, then its models. The first is the default.
vidadc_chips = [
  ['ad9883', ['ad9883a', 'mst9883', 'cat9883c']],
  ['sda9206', ['sda9206']],
  ['tvp7002', ['tvp7002']],
]

vidadc_include = include_directories('.')
vidadc_dependencies = [
  dependency('glib-2.0', version: '>= 2.74'),
  dependency('gdk-pixbuf-2.0'),
  dependency('pixman-1'),
  dependency('libjpeg'), # which gdk-pixbuf links anyway
  dependency('dl'),
  meson.get_compiler('c').find_library('m'),
]
# Only their headers: each library is loaded when a file needs it.
vidadc_late_headers = []
foreach name, version : {
  'lcms2': [],
  'libavcodec': [],
  'libavformat': [],
  'libheif': '>= 1.14',
  'libswscale': [],
  'libtiff-4': '>= 4.5',
}
  vidadc_late_headers += dependency(name, version: version).partial_dependency(compile_args: true)
endforeach
vidadc_sources = files(
  'analog/clamp.c',
  'analog/kernels-avx2.c',
  'analog/kernels-avx512.c',
  'analog/kernels-neon.c',
  'analog/kernels.c',
  'analog/prefetch.c',
  'analog/sampler.c',
  'analog/slicer.c',
  'analog/transfer.c',
  'analog/window.c',
  'capture/capture.c',
  'capture/dma.c',
  'capture/embedded-sync.c',
  'capture/i2c-master.c',
  'capture/measure.c',
  'capture/pack.c',
  'capture/raster.c',
  'capture/registers.c',
  'capture/snapshot.c',
  'capture/unpack.c',
  'chip/bus-speed.c',
  'chip/chip.c',
  'chip/description.c',
  'chip/i2c-lines.c',
  'chip/models.c',
  'chip/pixel-bus.c',
  'chip/poke.c',
  'chip/port.c',
  'chip/snapshot.c',
  'chip/sync-pins.c',
  'core/archive.c',
  'core/arith.c',
  'core/error.c',
  'core/fault.c',
  'core/output-file.c',
  'core/property.c',
  'core/wire.c',
  'digitizer/digitizer.c',
  'digitizer/i2c.c',
  'digitizer/pictures.c',
  'digitizer/pins.c',
  'digitizer/snapshot.c',
  'instruments/checks.c',
  'instruments/diagnosis.c',
  'instruments/dump.c',
  'instruments/findings.c',
  'instruments/lane-format.c',
  'instruments/pin-picture.c',
  'instruments/scope.c',
  'instruments/vcd.c',
  'source/dac.c',
  'source/modes/by-name.c',
  'source/modes/edid.c',
  'source/modes/formulas.c',
  'source/modes/hex-dump.c',
  'source/modes/machines.c',
  'source/modes/mode.c',
  'source/modes/modeline.c',
  'source/modes/pasted.c',
  'source/modes/porch-lists.c',
  'source/modes/table.c',
  'source/modes/text.c',
  'source/pictures/canvas.c',
  'source/pictures/clip.c',
  'source/pictures/colour.c',
  'source/pictures/decoder.c',
  'source/pictures/ffmpeg.c',
  'source/pictures/late-loading.c',
  'source/pictures/picture.c',
  'source/pictures/scaler.c',
  'source/pictures/still.c',
  'source/pictures/still/bitmap.c',
  'source/pictures/still/chunks.c',
  'source/pictures/still/heif.c',
  'source/pictures/still/icc.c',
  'source/pictures/still/jpeg.c',
  'source/pictures/still/pixbuf.c',
  'source/pictures/still/tiff.c',
  'source/pictures/yuv420.c',
  'source/settings.c',
  'source/snapshot.c',
  'source/source.c',
  'source/sync.c',
  'source/time-base.c',
)

subdir('genlock')

vidadc_models = []
foreach family : vidadc_chips
  subdir(family[0])
  foreach name : family[1]
    vidadc_models += f'X(@name@)'
  endforeach
endforeach
configure_file(
  output: 'chip-models.h',
  configuration: {'VIDADC_CHIP_MODELS(X)': ' '.join(vidadc_models)},
)
