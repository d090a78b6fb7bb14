# Installs what the Python and JavaScript parts need. Source it from the project's root.

# need PACKAGE COMMAND...: installs a Debian package unless the command succeeds.
need() {
    local package=$1 root=
    shift
    "$@" >/dev/null 2>&1 && return
    [ "$(id -u)" = 0 ] || root=sudo
    echo "installing $package" >&2
    $root apt-get update -qq >&2 &&
        $root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$package" >&2
}

# python_with GROUP...: makes .venv, with these dependency groups of pyproject.toml.
python_with() {
    need python3-venv python3 -c 'import ensurepip'
    [ -x .venv/bin/pip ] || python3 -m venv .venv
    .venv/bin/pip install -q --disable-pip-version-check 'pip>=25.1'
    .venv/bin/pip install -q --disable-pip-version-check "${@/#/--group=}"
}
