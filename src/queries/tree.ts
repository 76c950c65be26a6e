import type { Query } from "../graph/site.ts";
import { sortedBy } from "../macros/filters/sort.ts";
import type { ReadContext, Value } from "../macros/values.ts";
import type { RenderContext } from "../render/context.ts";
import { type Diagnostic, Mistake } from "../source/diagnostic.ts";
import { digest } from "../source/hash.ts";
import { remember } from "../source/memo.ts";
import { isWithin, nameOf, sortedNaturally, withoutEnding } from "../source/paths.ts";
import { publishedPages, SOURCES_HINT } from "./collections.ts";
import { Entry } from "./entry.ts";
import { pairOf, variantOf } from "./routes.ts";

/** A sub-folder with no page of its own has only a title. */
type Node = PageNode | { title: string; children: Node[] };

/** The tree's hash covers `url`, `title` and `children`, so a menu is one dependency and not one for every page. */
class PageNode extends Entry {
  constructor(
    { job, metadata, dependency }: Entry,
    private readonly name: string,
    private readonly children: Node[] = [],
  ) {
    super(job, metadata, dependency);
  }

  override get(key: string, context: ReadContext): Value | Promise<Value> {
    if (key === "children") return this.children;
    if (key === "url") return this.field(key);
    return key === "title" ? (this.field(key) ?? this.#title(context)) : super.get(key, context);
  }

  override keys(): string[] {
    return [...new Set([...super.keys(), "title", "children"])];
  }

  /** What a hash must cover. */
  toJSON(): unknown {
    return [this.id, this.field("url"), this.field("title"), this.name, this.children];
  }

  async #title(context: ReadContext): Promise<Value> {
    return (await super.get("title", context)) ?? this.name;
  }
}

const stemOf = ({ job }: Entry): string => withoutEnding(nameOf(job.source));

/** Takes a page out of a list. */
const take = (pages: Entry[], test: (page: Entry) => boolean): Entry | undefined =>
  pages.some(test) ? pages.splice(pages.findIndex(test), 1)[0] : undefined;

/** The index of the folder that holds all these pages, and its other nodes. `depth` counts that folder's segments. */
function contentsOf(pages: Entry[], depth: number): [Entry | undefined, Node[]] {
  const [own, folders] = [[] as Entry[], new Map<string, Entry[]>()];
  for (const page of pages) {
    const [name = "", below] = page.job.source.split("/").slice(depth);
    (below === undefined ? own : remember(folders, name, (): Entry[] => [])).push(page);
  }
  const index = take(own, (page) => stemOf(page) === "index") ?? take(own, (page) => /^readme$/i.test(stemOf(page)));
  const rows = Array.from(folders, ([name, inside]) => {
    const [index, children] = contentsOf(inside, depth + 1);
    return { name, children, page: index ?? take(own, (page) => stemOf(page) === name) };
  });
  const byName = sortedNaturally(
    [...own.map((page) => ({ name: stemOf(page), children: [], page })), ...rows],
    ({ name }) => name,
  );
  const nodes = byName.map(({ name, children, page }) =>
    page ? new PageNode(page, name, children) : { title: name, children },
  );
  const orders = byName.map(({ page }) => page?.field("order"));
  return [index, sortedBy(nodes, orders)];
}

/** Its subject is a variant and a folder. */
export const treeQuery: Query<{ nodes: Node[]; diagnostics: Diagnostic[] }> = {
  kind: "tree",
  async run(subject, site, reader) {
    const [variant, folder] = pairOf(subject);
    const { entries, diagnostics } = await publishedPages((source) => isWithin(source, folder), variant, site, reader);
    const pages = entries.filter(({ metadata }) => !metadata.location.isStatusPage);
    const depth = folder === "." ? 0 : folder.split("/").length;
    const [index, nodes] = contentsOf(pages, depth);
    return { nodes: index ? [new PageNode(index, stemOf(index)), ...nodes] : nodes, diagnostics };
  },
  hash: (tree) => digest(JSON.stringify(tree)),
};

export async function treeOf(folder: string, context: RenderContext): Promise<Node[]> {
  const { site } = context.options;
  if (!context.reader.exists(folder, "folder")) {
    site.disk.require(folder, SOURCES_HINT);
    throw new Mistake(`tree needs a folder, but ${folder} is a file`);
  }
  const { nodes, diagnostics } = await site.ask(
    treeQuery,
    `${variantOf(context)}\n${folder.normalize()}`,
    context.reader,
  );
  for (const each of diagnostics) context.trace.report(each);
  return nodes;
}
