# SPDX-License-Identifier: MIT
# Shared by the scripts: folders, messages and resumable steps.
# shellcheck shell=bash disable=SC2034

set -euo pipefail

top=$(cd -P "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$(realpath -ms -- "${VIDADC_BUILD:-$top/build}")
jobs=$(nproc)
# .ci/run asks for this. A user's newer compiler must not stop the build.
werror=${VIDADC_WERROR:+-Werror}

# QEMU's and the kernel's build systems refuse paths with spaces, colons and
# the like, so from such a checkout they work in the user's cache instead.
if [[ $top$build == *[^A-Za-z0-9_./+-]* ]]; then
    work=${XDG_CACHE_HOME:-$HOME/.cache}/vidadc/$(sha256sum <<<"$top${VIDADC_BUILD:+$build}" | cut -c1-12)
else
    work=$build/work
fi
# What is configured holds for one place and one release, which a restored folder may have left.
surroundings="$top $work $(sed -n 's/^\(ID\|VERSION_ID\)=//p' /etc/os-release 2>/dev/null | xargs)"
mkdir -p "$build/bin" "$build/logs" "$work/stamps"

say() {
    printf '==> %s\n' "$*" >&2
}

die() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 1
}

# tracked PATTERN...: the project's files, new ones included, one a line.
tracked() {
    git ls-files --cached --others --exclude-standard -- "$@" | while IFS= read -r file; do
        [[ ! -f $file ]] || printf '%s\n' "$file"
    done
}

# digest FILE...: one hash over the files' contents.
digest() {
    cat -- "$@" | sha256sum | cut -d' ' -f1
}

# step NAME KEY COMMAND...: runs COMMAND unless it has finished for this KEY.
# The stamp is written last, so an interrupted step runs again.
step() {
    local stamp=$work/stamps/$1 key=$2
    shift 2
    if [[ -f $stamp && $(<"$stamp") == "$key" ]]; then
        return
    fi
    rm -f "$stamp"
    "$@"
    printf '%s\n' "$key" >"$stamp"
}

# logged NAME COMMAND...: keeps COMMAND's output in a log, shown if it fails.
logged() {
    local log=$build/logs/$1.log
    shift
    if ! "$@" >"$log" 2>&1; then
        tail -n 40 "$log" >&2
        die "$1 failed; its whole output is in $log"
    fi
}

# together A B: runs both functions at once. As a pipeline, and unlike
# background jobs, both get a Ctrl-C, and the failure of either counts.
together() {
    # shellcheck disable=SC2259,SC2260
    "$1" >&2 | "$2" </dev/null
}

# Prints a PPM file that fills the default mode.
random_picture() {
    printf 'P6\n1024 768\n255\n'
    head -c $((1024 * 768 * 3)) /dev/urandom
}

# One set-up at a time, until this script ends.
lock_setup() {
    exec {lock}>"$build/setup.lock"
    flock -n "$lock" || { say "Waiting for another set-up to finish" && flock "$lock"; }
}

# meson_folder NAME OPTION...: configures build/NAME, afresh if the options are new.
meson_folder() {
    set -- "$@" ${werror:+--werror}
    [[ -f $build/$1/build.ninja ]] || rm -f "$work/stamps/$1-configure"
    step "$1-configure" "$surroundings $*" meson_afresh "$@"
}

meson_afresh() {
    rm -rf "${build:?}/$1"
    logged "$1-configure" meson setup "$build/$1" "$top" "${@:2}"
}

# run_ninja ARGS...: ninja's own progress line on a terminal; in a log, one
# line in a hundred, and everything that is not progress.
run_ninja() {
    if [[ -t 2 ]]; then
        ninja -j "$jobs" "$@" >&2
    else
        ninja -j "$jobs" "$@" | while IFS= read -r line; do
            case $line in
            \[*00/*\]*) printf '    %s]\n' "${line%%]*}" ;;
            \[*/*\]* | "ninja: Entering"* | "ninja: no work"*) ;;
            *) printf '%s\n' "$line" ;;
            esac
        done >&2
    fi
}
