#!/usr/bin/env bash
# Installs dist/ as it stands from `npm pack`, and the last commit from its git URL, outside the checkout.
# Every starter must build the same from both, and on each oldest Node that `engines` names, and on the newest.
# Both installs are tried again with npm 12, which refuses git URLs and install scripts by default.
set -euo pipefail
cd "$(dirname "$0")/.."

checkout=$PWD
versions="$(node -p 'require("./package.json").engines.node.match(/\d+\.\d+\.\d+/g).join(" ")') latest"
binaries=node-$(node -p 'process.platform + "-" + process.arch')
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Makes a project of that name, and installs the other arguments into it.
project() {
  mkdir "$work/$1"
  echo '{}' >"$work/$1/package.json"
  echo 'allow-git=root' >"$work/$1/.npmrc"
  (cd "$work/$1" && npm install --loglevel error --no-audit --no-fund "${@:2}")
}

# Makes and builds a site from each starter, with that Node and that project's webby, into the folder $work/$3.
build_starters() {
  local webby=$work/$2/node_modules/webby
  for starter in "$webby"/starters/*/; do
    starter=$(basename "$starter")
    rm -rf "$work/site"
    "$1" "$webby/dist/cli.cjs" new "$work/site" --starter "$starter" >/dev/null 2>"$work/said" || { cat "$work/said"; exit 1; }
    "$1" "$webby/dist/cli.cjs" build "$work/site" --quiet --out "$work/$3/$starter"
  done
}

npm pack --silent --ignore-scripts --pack-destination "$work" >/dev/null
project packed "$work"/webby-*.tgz
size=$(du -sm "$work/packed/node_modules" | cut -f1)
echo "the install takes $size MB, and may take 100"
[ "$size" -le 100 ]
build_starters node packed expected

# These tests run the command, and between them they load every library.
WEBBY_TEST_CLI=$work/packed/node_modules/webby/dist/cli.cjs npx --no -- vitest run \
  test/package/libraries test/features/comments/command test/commands/import/wordpress-database

for version in $versions; do
  project "node-$version" --no-bin-links --ignore-scripts "node@npm:$binaries@$version"
  node=$work/node-$version/node_modules/node/bin/node
  build_starters "$node" packed "$version"
  diff -r "$work/expected" "$work/$version"
  echo "the package works on Node $($node --version)"
done

# Installs into the project $1 from $2, and builds the starters with it.
try_install() {
  project "$1" "$2"
  build_starters node "$1" "from-$1"
  diff -r "$work/expected" "$work/from-$1"
  echo "the package works from $2 with npm $(npm --version)"
}

repository="git+file://$checkout#$(git rev-parse HEAD)"
try_install cloned "$repository"

project npm-12 --ignore-scripts npm@12
PATH=$work/npm-12/node_modules/.bin:$work/node-latest/node_modules/node/bin:$PATH
try_install packed-12 "$work"/webby-*.tgz
try_install cloned-12 "$repository"
