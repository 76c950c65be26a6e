import { decodeHTMLAttribute } from "./entities.ts";
import type { EscapeContext } from "./escape-context.ts";
import { BEFORE_REFRESH_URL, isUrlAttribute } from "./references/html.ts";

const SCHEME = "javascript:";

/** What comes before a URL in the attributes that hold more than one: a refresh, a frame's page, an SVG animation. */
const leads: Record<string, RegExp> = {
  content: BEFORE_REFRESH_URL,
  srcdoc: /^.*\s(?:href|xlink:href|src|action|formaction|data)\s*=\s*["']?/is,
  values: /^(?:.*;)?/s,
  to: /^/,
  from: /^/,
};

/** Whether a browser may go to a URL that stands here. A custom element may hand any of these attributes on to a link. */
export const mayNavigate = ({ mode, tag, attribute }: EscapeContext): boolean =>
  mode === "value" &&
  (Object.hasOwn(leads, attribute) || /^(?:form)?action$/.test(attribute) || isUrlAttribute(tag, attribute));

/** The start of a URL as a browser reads it: in any case, without leading controls and spaces, and without line breaks and tabs. */
function startOfUrl(attribute: string, html: string): string | undefined {
  const value = decodeHTMLAttribute(html);
  const lead = Object.hasOwn(leads, attribute) ? leads[attribute]?.exec(value)?.[0] : "";
  if (lead === undefined) return undefined;
  const url = value.slice(lead.length);
  return url.replace(/^[\0- ]+|[\t\n\r]/g, "").toLowerCase();
}

/** Whether an attribute's value, as far as it is written, is a `javascript:` URL, or `"maybe"` could still become one. */
export function isScriptUrl(attribute: string, html: string): boolean | "maybe" {
  const url = startOfUrl(attribute, html);
  if (!url) return false;
  return url.startsWith(SCHEME) || (SCHEME.startsWith(url) && "maybe");
}
