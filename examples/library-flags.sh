# SPDX-License-Identifier: MIT
# For the examples' build scripts.
# shellcheck shell=bash

# library_flags PACKAGE...: sets the array "flags" to what pkg-config gives. It takes
# the library of this checkout, or else the installed one, and the program will find
# it in the same place when it runs.
library_flags() {
    local checkout text flag
    checkout=$(dirname "${BASH_SOURCE[0]}")/..
    text=$(PKG_CONFIG_PATH=${PKG_CONFIG_PATH:-}:$checkout/build/project/meson-uninstalled \
        pkg-config --cflags --libs "$@")
    # shellcheck disable=SC2162 # pkg-config escapes spaces with backslashes
    read -a flags <<<"$text"
    for flag in "${flags[@]}"; do
        [[ $flag != -L* ]] || flags+=("-Wl,-rpath,${flag#-L}")
    done
}
