import { quietly } from "../../base/quietly.ts";
import { escapeJson } from "../escape.ts";
import { specifierAt } from "./js.ts";
import { changed, type Reference, type Rewrite, type UrlKind } from "./kinds.ts";

/** Tells whether a string is a URL. `keys` lead to it, through objects only, and include it if it is itself a key. */
type Classify = (keys: string[], isKey: boolean, text: string, offset: number) => Reference | undefined;

const inJson =
  (classify: Classify): Rewrite =>
  (json, change, offset) => {
    const keys: string[] = [];
    return json.replace(/[{}]|("[^"\\\n]*(?:\\.[^"\\\n]*)*")(\s*:)?/g, (token, string, colon = "", at: number) => {
      if (token === "{") keys.push("");
      else if (token === "}") keys.pop();
      const text = string && quietly(() => JSON.parse(string));
      if (text === undefined) return token;
      if (colon) keys[keys.length - 1] = text;
      const reference = classify(keys, colon !== "", text, offset + at + 1);
      const to = reference ? changed(change, reference) : text;
      return to === text ? token : escapeJson(JSON.stringify(to)) + colon;
    });
  };

export const inImportMap = inJson(([section, ...keys], isKey, text, offset) => {
  if (keys.length === 0 || (section === "integrity" && !isKey)) return undefined;
  if (section === "scopes" && keys.length === 1) return { url: text, kind: "prefix", offset };
  const reference = specifierAt(text, offset);
  if (reference.kind === "package") return undefined;
  // A key that is a URL is only matched against imports, and need not exist.
  return isKey ? { ...reference, kind: "prefix" } : reference;
});

const manifestKeys: [path: RegExp, kind: UrlKind][] = [
  [/(?:^|\.)(?:icons|screenshots)\.src$/, "metadata"],
  [/^(?:start_url|shortcuts\.url|(?:share_target|file_handlers)\.action)$/, "link"],
  [/^(?:scope|protocol_handlers\.url)$/, "prefix"],
];

export const inManifest = inJson((keys, isKey, url, offset) => {
  const kind = manifestKeys.find(([path]) => path.test(keys.join(".")))?.[1];
  return kind && !isKey ? { url, kind, offset } : undefined;
});

export const inSpeculationRules = inJson((keys, isKey, url, offset) =>
  keys.at(-1) === "urls" && !isKey ? { url, kind: "link", offset } : undefined,
);
