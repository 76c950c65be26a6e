// V8's defaults suit a program that runs for long, with cores to spare. Each of these is safe to change while code runs,
// as `--no-regexp-tier-up` is not.
const FLAGS: [tuned: string, usual: string][] = [
  // A build is too short to earn back most optimising, and needs the other cores itself.
  ["--interrupt-budget=600000", "--interrupt-budget=67584"],
  ["--no-turbo-inlining", "--turbo-inlining"],
  ["--no-parallel-scavenge", "--parallel-scavenge"],
  // Marking in steps spares a server its pauses, but takes longer in all.
  ["--no-incremental-marking", "--incremental-marking"],
  // Nearly every regular expression runs twice, and so would be compiled twice.
  ["--regexp-tier-up-ticks=0", "--regexp-tier-up-ticks=1"],
  // Each thread's heap may otherwise grow to four times what it holds.
  ["--heap-growing-percent=60", "--heap-growing-percent=0"],
];

let isTuned = false;

/** The flags hold for every thread. While they are on, Node compiles its own modules from source. */
export function tuneV8(isOn: boolean): void {
  // Later versions have a cheaper compiler in between, and other flags.
  if (isOn === isTuned || !process.versions.v8.startsWith("11.")) return;
  isTuned = isOn;
  process.getBuiltinModule("node:v8").setFlagsFromString(FLAGS.map((pair) => pair[isOn ? 0 : 1]).join(" "));
}

/** Undoes the tuning for work that loads Node's own modules, or that is long enough to earn back its optimising. */
export function untuned<T>(work: () => T): T {
  if (!isTuned) return work();
  tuneV8(false);
  try {
    return work();
  } finally {
    tuneV8(true);
  }
}
