#!/usr/bin/env node
const tooOld = require("./too-old.cjs");

if (tooOld) {
  console.error(`error: ${tooOld}`);
  process.exit(2);
}
require("./load.cjs")
  .loadCommand()
  .then(({ main }) => main(process.argv.slice(2)))
  // With nothing left to wait for, Node would still spend a tenth of a short build on freeing its memory.
  .then(() => process.getActiveResourcesInfo().length === 0 && process.exit());
