import { relativeUrl, withoutIndex } from "../../base/addresses.ts";
import { Mistake } from "../../base/diagnostic.ts";
import { needsScript } from "../../config/comments.ts";
import type { CommentsConfig } from "../../config/comments-schema.ts";
import type { Step } from "../../engine/steps.ts";
import type { Feature } from "../../site/feature.ts";
import type { RenderContext } from "../../site/render/context.ts";
import { markup, partOf } from "../../template/pieces.ts";
import { type Macro, printed } from "../../template/table.ts";
import { Markup, type Value } from "../../template/values.ts";
import { isClosed, pageId, SCRIPT_NAME } from "./settings.ts";

const printedBy = (what: "list" | "form"): Macro<RenderContext> => ({
  signature: "()",
  expand: async (_, context) => printed(await show(what, context), "raw", context),
});

/** The PHP script that takes comments from the form. */
const commentScript: Step = {
  outputs: ({ comments }) => (needsScript(comments) ? [SCRIPT_NAME] : []),
  isEarly: true,
  async run(job, work) {
    const { phpScript } = await import("./script.ts");
    work.emit({ path: job.output, content: phpScript(work.site.project.comments as CommentsConfig) });
  },
};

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
  const given = context.scope.get("title");
  const title = typeof given === "string" ? given : undefined;
  const [scriptUrl, pageUrl] = [relativeUrl(SCRIPT_NAME, location.natural), withoutIndex(location.output)];
  return html(formHtml(config, { page, comments: list, title, scriptUrl, pageUrl }));
}
