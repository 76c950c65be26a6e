// What to say if this Node is too old. Libraries load by require() of ES modules, which sets the range in `engines`.
module.exports = process.features.require_module
  ? undefined
  : `webby needs Node 20.19 or a later 20, or 22.12 or later, and this is Node ${process.versions.node}`;
