#!/usr/bin/env bash
# Install thinship away from the checkout, from a wheel and from a git URL, and use it there.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH DISPLAY

"$checkout/.venv/bin/python" -m venv env
PATH=$scratch/env/bin:$PATH
# The pinned versions, but only of what the wheel itself asks for.
grep -E '^[a-z0-9]' "$checkout/requirements/base.txt" | sed 's/ *\\$//' >pins.txt
"$checkout/.venv/bin/python" -m pip wheel --quiet --no-deps --no-build-isolation "$checkout"
pip install --quiet --constraint pins.txt thinship-*.whl

package=$(python -c 'import thinship; print(thinship.__path__[0])')
listing() { find "$package" -type f | sort; }
before=$(listing)
chmod -R a-w "$package"
export XDG_CACHE_HOME=$scratch/cache

thinship init "my work"
cd "my work"
test -s docs/index.md -a -s docs/reference/config.md -a -s docs/guides/paper.md
thinship hull examples/launch.csv --plot launch.png
thinship resistance examples/launch.csv --speed 4 5 --json
snakemake reproduce-all --quiet all
test -s results/figures/fig13_signals.pdf
snakemake --report report.html --quiet all
grep --quiet fig13_signals.png report.html
if grep --recursive --files-with-matches "$scratch" Snakefile profiles results/.receipts; then
    echo "these files name a path of this machine" >&2; exit 1
fi
[ "$(listing)" = "$before" ] || { echo "something was written into the install" >&2; exit 1; }

chmod -R u+w "$package"
pip uninstall --quiet --yes thinship
url=$(python -c 'import pathlib, sys; print(pathlib.Path(sys.argv[1]).as_uri())' "$checkout")
pip install --quiet --constraint ../pins.txt "git+$url"
# The folder follows the new install, whose code is the same and whose files are newer.
git -C "$checkout" diff --quiet HEAD && snakemake --dry-run | grep "Nothing to be done"
thinship init ../from-git
cd ../from-git
snakemake results/figures/fig02_hulls.png --quiet all
echo "The wheel and the git URL both work."
