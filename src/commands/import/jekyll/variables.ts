import { withoutEnding } from "../../../base/paths.ts";
import { spelled } from "../names.ts";
import { literal } from "../syntax.ts";
import { type Context, gathered, pushed } from "./context.ts";
import type { Survey } from "./survey.ts";
import { ATOM, constant, joined, type Kind, LOGIC, maybe, NULL, SUM, type Term, term } from "./terms.ts";

const number = (code: string) => term(code, "number", code.includes(" ") ? SUM : ATOM);

const FORLOOP: Partial<Record<string, Term>> = {
  index: number("loop.index"),
  index0: number("loop.index - 1"),
  rindex: number("loop.length - loop.index + 1"),
  rindex0: number("loop.length - loop.index"),
  length: number("loop.length"),
  first: term("loop.first", "boolean"),
  last: term("loop.last", "boolean"),
};

function kindOf(key: string, { survey }: Context): Kind | undefined {
  const shapes = survey.shapes.get(key);
  if (shapes?.has("boolean") || (shapes?.has("table") && (shapes.has("scalar") || shapes.has("list"))))
    return undefined;
  return !shapes?.has("list") ? "data" : shapes.has("scalar") ? "mixed" : "list";
}

/** The entries of a collection, in Jekyll's order. */
export function entriesOf(collection: string, { site, hasTies }: Survey): Term {
  if (!site.filled.has(collection) && collection !== "posts") return term("[]", "pages");
  // A glob keeps the folder's index in the list.
  const all = term(`pages(${literal(collection === "posts" ? "/posts" : `/${collection}/**`)}, true)`, "pages");
  if (collection === "posts") return hasTies ? all.pipe('sort("date") | reverse', "pages") : all;
  const key = collection === "pages" ? "name" : (site.collections[collection]?.sort_by ?? "date");
  return all.pipe(`sort(${literal(key)})`, "pages");
}

/** `site.data`, as far as the keys name a file or a folder. It takes those keys. */
function dataAt(folder: string, keys: Term[], files: readonly string[]): Term {
  const file = files.find((path) => withoutEnding(path) === folder);
  if (file) return term(`load(${literal(`/${file}`)})`, "data");
  const inside = files.filter((path) => path.startsWith(`${folder}/`));
  if (inside.length === 0) return NULL;
  if (keys[0]?.value !== undefined && keys[0].value !== "size")
    return dataAt(`${folder}/${keys.shift()?.value}`, keys, inside);
  const names = new Set(inside.map((path) => withoutEnding(path.slice(folder.length + 1)).split("/")[0]));
  const entryOf = (name = "") => `${literal(name)}: ${dataAt(`${folder}/${name}`, [], inside).code}`;
  return term(`{${[...names].map(entryOf).join(", ")}}`, "data");
}

function siteVariable(keys: Term[], context: Context): Term {
  const { survey } = context;
  const { site } = survey;
  if (keys[0]?.value === undefined) {
    const all = Object.keys(site.collections)
      .concat("posts")
      .map((name) => `${literal(name)}: ${entriesOf(name, survey).code}`);
    for (const key of Object.keys(site.config)) survey.settings.add(key);
    const key = keys.shift();
    return key ? maybe(`{${all.join(", ")}}[${key.code}]`).orElse(maybe(`site[${key.code}]`)) : term("site");
  }
  const key = String(keys.shift()?.value);
  const posts = entriesOf("posts", survey);
  if (site.filled.has(key) && !site.publishes(key)) {
    const all = term(`files(${literal(`/${key}`)})`);
    const loaded = gathered(all, "source", "pages", context, (list, _, file) =>
      pushed(list, term(`load(${file.code}.path)`)),
    );
    return loaded.pipe(`sort(${literal(site.collections[key]?.sort_by ?? "date")})`, "pages");
  }
  if (key === "static_files") {
    const keys = (file: string) =>
      `path: ${file}.path | slice(7), name: ${file}.name, basename: ${file}.name | stem, extname: "." + ${file}.name | split(".") | last`;
    return gathered(term('files("/static")'), "source", "data", context, (list, _, file) =>
      pushed(list, term(`{${keys(file.code)}}`)),
    );
  }
  if (key === "posts" || key === "pages" || Object.hasOwn(site.collections, key)) return entriesOf(key, survey);
  if (key === "html_pages") return entriesOf("pages", survey);
  if (key === "related_posts") return posts.with({ code: posts.code.replace(", true", "") }).pipe("limit(10)", "pages");
  if (key === "time") return term("today()", "text");
  if (key === "data") return dataAt(site.folder("data"), keys, survey.dataFiles);
  if (key === "tags" || key === "categories") {
    const name = keys[0] && keys[0].value !== "size" && keys[0].value !== "first" ? keys.shift() : undefined;
    if (!name) return posts.pipe(`group("${key}")`, "groups");
    return posts.pipe(`where("${key}", ${name.present().code})`, "pages").with({ key: "items" });
  }
  if (key === "documents" || key === "collections") {
    const names = [...new Set([...Object.keys(site.collections), "posts"])].sort();
    const tables = names.map(
      (name) =>
        `{label: ${literal(name)}, output: ${name === "posts" || !!site.collections[name]?.output}, docs: ${entriesOf(name, survey).code}}`,
    );
    if (key === "collections") return term(`[${tables.join(", ")}]`, "list");
    return names
      .map((name) => entriesOf(name, survey))
      .reduce((all, more) => all.pipe(`concat(${more.code})`, "pages"));
  }
  if (key === "github" && !site.config.github) {
    if (keys.shift()?.value === "url") return constant(site.url.replace(/\/$/, ""));
    survey.leave("site.github is not converted, so it is empty", context.at);
    return NULL;
  }
  if ((key === "baseurl" || key === "url") && !site.config[key]) return constant("");
  survey.settings.add(key);
  const mayBeMissing = (site.config[key] ?? null) === null;
  return term("site").at(key, kindOf(key, context)).with({ mayBeMissing });
}

/** The value that a path of keys starts from. Those of the keys that it stands for too are taken out. */
export function variable(name: string, keys: Term[], context: Context): Term {
  const { survey, bound } = context;
  const key = keys[0]?.value;
  if (Object.hasOwn(bound, name)) return bound[name] as Term;
  if (name === "site") return siteVariable(keys, context);
  if (name === "forloop") return FORLOOP[String(keys.shift()?.value)] ?? NULL;
  if (name === "jekyll") return keys.shift()?.value === "environment" ? constant("production") : NULL;
  if (name === "layout" && key)
    return maybe(`layout_${spelled(String(keys.shift()?.value))}`).with({ key: String(key) });
  if (name === "page" && key === "content") [name] = [String(keys.shift()?.value)];
  if (name === "page") return term(name, "page");
  if (name === "content") return maybe(name, "html");
  if (name === "include" || name === "paginator") return maybe(name);
  return survey.assigned.has(name) ? maybe(survey.local(name), context.kinds.get(name)) : NULL;
}

/** Keys that Jekyll gives each page, and that webby gives in another form. */
function pageKey(page: Term, key: string, { survey }: Context): Term | undefined {
  const read = (name: string, kind?: Kind) =>
    page
      .at(name, kind)
      .with({ mayBeMissing: page.mayBeMissing || !page.kind || (name === "url" && survey.hasUnpublished) });
  const { root } = survey.site;
  const rooted = read("url", "text");
  const url =
    root === "/"
      ? rooted.with({ rooted: page.kind && rooted })
      : rooted.pipe(`slice(${root.length - 1})`, "text").with({ key: "url", rooted });
  if (key === "url")
    return page.kind || root === "/"
      ? url
      : term(`${read("path").code} and ${url.code} or ${rooted.code}`, "text", LOGIC).with({
          mayBeMissing: true,
          rooted,
        });
  if (key === "content" || key === "excerpt") return page.at(key, page.kind && key === "content" ? "html" : undefined);
  if (!page.kind) return undefined;
  if (key === "next" || key === "previous") {
    const near = entriesOf("posts", survey).pipe(`around(${page.present(null).code})`);
    // webby's lists start with the newest.
    return near.at(key === "next" ? "previous" : "next", "page");
  }
  if (key === "title") return read(key, "data");
  if (key === "id")
    return joined(url.pipe('replace(".html", "/")', "text"), constant("_")).pipe("folder", "text").with({ key });
  if (key === "path") return read(key).pipe('replace("/pages/", "/") | slice(1)', "text").with({ key });
  if (key === "layout") return page.at(key).pipe('json | slice(1) | stem | replace("\\"", "")', "text").with({ key });
  if (key === "slug") return page.at(key).orElse(read("path").pipe("stem")).with({ key });
  if (key === "collection")
    return term(`(${read("path").pipe('split("/")').code})[1]`, "text").with({ key, mayBeMissing: true });
  return undefined;
}

export function keyIn(owner: Term, key: string | number, context: Context): Term {
  const { shapes, renamed } = context.survey;
  if (owner.kind === "group" && typeof key === "number")
    return key === 0 ? owner.at("key", "text") : owner.at("items", "pages");
  if (key === "first" || key === "last" || typeof key === "number") {
    const index = key === "first" ? 0 : key === "last" ? -1 : key;
    if (typeof key === "string" && owner.kind === "group") return keyIn(owner, -index, context);
    // A loop over a table gives Liquid pairs, and webby keys and values.
    const isLoopItem = Object.values(context.bound).includes(owner) && owner.kind !== "page";
    const mayBePair = (isLoopItem || (!owner.kind && owner.code.endsWith("]"))) && Math.abs(index) < 2;
    const pair = index === 0 ? owner.at("key") : owner.at("value").orElse(owner.at("items"));
    const item = mayBePair ? pair.orElse(owner.item(index)) : owner.item(index);
    return typeof key === "string" && shapes.has(key) ? owner.at(key).orElse(item) : item;
  }
  if (key === "size" && owner.code !== "include") {
    const length = owner.pipe("length", "number");
    const mayHaveKey =
      owner.kind !== "pages" && owner.kind !== "list" && (shapes.has(key) || context.bound[owner.code] === owner);
    return mayHaveKey ? owner.at(key).orElse(length).with({ kind: "number" }) : length;
  }
  if (key === "posts" && (owner.code === "paginator" || (owner.code === "page" && !shapes.has(key))))
    return owner.at(key, "pages");
  if (owner.code === "paginator" && key.endsWith("_path")) {
    const path = owner.at(key, "text");
    return path.with({ rooted: joined(term("site.root").with({ key: "url" }), path.pipe("slice(1)")) });
  }
  const special = (owner.kind ?? "page") === "page" && pageKey(owner, key, context);
  if (special) return special;
  const own = renamed.get(key);
  if (own && owner.kind === "page") return owner.at(own);
  const found = owner.at(key, owner.kind === "data" || owner.kind === "page" ? kindOf(key, context) : undefined);
  return own && !owner.kind ? owner.at(own).orElse(found) : found;
}

/** Liquid takes any value for a list of one. */
export function asList(value: Term, { survey }: Context): Term {
  if (value.kind === "group") return term(`[[${value.code}.key], ${value.code}.items]`, "list");
  const shapes = survey.shapes.get(value.key ?? "");
  const isList = shapes ? !shapes.has("scalar") : value.kind === "data" && !value.key;
  if (isList || /^(?:pages|groups|list)$/.test(value.kind ?? "")) return value;
  return value.pipe("list", value.kind === "data" ? "data" : undefined);
}
