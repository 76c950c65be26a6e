// V8 optimises hot functions and collects garbage on other cores. A build is too short to earn most of that back, and
// needs those cores itself. The flags hold for the whole process, so only the command sets them, and not the API.
// Later versions of V8 have a cheaper compiler in between, and not these settings.
if (process.versions.v8.startsWith("11.")) {
  // Once a flag has changed, Node compiles its own modules from source.
  require("node:crypto");
  require("node:v8").setFlagsFromString("--interrupt-budget=600000 --no-turbo-inlining --no-parallel-scavenge");
}
