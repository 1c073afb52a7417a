# SPDX-License-Identifier: MIT
# Downloads from Debian's archive through an apt state of our own, which leaves
# the host's sources and packages alone. apt checks every file against the
# archive's signed index. Source this after common.sh.
# shellcheck shell=bash disable=SC2154

apt_dir=$work/apt
apt_sources=("deb bookworm" "deb bookworm-backports" "deb-src trixie")
apt_architecture=()
apt_keyring=/usr/share/keyrings/debian-archive-keyring.gpg

# The mirror that this machine already uses, or the user's choice.
apt_mirror() {
    local mirror=${VIDADC_DEBIAN_MIRROR:-} codename
    if [[ -z $mirror ]]; then
        codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
        # shellcheck disable=SC2016 # apt expands $(REPO_URI)
        mirror=$(apt-get indextargets --format '$(REPO_URI)' \
            'Origin: Debian' "Codename: $codename" | sed -n 1p)
    fi
    [[ -n $mirror ]] || die "found no Debian mirror for QEMU and the guest: set" \
        "VIDADC_DEBIAN_MIRROR to one, or on Debian run 'apt-get update'"
    printf '%s\n' "$mirror"
}

# apt_set_options: sets apt_options, for apt-get and apt-cache.
apt_set_options() {
    apt_options=(
        -o "Dir::Etc::sourcelist=$apt_dir/sources.list"
        -o "Dir::Etc::sourceparts=$apt_dir/empty"
        -o "Dir::Etc::preferencesparts=$apt_dir/empty"
        -o "Dir::State::lists=$apt_dir/lists"
        -o "Dir::State::status=$apt_dir/status"
        -o "Dir::Cache=$apt_dir/cache"
        -o Dir::Cache::pkgcache=pkgcache.bin -o Dir::Cache::srcpkgcache=srcpkgcache.bin
        -o "APT::Sandbox::User=$(id -un)"
        -o Acquire::Languages=none -o Acquire::Retries=3 "${apt_architecture[@]}"
    )
}

apt_fetch_indexes() {
    local mirror source
    command -v apt-get >/dev/null || die "downloading from Debian needs apt-get"
    mirror=$(apt_mirror)
    mkdir -p "$apt_dir"/{empty,lists/partial,cache/archives/partial}
    : >"$apt_dir/status"
    for source in "${apt_sources[@]}"; do
        printf '%s\n' "${source% *} [signed-by=$apt_keyring] $mirror ${source#* } main"
    done >"$apt_dir/sources.list"
    say "Reading Debian's package indexes"
    logged apt-update apt-get "${apt_options[@]}" update --error-on=any
    touch "$apt_dir/updated"
}

# Fetches the indexes. The archive drops old revisions, so they last an hour.
apt_update() {
    apt_set_options
    (
        flock 9
        [[ -n $(find "$apt_dir/updated" -mmin -60 2>/dev/null) ]] || apt_fetch_indexes
    ) 9>"$apt_dir.lock"
}

# apt_unpack FOLDER PACKAGE...: unpacks packages into a new FOLDER.
apt_unpack() {
    local folder=$1 deb
    shift
    apt_update
    rm -rf "$folder" "$folder.debs"
    mkdir -p "$folder" "$folder.debs"
    (cd "$folder.debs" &&
        logged "download-${folder##*/}" apt-get "${apt_options[@]}" download "$@")
    for deb in "$folder.debs"/*.deb; do
        dpkg-deb -x "$deb" "$folder"
    done
    rm -rf "$folder.debs"
}

# use_python_packages NAME PACKAGE...: unpacks them for this script and what it runs.
use_python_packages() {
    step "$1" "${*:2}" apt_unpack "$work/$1" "${@:2}"
    export PATH=$work/$1/usr/bin:$PATH
    export PYTHONPATH=$work/$1/usr/lib/python3/dist-packages${PYTHONPATH:+:$PYTHONPATH}
}

# From here on, reads Debian 13's backports. Few need them, so their indexes lie apart.
apt_use_backports() {
    apt_dir=$work/apt-backports
    apt_sources=("deb trixie" "deb trixie-backports" "deb-src trixie-backports")
}

# apt_use_architecture NAME: from here on, reads Debian 12's packages for that one.
apt_use_architecture() {
    apt_dir=$work/apt-$1
    apt_sources=("deb bookworm" "deb bookworm-backports")
    apt_architecture=(-o "APT::Architecture=$1" -o "APT::Architectures=$1")
}
