# SPDX-License-Identifier: MIT
# Debian's kernels, unpacked and never installed, and building modules for
# them. Source this after common.sh and apt.sh. A guest is named by its series,
# such as 6.1, for the PC; and as 6.1-arm for the Arm boards.
# shellcheck shell=bash disable=SC2034,SC2154

default_series=6.1
kernel_options=()
mainline_driver=drivers/media/i2c/tvp7002
# The command puts the real folder in the place of this one.
sources_in_debug_info=/usr/src/vidadc/guest/linux
# An installed package has no checkout, and brings its kernels' headers here.
packed_headers=$top/headers

# kernel_suite GUEST: prints the part of Debian that has its kernel.
kernel_suite() {
    case ${1%-arm} in
    6.1) echo bookworm ;;
    6.12) echo bookworm-backports ;;
    *) die "no guest kernel '$1'; there are 6.1 and 6.12, and 6.1-arm and 6.12-arm" ;;
    esac
}

# use_processor_of GUEST: sets what differs between the PC and Arm.
use_processor_of() {
    if [[ $1 == *-arm ]]; then
        suffix=-arm flavour=armmp architecture=armhf triplet=arm-linux-gnueabihf
        package_groups=(linux linux-arm)
    else
        suffix='' flavour=amd64 architecture=amd64 triplet=x86_64-linux-gnu
        package_groups=(linux)
    fi
}

# kernel_apt GUEST ARCHITECTURE COMMAND...: runs it with the packages that have that kernel.
kernel_apt() (
    local suite
    suite=$(kernel_suite "$1")
    [[ $suite == bookworm && $2 == amd64 ]] || apt_use_architecture "$2" "${suite%bookworm}"
    apt_update
    "${@:3}"
)

# depends_on PACKAGE PATTERN: those of its dependencies that match.
depends_on() {
    apt-cache "${apt_options[@]}" depends "$1" | sed -n "s/.*Depends: \($2\)/\1/p"
}

unpack_kernel_source() {
    say "Downloading the source of Linux $1, for its scripts and its TVP7002 driver"
    kernel_apt "$1" amd64 apt_unpack "$kernel_source" "linux-source-$1/$(kernel_suite "$1")"
    tar -C "$kernel_source" --strip-components=1 -I 'xz -T0' \
        -xf "$kernel_source/usr/src/linux-source-$1.tar.xz" \
        "linux-source-$1"/{scripts,"$mainline_driver".c,"$mainline_driver"_reg.h}
    rm -r "${kernel_source:?}/usr"
}

# kernel_fetch_source SERIES: sets kernel_source to a folder with the parts that we use.
kernel_fetch_source() {
    kernel_source=$work/kernel-source-$1
    (
        flock 9
        step "kernel-source-$1" "$kernel_source/origins" unpack_kernel_source "$1"
    ) 9>"$kernel_source.lock"
}

# Debian's modpost knows only its own machine's layout of device tables, and so
# rejects every 32-bit MODULE_DEVICE_TABLE. This builds one for the guest.
build_modpost() {
    local tree=$kernel_root.source mod
    kernel_fetch_source "${1%-arm}"
    rm -rf "$tree"
    mkdir "$tree"
    cp -a "$kernel_source/scripts" "$tree/scripts"
    mod=$tree/scripts/mod
    ln -s "$kernel_root"/usr/src/linux-headers-*-common/include "$tree/include"
    (cd "$mod" && gcc -o mk_elfconfig mk_elfconfig.c && "$triplet-gcc" -c empty.c &&
        ./mk_elfconfig <empty.o >elfconfig.h)
    echo 'obj-m := devicetable-offsets.o' >"$mod/Kbuild"
    kernel_make_targets "$mod" devicetable-offsets.s
    sed -n 's/.*"->\([A-Za-z0-9_]*\) #\?\([0-9]*\) .*/#define \1 \2/p' \
        "$mod/devicetable-offsets.s" >"$mod/devicetable-offsets.h"
    rm "$mod"/{empty,mk_elfconfig,devicetable-offsets}.c
    gcc -O1 -I "$tree/scripts/include" -o "$kernel_headers/scripts/mod/modpost" "$mod"/*.c
    rm -rf "$tree"
}

# The headers expect to be installed in /usr.
locate_headers() {
    kernel_release=$(<"$kernel_root/release")
    kernel_headers=$kernel_root/usr/src/linux-headers-$kernel_release
    grep -qF " $kernel_root/usr/src/" "$kernel_headers/Makefile" ||
        sed -i "s| [^ ]*/usr/src/| $kernel_root/usr/src/|" "$kernel_headers/Makefile"
}

