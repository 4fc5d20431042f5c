#!/usr/bin/env bash
# Run pytest with other versions than the locked ones: `versions.sh oldest|newest PYTEST_ARGUMENTS`.
#   oldest  each dependency at its lower bound in pyproject.toml
#   newest  the newest dependencies, and the newest Python of conda-forge that they install on
# The environments are kept between runs, in THINSHIP_ENVIRONMENTS.
set -euo pipefail
cd "$(dirname "$0")/.."

which=$1
shift
home=${THINSHIP_ENVIRONMENTS:-${XDG_CACHE_HOME:-$HOME/.cache}/thinship-environments}/$which
uv=${UV:-.venv/bin/uv}
python=$home/venv/bin/python
extras=(--extra cad --extra loggers --extra maps --extra xarray)

# Installs into a new environment of the interpreter $1, with the resolution $2.
install() {
    "$uv" venv --quiet --allow-existing --python "$1" "$home/venv" &&
        "$uv" pip compile --quiet --python "$python" --upgrade --resolution "$2" \
            --only-binary llvmlite,numba,numpy,scipy,pandas,h5py,netcdf4,pyarrow pyproject.toml "${extras[@]}" \
            --output-file "$home/requirements.txt" &&
        "$uv" pip install --quiet --python "$python" --exact \
            --requirements "$home/requirements.txt" --group test --editable .
}

install_newest() {
    [ -d "$home/python" ] ||
        micromamba create --quiet --yes --prefix "$home/python" --channel conda-forge "$1"
    install "$home/python/bin/python" highest
}

if [ "$which" = oldest ]; then
    install "${PYTHON:-python3}" lowest-direct
elif ! command -v micromamba >/dev/null; then
    install ">=3.14" highest # which uv finds, or downloads
elif ! install_newest python; then
    # For some months after a release of Python, the compiled libraries have no wheels for it.
    too_new=$("$home/python/bin/python" -c 'import sys; print(*sys.version_info[:2], sep=".")')
    echo "The dependencies do not install on Python $too_new, so the one before is tested."
    rm -r "$home"
    install_newest "python<$too_new"
fi

echo "$("$python" --version):" $(grep -E '^(numpy|scipy|numba|pandas|matplotlib)==' "$home/requirements.txt")
# Kernels compiled by another Numba would displace those of .venv.
NUMBA_CACHE_DIR=$home/kernels exec "$python" -m pytest -p no:cacheprovider "$@"
