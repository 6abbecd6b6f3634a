# Sourced by the other scripts: installs what is missing, and says so first.
# Afterwards $root is the checkout and $python runs its code.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
venv=$root/.venv
python=$venv/bin/python
export PYTHONPATH=$root/pybridge${PYTHONPATH:+:$PYTHONPATH}

say() {
    echo "horngram: $*" >&2
}

fail() {
    say "$@"
    exit 2
}

# install_packages WHAT "APT PACKAGES" "HOMEBREW PACKAGES"
install_packages() {
    if command -v apt-get >/dev/null; then
        local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
        [ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
        say "installing $1 with: apt-get install $2"
        # A broken third-party source fails the update, but need not fail the install.
        "${apt[@]}" update >&2 </dev/null || true
        "${apt[@]}" install -y --no-install-recommends $2 >&2 </dev/null
    elif command -v brew >/dev/null; then
        say "installing $1 with: brew install $3"
        brew install $3 >&2 </dev/null
    else
        return 1
    fi
}

suitable_python() {
    local name
    for name in python3 python3.13 python3.12 python3.11; do
        if "$name" -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    return 1
}

install_python() {
    suitable_python >/dev/null || install_packages Python "python3 python3-venv" python || true
}

# Where this fails, Horngram itself says how to install it.
install_prolog() {
    command -v swipl >/dev/null || install_packages SWI-Prolog swi-prolog-nox swi-prolog || true
}

create_venv() {
    install_python
    local base
    base=$(suitable_python) || fail "Python 3.11 or later is needed, with its venv module"
    say "creating a virtual environment in .venv"
    "$base" -m venv --clear "$venv" >&2 || fail "could not create $venv"
}

# A stamp is a copy of pyproject.toml, so that a change of dependencies is noticed.
is_installed() {
    [ -x "$python" ] && [ -f "$venv/$1.stamp" ] &&
        [ "$(<"$root/pyproject.toml")" = "$(<"$venv/$1.stamp")" ]
}

# set_up run|dev
set_up() {
    install_prolog
    if is_installed dev || is_installed "$1"; then
        return
    fi
    (
        # Two first runs at once must not build one environment together.
        if command -v flock >/dev/null; then
            exec 9<"$root/scripts/setup.sh" && flock 9
        fi
        is_installed "$1" && exit
        "$python" -m pip --version >/dev/null 2>&1 || create_venv
        say "installing Python packages into .venv"
        local target=$root
        [ "$1" = run ] || target="$root[$1]"
        "$python" -m pip install --quiet --quiet --disable-pip-version-check --editable "$target" \
            >&2 </dev/null || fail "pip could not install the Python packages"
        # An editable install compiles nothing, and Python may be told not to keep bytecode.
        "$python" -m compileall -qq "$root/pybridge" || true
        cp "$root/pyproject.toml" "$venv/$1.stamp"
    )
}
