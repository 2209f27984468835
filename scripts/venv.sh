# Functions that install pinned libraries. scripts/demo, scripts/test and scripts/test-python source this file.
# They set $root to the checkout first. $constraints is the file of pinned versions, relative to the checkout.
constraints=scripts/constraints/current.txt

# pinned COMMAND...: run a command in the checkout, so that every pip in it, and pip's builds, take the pinned versions.
pinned() {
    (cd "$root" && PIP_CONSTRAINT=$constraints PIP_BUILD_CONSTRAINT=$constraints "$@")
}

# make_venv DIR PIP_ARGUMENTS...: make DIR and install into it, unless nothing has changed since the last time.
# $PYTHON chooses the interpreter of a new DIR. A DIR that exists is kept, because it may be the user's.
make_venv() {
    dir=$1
    shift
    python=${PYTHON:-python3}
    wanted=$({ echo "$*" && cat "$root/setup.py" "$root/scripts/requirements.txt" "$root/$constraints"; } | cksum)
    if [ "$(cat "$dir/installed" 2>/dev/null)" = "$wanted" ] && [ -x "$dir/bin/python" ]; then
        return
    fi
    "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null || {
        echo "$0: this needs Python 3.10 or newer; install it, or name one with PYTHON=" >&2
        exit 2
    }
    echo "Installing into $dir" >&2
    [ -x "$dir/bin/pip" ] || "$python" -m venv "$dir" >&2 || {
        echo "$0: Python cannot make a virtual environment; on Debian or Ubuntu, install python3-venv" >&2
        exit 2
    }
    touch "$dir/COLCON_IGNORE"
    pinned "$dir/bin/python" -m pip install --quiet --disable-pip-version-check "$@" >&2
    echo "$wanted" >"$dir/installed"
}
