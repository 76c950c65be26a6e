import { Mistake, type Source } from "../../../base/diagnostic.ts";
import { nameOf } from "../../../base/paths.ts";
import { advance, startOf } from "../../../markup/escape-context.ts";
import { scanTags, type Tag } from "../../../markup/tags.ts";
import type { Conversion, Importer } from "../conversion.ts";
import { renderKeepingLines } from "../lines.ts";
import { reportUnused, targetsFor } from "../publishing.ts";
import { call, slotAt, type Written } from "../syntax.ts";

const LAYOUT = "/layouts/base.html";
const [BASE, INDEX] = ["templates/base.html", "templates/index.html"];
const [CONTENT, TITLE] = ["[[ content ]]", "[[ title ]]"];

function layoutOf(source: Source): Written {
  const lacking = [CONTENT, TITLE].find((placeholder) => !source.text.includes(placeholder));
  if (lacking) {
    const hint = "write it with one space inside each pair of brackets";
    throw new Mistake(`the base has no ${lacking}`, { at: { source, offset: 0 }, hint });
  }
  let escaping = startOf("html");
  return source.text.split(/(\[\[ (?:content|title) \]\])/).map((part) => {
    if (part === CONTENT) return slotAt(escaping);
    if (part === TITLE) return call("RAW", "title");
    escaping = advance(escaping, part);
    return part;
  });
}

/** The source text of the first `h2`. The title that webby derives is plain text, and from a heading of any level. */
function titleOf(source: Source, conversion: Conversion): string {
  let open: Tag | undefined;
  for (const tag of scanTags(source.text)) {
    if (tag.name !== "h2") continue;
    if (!tag.closing) open ??= tag;
    else if (open) return source.text.slice(open.end, tag.start);
  }
  if (open) conversion.warn("this <h2> is never closed, so the title is empty", { source, offset: open.start });
  return "";
}

const isPage = (file: string) => file === INDEX || /^templates\/.+\/[^/]*\.html$/s.test(file);

export const importer: Importer = {
  convert(conversion) {
    const missing = [BASE, INDEX].find((file) => !conversion.isFile(file));
    if (missing) throw new Mistake(`${missing} does not exist`, { hint: "give the folder that holds templates/" });
    conversion.write(LAYOUT, renderKeepingLines(layoutOf(conversion.read(BASE))));

    const files = conversion.files("templates").filter((file) => file !== BASE);
    const pages = files.filter(isPage).map((file) => {
      const source = conversion.read(file);
      const page = file.slice("templates/".length);
      // The config's layout would spare a page that is a whole document.
      const layout = /<(?:!doctype|html|head|body)[\s>]/i.test(source.text) && { layout: LAYOUT };
      const frontMatter = { title: titleOf(source, conversion), ...layout };
      conversion.write(`pages/${page}`, renderKeepingLines(source.text, frontMatter), "page");
      return page;
    });
    conversion.count("layout");
    const unused = files.filter((file) => !isPage(file) && !nameOf(file).startsWith("."));
    reportUnused(conversion, unused);
    conversion.configure({ layout: LAYOUT, target: targetsFor("pages", pages) });
  },
};
