import type { Data, Table } from "./data.ts";

const LINE = /([a-z][\w-]{0,99}): +(\S(?:.*\S)?) *\n/iy;
const KEYWORD = /^(?:true|false|null)$/i;
/** Words, a path, or a date. None holds anything that YAML reads as a mark. */
const PLAIN =
  /^(?:[a-z/\u00c0-\u1fff\u3040-\ud7ff]|_[a-z]|\d{4}-\d)(?:[\w .,;!?'"()&/|+-]|[\u00a1-\u2027\u3001-\ud7ff]|:(?=\w))*$/i;
const QUOTED = /^(?:"[ !#-[\]-~\u00a1-\u2027\u3001-\ud7ff]*"|'[ -&(-~\u00a1-\u2027\u3001-\ud7ff]*')$/;

function scalar(text: string): Data | undefined {
  if (text === "true" || text === "false") return text === "true";
  if (PLAIN.test(text)) return KEYWORD.test(text) ? undefined : text;
  if (QUOTED.test(text)) return text.slice(1, -1);
  return /^(?:0|[1-9]\d{0,8})$/.test(text) ? Number(text) : undefined;
}

function list(text: string): Data[] | undefined {
  const items = text
    .slice(1, -1)
    .split(",")
    .map((item) => scalar(item.replace(/^ +| +$/g, "")));
  return items.includes(undefined) ? undefined : (items as Data[]);
}

/**
 * Reads front matter that is only `key: value` lines with obvious values, and gives nothing for any other. Most is,
 * and js-yaml takes ten times as long over it.
 */
export function parseSimpleYaml(text: string): Table | undefined {
  const table: Table = {};
  LINE.lastIndex = 0;
  while (LINE.lastIndex < text.length) {
    const [, key = "", written = ""] = (text.length < 5000 && LINE.exec(text)) || [];
    const value = written[0] === "[" && written.endsWith("]") ? list(written) : scalar(written);
    if (value === undefined || KEYWORD.test(key) || Object.hasOwn(table, key)) return undefined;
    table[key] = value;
  }
  return text === "" ? undefined : table;
}
