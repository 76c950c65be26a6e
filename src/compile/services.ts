import { isClosed, pageId } from "../comments/settings.ts";
import { markup, partOf } from "../macros/pieces.ts";
import { Markup, type Value } from "../macros/values.ts";
import { relativeUrl, withoutIndex } from "../source/addresses.ts";
import { Mistake } from "../source/diagnostic.ts";
import { publishAsset } from "./assets.ts";
import { listPages, load } from "./catalogue.ts";
import type { Frame, Services } from "./frame.ts";
import { movedFrom, routeOf } from "./heads.ts";

async function comments(what: "data" | "list" | "form", frame: Frame): Promise<Value> {
  const { site, place } = frame.personal;
  const config = site.project.comments;
  if (!config) throw new Mistake("this site has no comments", { hint: "add a [comments] table to the config" });
  const page = pageId(place.output);
  const html = (text: string) => new Markup(partOf("html", [markup(text)]));
  const { commentsHtml, formHtml } = await import("../comments/markup.ts");
  const list = (await import("../comments/store.ts")).readComments(frame.reader, config, page);
  if (what === "data") return list as unknown as Value;
  if (what === "list") return html(commentsHtml(list));
  if (isClosed(frame.scope.get("comments"))) return html("");
  if (!config.address)
    frame.warn("pages have no comment form until [comments] has an address", site.project.configName);
  const { SCRIPT_NAME } = await import("../comments/script.ts");
  const title = frame.scope.get("title");
  return html(
    formHtml(config, {
      page,
      comments: list,
      title: typeof title === "string" ? title : undefined,
      scriptUrl: relativeUrl(SCRIPT_NAME, place.natural),
      pageUrl: withoutIndex(place.output),
    }),
  );
}

export const services: Services = {
  route: (source, { task, reader }) => task.site.ask(routeOf, source, reader),
  moved: async (address, { task, reader }) =>
    task.site.hasCleanUrls && address.endsWith(".html") ? task.site.ask(movedFrom, address, reader) : undefined,
  pages: listPages,
  load,
  asset: publishAsset,
  comments,
};
