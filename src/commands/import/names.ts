import { remember } from "../../base/memo.ts";
import { isName } from "./syntax.ts";

/** The variables that webby sets itself. */
export const BUILT_IN = ["page", "site", "env", "content"];
/** The front-matter keys that steer a build. */
export const STEERING = [
  ..."layout output permalink slug filter each outline filename directory extension vars tags categories".split(" "),
  ..."draft published status visibility private render headless cascade aliases redirect_from redirect_to".split(" "),
];

/** Front matter's keys are read in any letter case. */
const asRead = (name: string): string => (STEERING.includes(name.toLowerCase()) ? name.toLowerCase() : name);

/** Whether an expression can spell a name, and it means nothing to webby. */
export const isFree = (name: string, reserved: readonly string[]): boolean =>
  isName(name) && name !== "__proto__" && !reserved.includes(asRead(name));

/** With `_` for whatever a name cannot hold. */
export const spelled = (name: string): string => name.replace(/[^\p{L}\p{N}_-]+/gu, "_");

export const undashed = (name: string): string => name.replace(/^-+/, "");

/** `stem`, numbered if `taken` has it. The name is added to `taken`. */
export function claim(stem: string, taken: Set<string>): string {
  let name = stem;
  for (let number = 2; taken.has(name); number++) name = `${stem}_${number}`;
  taken.add(name);
  return name;
}

/** Gives each foreign name a free one of its own. `names` have first call on theirs; `respell` is for those not free. */
export function renamer(
  names: Iterable<string>,
  reserved: readonly string[],
  respell: (name: string) => string = String,
): (foreign: string) => string {
  const taken = new Set([...names].filter((name) => isFree(name, reserved)));
  const given = new Map(Array.from(taken, (name) => [name, name]));
  return (foreign) =>
    remember(given, foreign, () => {
      const plain = isFree(foreign, reserved) ? foreign : spelled(respell(foreign));
      return claim(isFree(plain, reserved) ? plain : `my_${plain}`, taken);
    });
}

/** The names that a page's variables must avoid. webby derives a title and a date, which matters if one may be `unset`. */
export const reservedWhere = (unset: ReadonlySet<string>): string[] => [
  ...BUILT_IN,
  ...STEERING,
  ...["title", "date"].filter((name) => unset.has(name)),
];
