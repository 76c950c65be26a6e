import { findAttribute, scanTags, type Tag } from "../../markup/tags.ts";

/** The attributes that bear on the index, each after its tag's name. */
const READ = /^(?:\S+ id=|html lang=|img (?:src|alt)=|meta charset=|a class=.*heading-link)/s;

/** Such an attribute may name any other of its tag, as `data-pagefind-meta="image[content]"` does. */
const speaksToPagefind = (tag: Tag): boolean => tag.attributes.some(({ name }) => name.startsWith("data-pagefind-"));

function essenceOf(tag: Tag, html: string): string {
  // A page that redirects is left out.
  if (speaksToPagefind(tag) || findAttribute(tag, "http-equiv")) return html.slice(tag.start, tag.rawEnd);
  const attributes = tag.attributes
    .map(({ name, raw }) => `${tag.name} ${name}=${raw}`)
    .filter((each) => READ.test(each));
  const text = tag.name === "script" || tag.name === "style" ? "" : html.slice(tag.end, tag.rawEnd);
  return `<${tag.closing ? "/" : ""}${tag.name} ${attributes.join("\0")}>${text}`;
}

/** Pagefind takes a title or a picture from anywhere, and a table's cell ends whatever is open in the last. */
const COUNTS_ANYWHERE = new Set(["h1", "title", "img", "td", "th", "tr"]);

/** The index of the end tag of a `nav` or `footer`, unless something in it counts or may end it sooner. */
function endOfIgnored(tags: readonly Tag[], start: number): number | undefined {
  const opened = new Set<string>();
  for (let index = start; index < tags.length; index++) {
    const tag = tags[index] as Tag;
    if (COUNTS_ANYWHERE.has(tag.name) || speaksToPagefind(tag) || (tag.closing && !opened.has(tag.name))) break;
    if (index > start && tag.name === tags[start]?.name) return tag.closing ? index : undefined;
    opened.add(tag.name);
  }
  return undefined;
}

/** A page without most of what Pagefind passes over. Two pages that give the same text give the same index. */
export function indexedPartOf(html: string): string {
  const tags = [...scanTags(html)];
  let [text, done] = ["", 0];
  for (let index = 0; index < tags.length; index++) {
    const tag = tags[index] as Tag;
    text += html.slice(done, tag.start) + essenceOf(tag, html);
    const end = !tag.closing && (tag.name === "nav" || tag.name === "footer") ? endOfIgnored(tags, index) : undefined;
    if (end) text += `</${tag.name} >`;
    index = end ?? index;
    done = (tags[index] as Tag).rawEnd;
  }
  return text + html.slice(done);
}
