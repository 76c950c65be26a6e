import type { Output } from "../graph/job.ts";
import type { Site } from "../graph/site.ts";
import type { Trace } from "../graph/trace.ts";
import { fieldsOf, type Page, textOfKey } from "../pages/page.ts";
import { redirectPage, redirectToUrl } from "../pages/redirect.ts";
import { pathOfAddress, resolveAddress, splitUrl } from "../source/addresses.ts";
import { Mistake } from "../source/diagnostic.ts";
import type { Services } from "./context.ts";
import { contextOf } from "./macro-context.ts";
import { addressOfLink } from "./urls.ts";

/** The output of a page that has `redirect_to`: a URL, an address on this site, or a source. */
export async function renderRedirect(page: Page, site: Site, services: Services, trace: Trace): Promise<Output> {
  const { block, location } = page;
  const to = (textOfKey(block, "redirect_to") as string).trim();
  const about = { fields: fieldsOf(page, site.project), isDraft: false, isStatusPage: location.isStatusPage };
  const [path, suffix] = splitUrl(to) ?? [];
  if (/\p{Cc}/u.test(to) || (!path && !/^(?:https?:|\/\/)/i.test(to))) {
    const hint = "write a path such as /new/, or a URL that starts with https://";
    throw new Mistake(`redirect_to cannot lead to ${JSON.stringify(to)}`, { at: block.spanOf("redirect_to"), hint });
  }
  if (!path) return { ...redirectToUrl(location.output, to), page: about };
  const context = contextOf(page, trace, { site, services });
  const typed = resolveAddress(path, location.natural, site.project.base) ?? path.slice(1);
  const address =
    (await addressOfLink(pathOfAddress(path), context)) ?? (await services.moved(typed, context)) ?? typed;
  return { ...redirectPage(location.output, address, site.project, suffix), page: about };
}
