import { pathOfAddress, resolveAddress, splitUrl } from "../../base/addresses.ts";
import { Mistake } from "../../base/diagnostic.ts";
import type { Output } from "../../engine/job.ts";
import type { Context } from "../../engine/query.ts";
import { movedAddress } from "../links/routes.ts";
import { addressOfLink } from "../links/urls.ts";
import { fieldsOf, type Page, textOfKey } from "../pages/page.ts";
import { redirectPage, redirectToUrl } from "../pages/redirect.ts";
import { contextOf } from "./context.ts";

/** The output of a page that has `redirect_to`: a URL, an address on this site, or a source. */
export async function renderRedirect(page: Page, work: Context): Promise<Output> {
  const { site } = work;
  const { block, location } = page;
  const to = (textOfKey(block, "redirect_to") as string).trim();
  const about = { fields: fieldsOf(page, site.project), isDraft: false, isStatusPage: location.isStatusPage };
  const [path, suffix] = splitUrl(to) ?? [];
  if (/\p{Cc}/u.test(to) || (!path && !/^(?:https?:|\/\/)/i.test(to))) {
    const hint = "write a path such as /new/, or a URL that starts with https://";
    throw new Mistake(`redirect_to cannot lead to ${JSON.stringify(to)}`, { at: block.spanOf("redirect_to"), hint });
  }
  if (!path) return { ...redirectToUrl(location.output, to), page: about };
  const context = contextOf(page, work);
  const typed = resolveAddress(path, location.natural, site.project.base) ?? path.slice(1);
  const address =
    (await addressOfLink(pathOfAddress(path), page.job.source, context)) ??
    (await movedAddress(typed, context)) ??
    typed;
  return { ...redirectPage(location.output, address, site.project, suffix), page: about };
}
