# Sourced by the other scripts, from the root of the checkout.

# prepare [EXTRAS]: makes .venv with qualcheck in it, puts it on PATH, and sees to the libraries for PDF.
prepare() {
    local target=".${1:+[$1]}" stamp=".venv/installed${1:+-$1}"
    if [ ! -x .venv/bin/pip ]; then
        python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' ||
            stop "qualcheck needs Python 3.11 or newer as 'python3'."
        python3 -m venv .venv || { apt_install python3-venv && python3 -m venv .venv; } ||
            stop "Python cannot make a virtual environment. On Debian and Ubuntu: sudo apt-get install python3-venv"
    fi
    export PATH="$PWD/.venv/bin:$PATH"
    if ! cmp -s pyproject.toml "$stamp"; then
        echo "Installing qualcheck into .venv ..."
        pip install --quiet --disable-pip-version-check --editable "$target"
        cp pyproject.toml "$stamp"
    fi
    has_pdf_libraries || apt_install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core || true
    python -c 'import weasyprint' >/dev/null 2>&1 || stop "PDF needs pango and harfbuzz. Install them, then run this again:
  Debian, Ubuntu  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora          sudo dnf install pango
  macOS           brew install pango"
}

has_pdf_libraries() {
    python -c 'import ctypes.util, sys, weasyprint; sys.exit(not ctypes.util.find_library("harfbuzz-subset"))' \
        >/dev/null 2>&1
}

# Only as root: these scripts never ask for a password.
apt_install() {
    [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null || return 1
    echo "Installing $* ..."
    apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

stop() {
    echo "$1" >&2
    exit 2
}
