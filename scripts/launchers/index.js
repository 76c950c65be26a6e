import bundle from "./load.cjs";

export const build = async (options) => (await bundle.loadApi()).build(options);
export const compile = async (file, options) => (await bundle.loadApi()).compile(file, options);
