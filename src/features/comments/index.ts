import { relativeUrl, withoutIndex } from "../../base/addresses.ts";
import { Mistake } from "../../base/diagnostic.ts";
import type { Feature } from "../../site/feature.ts";
import type { RenderContext } from "../../site/render/context.ts";
import { markup, partOf } from "../../template/pieces.ts";
import { type Macro, printed } from "../../template/table.ts";
import { Markup, type Value } from "../../template/values.ts";
import { commentScript } from "./script-step.ts";
import { isClosed, pageId, SCRIPT_NAME } from "./settings.ts";

const printedBy = (what: "list" | "form"): Macro<RenderContext> => ({
  signature: "()",
  expand: async (_, context) => printed(await show(what, context), "raw", context),
});

export const comments: Feature = {
  macros: { COMMENTS: printedBy("list"), COMMENT_FORM: printedBy("form") },
  functions: { comments: { args: [], apply: (_, context) => show("data", context) } },
  steps: { commentScript },
};

/** The page's comments, or the markup that shows them or asks for one. */
async function show(what: "data" | "list" | "form", context: RenderContext): Promise<Value> {
  const { site } = context;
  const { location } = context.dependOnPage();
  context.requireSite();
  const config = site.project.comments;
  if (!config) throw new Mistake("this site has no comments", { hint: "add a [comments] table to the config" });
  const page = pageId(location.output);
  const html = (text: string) => new Markup(partOf("html", [markup(text)]));
  const { commentsHtml, formHtml } = await import("./markup.ts");
  const list = (await import("./store.ts")).readComments(context.reader, config, page);
  if (what === "data") return list as unknown as Value;
  if (what === "list") return html(commentsHtml(list));
  if (isClosed(context.scope.get("comments"))) return html("");
  if (!config.address)
    context.warn("pages have no comment form until [comments] has an address", site.project.configName);
  const title = context.scope.get("title");
  return html(
    formHtml(config, {
      page,
      comments: list,
      title: typeof title === "string" ? title : undefined,
      scriptUrl: relativeUrl(SCRIPT_NAME, location.natural),
      pageUrl: withoutIndex(location.output),
    }),
  );
}
