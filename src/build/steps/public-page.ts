import type { Job, Output } from "../../graph/job.ts";
import { locationOf } from "../../pages/location.ts";
import { isHtml } from "../../source/addresses.ts";

/** Whether visitors are meant to find this output: it is HTML, and no draft, redirect or status page. */
export const isPublicPage = ({ path, page, isShared, isRedirect }: Output, job: Job): boolean =>
  isHtml(path) && !isShared && !isRedirect && !page?.isDraft && !(page ?? locationOf(job)).isStatusPage;
