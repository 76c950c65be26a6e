import { hash } from "node:crypto";
import { perOwner, remember } from "../../base/memo.ts";

type Sass = typeof import("sass");

const numberFrom = (text: string): number => hash("sha1", text, "buffer").readUIntBE(0, 6);

/** Sass counts its ids up from a random start, by 1 to 36 at a time, for as long as the process lives. */
function nextId(sass: Sass): number {
  const { css } = sass.compileString('@use "sass:string"; a { b: string.unique-id() }');
  return Number.parseInt(/u(\w{6});/.exec(css)?.[1] ?? "", 36);
}

/** The first id takes one draw more than the others. */
const startIds = perOwner(nextId);

/**
 * Compiles so that `random()` and `unique-id()` depend only on the file's path, and a build can be repeated. Sass takes no
 * seed, but draws from `Math.random`, and no other code runs until it returns. `texts` fills with the files that it loads.
 */
export function seeded(sass: Sass, file: string, texts: ReadonlyMap<string, string>, compile: () => string): string {
  startIds(sass);
  const { random } = Math;
  let [draws, css] = [0, ""];
  Math.random = () => numberFrom(`${draws++} ${file}`) / 2 ** 48;
  try {
    css = compile();
  } finally {
    Math.random = random;
  }
  if (draws === 0 || ![...texts.values()].some((text) => /unique[-_]id/.test(text))) return css;
  const last = nextId(sass);
  const ids = new Map<string, number>();
  return css.replace(/u([a-z\d]{6})(?![a-z\d])/g, (id, digits: string) => {
    const age = last - Number.parseInt(digits, 36);
    if (age < 0 || age > 36 * (draws + 1)) return id;
    const number = numberFrom(`id ${remember(ids, id, () => ids.size)} ${file}`);
    return `u${number.toString(36).padStart(6, "0").slice(-6)}`;
  });
}
