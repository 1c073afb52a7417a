# SPDX-License-Identifier: MIT
# Downloads from Debian's archive through an apt state of our own, which leaves
# the host's sources and packages alone. apt checks every file against the
# archive's signed index. Source this after common.sh.
# shellcheck shell=bash disable=SC2154

apt_dir=$work/apt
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
    [[ -n $mirror ]] || die "found no Debian mirror: run 'apt-get update'," \
        "or set VIDADC_DEBIAN_MIRROR to one"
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
        -o "APT::Sandbox::User=$(id -un)"
        -o Acquire::Languages=none -o Acquire::Retries=3
    )
}

# Fetches the indexes. The archive drops old revisions, so they last an hour.
apt_update() {
    local mirror signed="[signed-by=$apt_keyring]"
    apt_set_options
    if [[ -n $(find "$apt_dir/updated" -mmin -60 2>/dev/null) ]]; then
        return
    fi
    command -v apt-get >/dev/null || die "downloading from Debian needs apt-get"
    mirror=$(apt_mirror)
    mkdir -p "$apt_dir"/{empty,lists/partial,cache/archives/partial}
    : >"$apt_dir/status"
    printf '%s\n' "deb $signed $mirror bookworm main" \
        "deb $signed $mirror bookworm-backports main" \
        "deb-src $signed $mirror trixie main" >"$apt_dir/sources.list"
    say "Reading Debian's package indexes"
    logged apt-update apt-get "${apt_options[@]}" update --error-on=any
    touch "$apt_dir/updated"
}

# apt_unpack FOLDER PACKAGE...: unpacks packages into a new FOLDER.
apt_unpack() {
    local folder=$1 deb
    shift
    apt_update
    rm -rf "$folder" "$folder.debs"
    mkdir -p "$folder" "$folder.debs"
    (cd "$folder.debs" && logged apt-download apt-get "${apt_options[@]}" download "$@")
    for deb in "$folder.debs"/*.deb; do
        dpkg-deb -x "$deb" "$folder"
    done
    rm -rf "$folder.debs"
}
