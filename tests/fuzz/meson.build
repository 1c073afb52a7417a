# SPDX-License-Identifier: MIT
# Each target is built with libFuzzer by scripts/fuzz, and in any other build
# folder with replay.c, which only runs saved inputs.

firmware = '../../guest/firmware'
fuzz_targets = {
  'firmware': [
    '../../examples/fuzz-firmware/harness.c', firmware / 'digitizer.c',
    firmware / 'digitizer-9883.c', firmware / 'digitizer-genlock.c',
    firmware / 'digitizer-sda9206.c', firmware / 'digitizer-tvp7002.c', firmware / 'modes.c',
  ],
}
foreach name : [
  '9883',
  'capture',
  'digitizer',
  'guest-text',
  'i2c-script',
  'image',
  'mode',
  'picture',
  'pins',
  'recording',
  'scenario',
  'sda9206',
  'settings',
  'snapshot',
  'tvp7002',
]
  fuzz_targets += {name: 'fuzz-' + name + '.c'}
endforeach

fuzz_programs = []
foreach name, sources : fuzz_targets
  fuzz_programs += executable(
    'fuzz-' + name, sources, get_option('libfuzzer') ? [] : 'replay.c',
    include_directories: ['../../tools', firmware],
    link_with: [commands, rig],
    link_args: get_option('libfuzzer') ? '-fsanitize=fuzzer' : [],
    dependencies: [command_dependencies, cmocka],
    build_by_default: false,
  )
endforeach
alias_target('fuzz-targets', fuzz_programs)
