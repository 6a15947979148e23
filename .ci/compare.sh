#!/usr/bin/env bash
# After `make book`: build the revision $BASE too, and compare the two sites.
# A number that moves is news and not a failure, so only a comparison that cannot be made fails.
set -euo pipefail
base=_build/base
report=_build/comparison.md
revision=$(git rev-parse --verify --end-of-options "${BASE:-main}^{commit}")

rm -f "$report" _build/comparison.html
[ -d "$base/.git" ] || git init --quiet "$base"
git -C "$base" fetch --quiet "$PWD" "$revision"
git -C "$base" checkout --quiet --force --detach "$revision"

# With our kernels and experiments, the base runs only what the change has reached.
if [ ! -d "$base/_build/sislib-cache" ] && [ -d _build/sislib-cache ]; then
  mkdir -p "$base/_build"
  cp -R _build/sislib-cache "$base/_build"
  find sislib -name '*.nb[ic]' | tar -cf - -T - | tar -xf - -C "$base"
fi

if ! make -C "$base" book PROFILE="${PROFILE:-quick}"; then
  echo "The base, $revision, does not build, so there is nothing to compare with." | tee "$report"
  exit 0
fi
status=0
"${SISLIB:-.venv/bin/sislib}" compare "$base/_build/html" _build/html >"$report" || status=$?
cat "$report"
[ "$status" -le 1 ] && [ -s "$report" ]
