// What to say if this Node is too old. No Node that lacks getBuiltinModule() is in `engines`.
module.exports = process.getBuiltinModule
  ? undefined
  : `webby needs Node 20.19 or a later 20, or 22.3 or later, and this is Node ${process.versions.node}`;
