# SPDX-License-Identifier: MIT
# Downloads from Debian's archive through an apt state of our own, which leaves
# the host's sources and packages alone. apt checks every file against the
# archive's signed index. Source this after common.sh.
# shellcheck shell=bash disable=SC2154

apt_dir=$work/apt
apt_sources=("deb bookworm" "deb-src trixie")
apt_architecture=()
apt_keyring=/usr/share/keyrings/debian-archive-keyring.gpg
# A package, and the name and version of its source
# shellcheck disable=SC2016 # dpkg expands them
origin_format='${Package} ${source:Package} ${source:Version}\n'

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
    echo "$EPOCHSECONDS ${apt_sources[*]}" >"$apt_dir/updated"
}

# Fetches the indexes. The archive drops old revisions, so they last an hour. That goes
# by the stamp's text, since a restored cache may give every file a new time.
apt_update() {
    local fetched_at=0 sources=
    apt_set_options
    (
        flock 9
        [[ ! -s $apt_dir/updated ]] || read -r fetched_at sources <"$apt_dir/updated"
        if ((EPOCHSECONDS - fetched_at >= 3600)) || [[ $sources != "${apt_sources[*]}" ]]; then
            apt_fetch_indexes
        fi
    ) 9>"$apt_dir.lock"
}

# apt_unpack FOLDER PACKAGE...: unpacks packages into a new FOLDER, and lists them in FOLDER/origins.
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
        dpkg-deb --show --showformat="$origin_format" "$deb" >>"$folder/origins"
    done
    rm -rf "$folder.debs"
}

# use_python_packages NAME PACKAGE...: unpacks them for this script and what it runs.
use_python_packages() {
    step "$1" "${*:2}" apt_unpack "$work/$1" "${@:2}"
    export PATH=$work/$1/usr/bin:$PATH
    export PYTHONPATH=$work/$1/usr/lib/python3/dist-packages${PYTHONPATH:+:$PYTHONPATH}
}

# apt_use NAME SOURCE...: from here on, reads these. Each set of indexes lies apart, so
# that a part of the archive that is gone fails only those who need it.
apt_use() {
    apt_dir=$work/apt-$1
    apt_sources=("${@:2}")
}

apt_use_backports() {
    apt_use backports "deb trixie" "deb trixie-backports" "deb-src trixie-backports"
}

# apt_use_architecture NAME [SUITE]: from here on, reads Debian 12's packages for that
# processor, and those of a further SUITE.
apt_use_architecture() {
    apt_use "$1${2:+-$2}" "deb bookworm" ${2:+"deb $2"}
    apt_architecture=(-o "APT::Architecture=$1" -o "APT::Architectures=$1")
}
