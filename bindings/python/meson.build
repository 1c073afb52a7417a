# SPDX-License-Identifier: MIT
# Meson itself runs on Python, so there is always one to install for.

python = import('python').find_installation()
package = python.get_install_dir(pure: true, subdir: 'vidadc')
install_data(
  'vidadc/__init__.py', 'vidadc/_digitizer.py', 'vidadc/_library.py', 'vidadc/_smbus.py',
  'vidadc/py.typed',
  install_dir: package,
  install_tag: 'python-runtime',
)
# So that the package finds its own library under any prefix, without ldconfig.
soname = 'libvidadc-digitizer.so.0'
install_symlink(
  soname,
  pointing_to: run_command(
    'realpath', '-ms', '--relative-to', get_option('prefix') / package,
    get_option('prefix') / get_option('libdir') / soname,
    check: true,
  ).stdout().strip(),
  install_dir: package,
  install_tag: 'python-runtime',
)
