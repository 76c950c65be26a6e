/**
 * V8 optimises hot functions on another core. While our threads keep every core busy, that takes more time from them
 * than it gives back, so it is told to optimise less. Meanwhile it refuses saved code, so call this once the threads
 * have loaded theirs.
 */
export function restrainV8(isOn: boolean): void {
  // Later versions have a cheaper compiler in between, and not these settings.
  if (!process.versions.v8.startsWith("11.")) return;
  const flags = isOn ? "--interrupt-budget=600000 --no-turbo-inlining" : "--interrupt-budget=67584 --turbo-inlining";
  process.getBuiltinModule("node:v8").setFlagsFromString(flags);
}
