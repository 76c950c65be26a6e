import type { Table } from "../../../base/data/data.ts";
import type { Conversion } from "../conversion.ts";
import { toTable, toText, valueAt } from "../data.ts";

const FILE = "_layouts/line-numbers.html";

/** Numbers the lines of the code blocks that it wraps: in a column, or `inline`, where a block needs a language. */
const TEXT = `#!EACH(part in content ?? "" | split("<pre><code"))
#!SET(ends = part | split("</code></pre>"), tag = part | split(">") | first, before = args.start ?? 1 - 1)
#!IF(loop.first)#!RAW(part)#!ELSE_IF(args.inline and not args.all and tag lacks "language-")<pre><code#!RAW(part)#!ELSE
#!SET(lines = ends[0] | slice(tag | length + 1) | split("\\n"))
#!SET(lines = lines | limit(lines | length - (not lines | last | strip_tags and 1 or 0)))
#!IF(args.inline)
<pre><code#!RAW(tag)>#!EACH(line in lines)<span aria-hidden="true" style="margin-inline-end: 1em; color: var(--muted); user-select: none">#!VAR(before + loop.index)</span>#!RAW([line, "\\n"] | join(""))#!END</code></pre>
#!ELSE
<div style="display: flex">
<pre aria-hidden="true" style="flex: none; padding-inline-end: 0; color: var(--muted); user-select: none">#!VAR(range(before + 1, before + lines | length) | join("\\n"))</pre>
<pre style="flex: 1; overflow: auto; white-space: pre"><code#!RAW(ends[0])</code></pre>
</div>
#!END
#!RAW(ends | skip(1) | join("</code></pre>"))#!END
#!END
`;

/** The call that opens a block with line numbers, if `options` ask for them, or else if the config does. */
export function numbering(config: Table, conversion: Conversion, options?: string): string | undefined {
  const highlight = toTable(valueAt(config, "markup.highlight"));
  const option = (name: string, text = "") => new RegExp(`${name} *= *"?(\\w+)`, "i").exec(text)?.[1];
  const isOn = (style = "") => /^(?:true|table|inline)$/.test(style);
  const usual = toText(highlight.linenos ?? option("linenos", toText(config.pygmentsoptions)));
  // The layouts number every block then.
  if (options !== undefined && isOn(usual)) return undefined;
  const style = options === undefined ? usual : option("linenos", options);
  if (!isOn(style)) return undefined;
  const start = Number(option("linenostart", options));
  const isInline = style === "inline" || (style === "true" && highlight.linenumbersintable === false);
  const args = [
    isInline && "inline: true",
    isInline && (highlight.guesssyntax ?? config.pygmentscodefencesguesssyntax) && "all: true",
    start > 1 && `start: ${start}`,
  ];
  return `#!WRAP(/${conversion.writeOnce(FILE, TEXT)}, args = {${args.filter(Boolean).join(", ")}})`;
}
