#!/usr/bin/env node
require("./load.cjs")
  .loadCommand()
  .then(({ main }) => main(process.argv.slice(2)));
