# Sourced by scripts/demo and scripts/test.

# make_venv DIR PIP_ARGUMENTS...: make DIR and install into it, unless nothing has changed since the last time.
# $root is the checkout. $PYTHON chooses the interpreter of a new DIR; one that exists is kept, for it may be the user's.
make_venv() {
    dir=$1
    shift
    python=${PYTHON:-python3}
    wanted=$({ echo "$*" && cat "$root/setup.py" "$root/scripts/requirements.txt"; } | cksum)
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
    "$dir/bin/python" -m pip install --quiet --disable-pip-version-check "$@" >&2
    echo "$wanted" >"$dir/installed"
}
