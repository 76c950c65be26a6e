// Loads the bundle with the code that V8 compiled for it earlier. V8 ignores that code if it is for another version.
const { readFileSync } = require("node:fs");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const filename = `${__dirname}/webby.cjs`;
let cachedData;
try {
  cachedData = readFileSync(`${__dirname}/webby.cache`);
} catch {
  // Starting is only slower without it.
}
const script = new Script(`(function(module,exports,require,__url){${readFileSync(filename, "latin1")}\n})`, {
  filename,
  cachedData,
});
const bundle = { exports: {} };
script.runInThisContext()(bundle, bundle.exports, require, pathToFileURL(filename).href);

module.exports = { ...bundle.exports, script };
