import { Mistake } from "../../base/diagnostic.ts";
import { remember } from "../../base/memo.ts";
import { isWithin, nameOf, sortedNaturally, withoutEnding } from "../../base/paths.ts";
import type { Maybe } from "../../base/promises.ts";
import { query } from "../../engine/query.ts";
import { sortedBy } from "../../template/filters/sort.ts";
import type { ReadContext, Value } from "../../template/values.ts";
import { variantOf } from "../links/routes.ts";
import type { RenderContext } from "../render/context.ts";
import { publishedPages, SOURCES_HINT } from "./collections.ts";
import { Entry } from "./entry.ts";

/** A sub-folder with no page of its own has only a title. */
type Node = PageNode | { title: string; children: Node[] };

/** The tree's hash covers `url`, `title` and `children`, so a menu is one dependency and not one for every page. */
class PageNode extends Entry {
  constructor(
    { page, project, dependency }: Entry,
    private readonly name: string,
    private readonly children: Node[] = [],
  ) {
    super(page, project, dependency);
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

const fileNameOf = ({ job }: Entry): string => withoutEnding(nameOf(job.source));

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
  const index =
    take(own, (page) => fileNameOf(page) === "index") ?? take(own, (page) => /^readme$/i.test(fileNameOf(page)));
  const rows = Array.from(folders, ([name, inside]) => {
    const [index, children] = contentsOf(inside, depth + 1);
    return { name, children, page: index ?? take(own, (page) => fileNameOf(page) === name) };
  });
  const byName = sortedNaturally(
    [...own.map((page) => ({ name: fileNameOf(page), children: [], page })), ...rows],
    ({ name }) => name,
  );
  const nodes = byName.map(({ name, children, page }) =>
    page ? new PageNode(page, name, children) : { title: name, children },
  );
  const orders = byName.map(({ page }) => page?.field("order"));
  return [index, sortedBy(nodes, orders)];
}

const treeQuery = query<[variant: string, folder: string], Node[]>({
  name: "tree",
  keep: "build",
  hash: (nodes) => JSON.stringify(nodes),
  async run([variant, folder], work) {
    const found = await publishedPages((source) => isWithin(source, folder), variant, work);
    const pages = found.flatMap(([page, dependency]) =>
      page.location.isStatusPage ? [] : new Entry(page, work.site.project, dependency),
    );
    const [index, nodes] = contentsOf(pages, folder === "." ? 0 : folder.split("/").length);
    return index ? [new PageNode(index, fileNameOf(index)), ...nodes] : nodes;
  },
});

export function treeOf(folder: string, context: RenderContext): Maybe<Node[]> {
  context.requireSite();
  if (!context.reader.exists(folder, "folder")) {
    context.site.disk.require(folder, SOURCES_HINT);
    throw new Mistake(`tree needs a folder, but ${folder} is a file`);
  }
  return context.ask(treeQuery, [variantOf(context), folder.normalize()]);
}
