# Shared by the scripts that set a machine up for themselves. Source it from the root.
# shellcheck shell=bash

cache=${XDG_CACHE_HOME:-$HOME/.cache}/lcdbus
mkdir -p "$cache"

version() { sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml; }

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This needs what Debian calls $*. Install that, and run this again." >&2
        exit 1
    fi
    echo "Installing what is missing: $*" >&2
    if [ "$(id -u)" != 0 ] && ! command -v sudo >/dev/null; then
        echo "There is no sudo here. As root, run: apt-get install $*" >&2
        exit 1
    fi

    as_root apt-get -qq update
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends "$@" >/dev/null
}

# Installs those of the packages that are missing.
need() {
    local package missing=()
    for package; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} = 0 ] || install_packages "${missing[@]}"
}

# Installs the package of each program that is missing. It suits any distribution that has them all.
# Usage: need_programs PROGRAM=PACKAGE...
need_programs() {
    local pair missing=()
    for pair; do
        command -v "${pair%=*}" >/dev/null || missing+=("${pair#*=}")
    done
    [ ${#missing[@]} = 0 ] || install_packages "${missing[@]}"
}
