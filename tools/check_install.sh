#!/usr/bin/env bash
# Install evokelet into a new environment outside the checkout, and use it without activating it.
#
#   tools/check_install.sh wheel|git [papers]
#
# PYTHON chooses the interpreter. With `papers`, the whole default run is made too.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
bin=$scratch/env/bin
unset PYTHONPATH

"${PYTHON:-python3}" -m venv "$scratch/env"
if [ "${1:-wheel}" = git ]; then
  package="git+file://$root"
else
  "$root/.venv/bin/python" -m build --no-isolation --wheel --outdir "$scratch" "$root" >/dev/null
  package=$(echo "$scratch"/evokelet-*.whl)
fi
"$bin/pip" install --quiet --constraint "$root/requirements.lock" "$package"
installed=$(echo "$scratch"/env/lib/python*/site-packages/evokelet)
listing() { find "$installed" -type f -exec cksum {} + | sort; }
listing >"$scratch/before"
export XDG_CACHE_HOME=$scratch/cache

mkdir "$scratch/lab" "$scratch/papers"
cd "$scratch/lab"
"$bin/python" "$root/tests/lab.py" recordings
"$bin/evokelet" init . recordings/*.edf
"$bin/evokelet" run --cores 2 --quiet all
test -s results/index.html
grep -q P100 results/*/tables/peaks.tsv

cd "$scratch/papers"
if [ "${2:-}" = papers ]; then
  "$bin/evokelet" run --cores 8 --quiet all
  "$bin/python" "$root/tools/reference.py" compare results "$root/results/reference/papers"
else
  "$bin/evokelet" run --dry-run >plan
  grep -q results/formation/report.html plan
fi

listing | diff "$scratch/before" -
echo "Installed from ${1:-wheel} on $("$bin/python" --version): it runs, and the package is unchanged."
