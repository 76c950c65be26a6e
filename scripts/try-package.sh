#!/usr/bin/env bash
# Packs dist/ as it stands, installs the package, and builds a site with it on the oldest Node that
# `engines` names and on the newest. Each must give the same files as the Node that made the package.
set -euo pipefail
cd "$(dirname "$0")/.."

oldest=$(node -p 'require("./package.json").engines.node.match(/\d+\.\d+\.\d+/)[0]')
binaries=node-$(node -p 'process.platform + "-" + process.arch')
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

npm pack --silent --ignore-scripts --pack-destination "$work" >/dev/null
cd "$work"
nodes=()
for version in "$oldest" latest; do nodes+=("node-$version@npm:$binaries@$version"); done
echo '{}' >package.json
npm install --silent --no-audit --no-fund --no-bin-links --ignore-scripts ./webby-*.tgz "${nodes[@]}"

webby=node_modules/webby/dist/cli.cjs
cp -r node_modules/webby/starters/blog site
node $webby build site --quiet --out "$work/expected"
for version in "$oldest" latest; do
  node=node_modules/node-$version/bin/node
  $node $webby build site --quiet --out "$work/$version"
  diff -r expected "$version"
  echo "the package works on Node $($node --version)"
done
