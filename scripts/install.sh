# Shared by scripts/run and scripts/test, which source it from the checkout's root.

# The one that $PYTHON names, if it will do.
find_python() {
    local candidate
    for candidate in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "Python 3.11 or later is needed." >&2
    return 1
}

has_library() {
    "$PYTHON" -c 'import ctypes.util, sys; sys.exit(not ctypes.util.find_library(sys.argv[1]))' "$1"
}

# Installs Debian packages where we have the right to; otherwise prints the line that does, and fails.
install_system_packages() {
    [ $# -gt 0 ] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "Install your system's equivalent of these Debian packages: $*" >&2
        return 1
    fi
    local as_root=()
    if [ "$(id -u)" != 0 ]; then
        if ! sudo -n true 2>/dev/null; then
            echo "System packages are missing. Run: sudo apt-get install $*" >&2
            return 1
        fi
        as_root=(sudo -n)
    fi
    echo "Installing $*" >&2
    ${as_root[@]+"${as_root[@]}"} apt-get update -qq >&2
    ${as_root[@]+"${as_root[@]}"} env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

install_pdf_libraries() {
    has_library pangoft2-1.0 || install_system_packages libpango-1.0-0 libpangoft2-1.0-0
    has_library harfbuzz-subset || install_system_packages libharfbuzz-subset0 ||
        echo "Going on without it: PDFs will be slower." >&2
    install_fonts || echo "Going on without them: symbols and other scripts may print as boxes." >&2
}

# For what the packaged Roboto lacks. The Dockerfile names the same ones. macOS has fonts of its own.
install_fonts() {
    command -v dpkg >/dev/null || return 0
    local fonts=(fonts-noto-core fonts-symbola fonts-wqy-microhei)
    dpkg --status "${fonts[@]}" >/dev/null 2>&1 || install_system_packages "${fonts[@]}"
}

# Installs the project into .venv, again only when its dependencies have changed.
# $1 is "." or ".[test]"; further arguments go to pip.
install_project() {
    "$PYTHON" -c 'import ensurepip' 2>/dev/null || install_system_packages python3-venv
    [ -x .venv/bin/pip ] || "$PYTHON" -m venv .venv
    local stamp
    stamp=".venv/installed-$({ echo "$1 $PWD"; cat pyproject.toml constraints.txt; } | cksum | cut -d' ' -f1)"
    if [ ! -e "$stamp" ]; then
        echo "Installing Python packages into .venv" >&2
        .venv/bin/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable "$@"
        touch "$stamp"
    fi
}

PYTHON=$(find_python)