kernel_download() {
    local suite headers release guests=(kernel_apt "$1" "$architecture")
    suite=$(kernel_suite "$1")
    headers=$("${guests[@]}" depends_on "linux-headers-$flavour/$suite" 'linux-headers-.*')
    release=${headers#linux-headers-}
    [[ $release == "${1%-arm}".* ]] || die "Debian's $suite has Linux '$release', not $1"
    say "Downloading Linux $release"
    "${guests[@]}" apt_unpack "$kernel_root" "linux-image-$release" "$headers" \
        "$("${guests[@]}" depends_on "$headers" 'linux-headers-.*')"
    # The build tools run on the host.
    kernel_apt "$1" amd64 apt_unpack "$kernel_root.tools" \
        "$("${guests[@]}" depends_on "$headers" 'linux-kbuild-.*')"
    cat "$kernel_root/origins" >>"$kernel_root.tools/origins"
    cp -a "$kernel_root.tools/." "$kernel_root"
    rm -rf "$kernel_root.tools"
    printf '%s\n' "$release" >"$kernel_root/release"
    locate_headers
    [[ -z $suffix ]] || build_modpost "$1"
}

unpack_headers() {
    [[ -f $packed_headers/$1.tar.zst ]] || die "this package has no guest for Linux $1"
    rm -rf "$kernel_root"
    mkdir "$kernel_root"
    tar -C "$kernel_root" -xf "$packed_headers/$1.tar.zst"
}

# kernel_fetch GUEST: sets kernel_root, kernel_release and kernel_headers.
kernel_fetch() {
    use_processor_of "$1"
    kernel_root=$work/linux-$1
    if [[ -d $packed_headers ]]; then
        step "linux-$1" "$(digest "$packed_headers"/*)" unpack_headers "$1"
    else
        step "linux-$1" "$kernel_root/origins" kernel_download "$1"
    fi
    locate_headers
}

# kernel_use_fuzzing: kernel_make is to build for scripts/fuzz-setup's kernel.
kernel_use_fuzzing() {
    use_processor_of "$default_series"
    kernel_headers=$work/fuzz-linux
    kernel_release="$(<"$kernel_headers/include/config/kernel.release") (fuzzing)"
    kernel_options=(
        UBSAN_SANITIZE=y
        # KCOV's instrumentation, whose hooks are in guest/linux/fuzz-runtime
        CONFIG_KCOV=y KCOV_INSTRUMENT=y 'CFLAGS_KCOV=-fsanitize-coverage=trace-pc,trace-cmp'
        "KBUILD_EXTRA_SYMBOLS=$work/fuzz-runtime/Module.symvers"
        # KASAN makes a call for each access, and that is where the runtime preempts.
        call_threshold=0
        "LDFLAGS_MODULE=$(printf -- '--wrap=__asan_%s_noabort ' {load,store}{1,2,4,8})"
        # Code stays in .text and most functions whole, for the list of what never ran.
        "KCFLAGS=-g $(printf -- '-fno-%s ' reorder-{functions,blocks-and-partition} \
            inline-functions-called-once)"
    )
}

kernel_make_targets() {
    make -s -j "$jobs" -C "$kernel_headers" "M=$1" "CROSS_COMPILE=$triplet-" "CC=$triplet-gcc" \
        CONFIG_DEBUG_INFO_BTF_MODULES= "${kernel_options[@]}" "${@:2}"
}

# kernel_make FOLDER ARGS...: builds the modules that FOLDER's Kbuild names.
kernel_make() {
    kernel_make_targets "$@" modules
}

# build_mainline_driver SERIES FOLDER: Linux's own tvp7002.ko, which Debian does not build.
build_mainline_driver() {
    kernel_fetch_source "$1"
    mkdir -p "$2"
    rsync -a "$kernel_source/$mainline_driver"{.c,_reg.h} "$2/"
    echo "obj-m := ${mainline_driver##*/}.o" >"$2/Kbuild"
    # With a relative path, reports would pass over its lines as the kernel's own.
    kernel_make "$2" "KCPPFLAGS=-fdebug-prefix-map=$2=/usr/src/linux/${mainline_driver%/*}"
}

# copy_drivers FOLDER: our drivers' sources, with the card's register header.
copy_drivers() {
    rsync -a --exclude='/example*' --exclude=/{bindings,fuzz-runtime} "$top/guest/linux/" \
        "$top/hw/capture/capture-regs.h" "$1/"
}

drivers_digest() {
    digest "$top"/guest/linux/{Kbuild,*.h,*/*.[ch]} "$top/hw/capture/capture-regs.h"
}
