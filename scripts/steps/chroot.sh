# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# Bare Debian systems, for the scripts that try what a newcomer gets. Source common.sh first.
# shellcheck source=scripts/steps/apt.sh
. "$top/scripts/steps/apt.sh"

home=/home/newcomer
# Written last, so that nothing but a finished chroot of ours is ever entered.
chroot_mark=etc/vidadc-check-debian

# make_chroot SUITE ROOT [PACKAGE...]: with the ordinary user "newcomer"
make_chroot() {
    local suite=$1 root=$2 mirror
    ((EUID == 0)) || die "needs root, for the chroot"
    [[ ! -e $root ]] || die "$root exists, and is no finished chroot of $suite; delete it"
    "$top/scripts/steps/packages" tools chroot
    mirror=$(apt_mirror)
    say "Making a bare Debian $suite in $root"
    logged mmdebstrap mmdebstrap --variant=minbase --include="${*:3}" "$suite" "$root" "$mirror"
    cp /etc/hosts "$root/etc/"
    chroot "$root" useradd --create-home newcomer
    echo "$suite" >"$root/$chroot_mark"
}

# in_chroot [--net] ROOT USER SCRIPT [ARG...]: in namespaces of its own, so no mount or process
# outlives it. With --net it has its own network too, which is none.
in_chroot() {
    local more=()
    [[ $1 != --net ]] || { more=("$1") && shift; }
    # shellcheck disable=SC2016 # for the inner shell
    unshare "${more[@]}" --mount --pid --fork --kill-child sh -ec '
        mount --rbind "$0" "$0"
        mount -t proc proc "$0/proc"
        mount --rbind /dev "$0/dev"
        user=$1
        shift
        exec chroot --userspec="$user" "$0" "$@"' "$1" "$2" \
        env -i -C $home HOME=$home LANG=C.UTF-8 PATH=/usr/bin:/bin:/usr/sbin:/sbin bash -ec "$3" bash "${@:4}"
}
