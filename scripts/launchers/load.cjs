// Loads a bundle with the code that V8 compiled for it earlier.
const { closeSync, fstatSync, openSync, readdirSync, readSync } = require("node:fs");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const folder = `${__dirname}/bundles`;
const files = new Set(readdirSync(folder));
const loaded = new Map();
// Saved code serves only under the flags that it was compiled with, whose hash is in its header.
const flags = () => new Script("").createCachedData().toString("hex", 12, 16);
// V8's own check overlooks the patches that Node applies to it, and code from another patch level can crash it.
const cacheOf = (name) => `${name}.${process.versions.v8}-${process.arch}-${flags()}.cache`;
// Fresh memory costs more than reading into it does, so every file goes through the same buffer.
let space = Buffer.allocUnsafeSlow(1 << 20);

function read(name) {
  const descriptor = openSync(`${folder}/${name}`);
  const { size } = fstatSync(descriptor);
  if (size > space.length) space = Buffer.allocUnsafeSlow(size);
  for (let done = 0, got = 1; got > 0 && done < size; done += got)
    got = readSync(descriptor, space, done, size - done, done);
  closeSync(descriptor);
  return space.subarray(0, size);
}

let webby;

function load(specifier) {
  const name = specifier.replaceAll("/", "-");
  if (!files.has(`${name}.js`)) return webby ? webby.untuned(() => require(specifier)) : require(specifier);
  if (!loaded.has(name)) {
    const code = read(`${name}.js`).toString("latin1");
    const cache = cacheOf(name);
    const cachedData = files.has(cache) ? read(cache) : undefined;
    const bundle = { exports: {}, script: new Script(code, { filename: `${folder}/${name}.js`, cachedData }) };
    bundle.script.runInThisContext()(bundle, bundle.exports, load, pathToFileURL(__filename).href);
    loaded.set(name, bundle);
  }
  return loaded.get(name).exports;
}

webby = load("webby");
module.exports = { ...webby, loaded, cacheOf };
