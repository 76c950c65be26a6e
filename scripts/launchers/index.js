import bundle from "./load.cjs";
import tooOld from "./too-old.cjs";

if (tooOld) throw new Error(tooOld);

export const build = async (options) => (await bundle.loadApi()).build(options);
export const compile = async (file, options) => (await bundle.loadApi()).compile(file, options);
