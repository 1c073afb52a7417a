# SPDX-License-Identifier: MIT
# Debian's kernels, unpacked and never installed, and building modules for
# them. Source this after common.sh and apt.sh.
# shellcheck shell=bash disable=SC2034,SC2154

default_series=6.1
kernel_options=()

# kernel_suite SERIES: prints the part of Debian that has it.
kernel_suite() {
    case $1 in
    6.1) echo bookworm ;;
    6.12) echo bookworm-backports ;;
    *) die "no guest kernel '$1'; there are 6.1 and 6.12" ;;
    esac
}

kernel_download() {
    local suite release headers
    suite=$(kernel_suite "$1")
    apt_update
    release=$(apt-cache "${apt_options[@]}" depends "linux-headers-amd64/$suite" |
        sed -n 's/.*Depends: linux-headers-//p')
    [[ $release == "$1".* ]] || die "Debian's $suite has Linux '$release', not $1"
    say "Downloading Linux $release"
    mapfile -t headers < <(apt-cache "${apt_options[@]}" depends "linux-headers-$release" |
        sed -n 's/.*Depends: \(linux-\(headers\|kbuild\)-.*\)/\1/p')
    apt_unpack "$kernel_root" "linux-image-$release" "linux-headers-$release" "${headers[@]}"
    # The headers expect to be installed.
    sed -i "s|/usr/src/|$kernel_root/usr/src/|" "$kernel_root/usr/src/linux-headers-$release/Makefile"
    printf '%s\n' "$release" >"$kernel_root/release"
}

# kernel_use_fuzzing: kernel_make is to build for scripts/fuzz-setup's kernel.
kernel_use_fuzzing() {
    kernel_headers=$work/fuzz-linux
    kernel_release="$(<"$kernel_headers/include/config/kernel.release") (fuzzing)"
    kernel_options=(KCOV_INSTRUMENT=y UBSAN_SANITIZE=y KCFLAGS=-g)
}

# kernel_fetch SERIES: sets kernel_root, kernel_release and kernel_headers.
kernel_fetch() {
    kernel_root=$work/linux-$1
    step "linux-${1//\//}" "$kernel_root" kernel_download "$1"
    kernel_release=$(<"$kernel_root/release")
    kernel_headers=$kernel_root/usr/src/linux-headers-$kernel_release
}

# kernel_make FOLDER ARGS...: builds the modules that FOLDER's Kbuild names.
kernel_make() {
    local folder=$1
    shift
    make -s -j "$jobs" -C "$kernel_headers" "M=$folder" CC=gcc \
        CONFIG_DEBUG_INFO_BTF_MODULES= "${kernel_options[@]}" "$@" modules
}

# copy_drivers FOLDER: our drivers' sources, with the card's register header.
copy_drivers() {
    rsync -a --exclude='/example*' --exclude=/bindings "$top/guest/linux/" \
        "$top/hw/capture/capture-regs.h" "$1/"
}

drivers_digest() {
    digest "$top"/guest/linux/{Kbuild,*.h,*/*.[ch]} "$top/hw/capture/capture-regs.h"
}
