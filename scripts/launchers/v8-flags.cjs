// V8's defaults suit a program that runs for long, with cores to spare. The flags hold for the whole process, so only
// the command sets them, and not the API. Later versions of V8 have a cheaper compiler in between, and other flags.
const flags = [
  // A build is too short to earn back most optimising, and needs the other cores itself.
  "--interrupt-budget=600000",
  "--no-turbo-inlining",
  "--no-parallel-scavenge",
  // Nearly every regular expression runs twice, and so would be compiled twice.
  "--no-regexp-tier-up",
  // Otherwise each thread's heap may grow to four times what it holds.
  "--heap-growing-percent=60",
];

if (process.versions.v8.startsWith("11.")) {
  // Once a flag has changed, Node compiles its own modules from source.
  require("node:crypto");
  require("node:v8").setFlagsFromString(flags.join(" "));
}
