import * as z from "zod/mini";
import { isTable } from "../base/data/data.ts";
import { BACKSLASH_HINT } from "../base/data/toml.ts";
import { encodingNamed } from "../base/decode.ts";
import { climbs, tidyPath } from "../base/paths.ts";
import { isTimeZone } from "../base/time-zones.ts";
import { typeNames } from "../languages/formats.ts";
import { quotesOf } from "../languages/translate/markdown/quotes.ts";
import { commentsSchema } from "./comments-schema.ts";
import { about, maybe } from "./described.ts";

const path = z.string().check(
  z.refine((text) => text.trim() !== "", "is empty"),
  z.refine((text) => !/\p{Cc}/u.test(text), `holds a control character; ${BACKSLASH_HINT}`),
);
const outputPath = path.check(
  z.refine((text) => !climbs(tidyPath(`./${text}`)) && !/^[a-z]:/i.test(text), "must stay inside the output folder"),
);
const positive = z.int().check(z.positive("must be above 0"));
const level = z.literal([true, false, "max"]);
const levelOfType = z.optional(level);
const size = /^\d+(\.\d+)? ?([kKmM]i?)?[bB]$/;

const switchOr = <T extends z.core.$ZodLooseShape>(shape: T) =>
  z.union(
    [z.boolean(), z.strictObject(shape)],
    `must be true, false, or a table with ${Object.keys(shape).join(", ")}`,
  );
const budget = z.union(
  [z.string().check(z.regex(size, 'must be a size such as "14 kB"')), positive, z.literal(false)],
  'must be a size such as "14 kB", or false',
);

const settings = {
  minify: maybe(
    'true never changes the page; "max" is smaller and takes risks. A table sets one for each type.',
    z.union(
      [
        level,
        z.strictObject({ html: levelOfType, css: levelOfType, js: levelOfType, xml: levelOfType, json: levelOfType }),
      ],
      'must be true, false, "max", or a table of those for html, css, js, xml and json',
    ),
  ),
  browsers: maybe(
    "A browserslist query. CSS is rewritten and prefixed to work in those browsers.",
    z.union([z.string(), z.array(z.string())], "must be a browserslist query"),
  ),
  exclude: maybe(
    "Globs of files to leave out, from the target's folder. One with no slash matches at any depth.",
    z.array(
      path.check(z.refine((text) => !text.startsWith("!"), "cannot take a file back with !: give that file a target")),
    ),
  ),
  vars: maybe("Variables for templates.", z.record(z.string(), z.unknown())),
  layout: maybe(
    "The file that wraps each HTML page that is not already a document.",
    z.union([path, z.literal(false)], "must be a path or false"),
  ),
  clean_urls: maybe("Write about.md as about/index.html.", z.boolean()),
  permalink: maybe(
    "A pattern for the output path of each HTML page that sets none, such as '#!VAR(page.path | stem)/'.",
    z.union([z.string().check(z.minLength(1, "is empty")), z.literal(false)], "must be a path or false"),
  ),
  markdown: maybe(
    "Markdown options.",
    z.strictObject({
      engine: maybe(
        "The library that translates Markdown. The default is marked; satteri is native, and faster.",
        z.enum(["marked", "satteri"]),
      ),
      heading_attributes: maybe(
        "Read {#id .class} at the end of a heading. On by default; false keeps such braces as text.",
        z.boolean(),
      ),
      heading_links: maybe("End each heading below h1 with a link to itself.", z.boolean()),
      heading_ids: maybe("Give the headings of pages GitHub-style ids. On by default.", z.boolean()),
      highlight: maybe("Mark up code blocks with highlight.js classes.", z.boolean()),
      math: maybe(
        'Turn $x$ and $$x$$ into MathML. "keep" leaves them as typed, for MathJax.',
        z.union([z.boolean(), z.literal("keep")], 'must be true, false or "keep"'),
      ),
      smart: maybe(
        'Use curly quotes, dashes and ellipses. true is English; "de" gives German quotes.',
        z.union(
          [
            z.boolean(),
            z.string().check(z.refine(quotesOf, 'must be a language whose quotes webby knows, such as "de" or "fr"')),
          ],
          'must be true, false, or a language such as "de"',
        ),
      ),
    }),
  ),
  encoding: maybe(
    "The encoding of sources that are not UTF-8 and do not say so.",
    z.string().check(z.refine(encodingNamed, 'must be an encoding that browsers know, such as "windows-1252"')),
  ),
  budget: maybe('The most that one output may weigh gzipped, such as "14 kB".', budget),
  page_budget: maybe('The most that a page may weigh with all that it loads, such as "200 kB".', budget),
  bundle: maybe("Bundle the imports of .js files and inline modules.", z.boolean()),
  precompress: maybe("Also write .gz and .br beside each text output.", z.boolean()),
  images: maybe(
    "Have pages and stylesheets load lighter copies of their JPEG, PNG and GIF images.",
    switchOr({
      format: maybe("The default is webp.", z.enum(["webp", "avif"])),
      quality: maybe(
        "From 1 to 100. By default each image gets the lowest at which it looks the same.",
        z.int().check(z.gte(1, "must be from 1 to 100"), z.lte(100, "must be from 1 to 100")),
      ),
      widths: maybe("The widths of the smaller copies in a srcset. [] gives no srcset.", z.array(positive)),
      inline_styles: maybe("false adds no style attribute, for a security policy that forbids them.", z.boolean()),
    }),
  ),
  purge: maybe(
    "Drop the CSS rules whose classes or ids appear in no page or script.",
    switchOr({ keep: maybe("Classes and ids to keep. * stands for any text.", z.array(z.string())) }),
  ),
  fonts: maybe(
    "Cut each local font down to the characters that the site uses, as WOFF2.",
    switchOr({
      keep: maybe("More characters for the subset, so that typing them fetches no second file.", z.string()),
    }),
  ),
};

const targetSchema = z.strictObject({
  path: about("A file, or a folder with everything under it.", path),
  output: maybe("Its place in the output folder. The default is the last part of path.", outputPath),
  mode: maybe(
    "By default known file types are compiled and others copied. link makes a hard link.",
    z.enum(["compile", "copy", "link"]),
  ),
  filetype: maybe(
    "Overrides the file's ending. Plugins may add more.",
    z.union([z.enum(typeNames), z.string()], "must be text in quotes"),
  ),
  ...settings,
});

const isCondition = (value: unknown): boolean =>
  isTable(value) ? Object.values(value).every(isCondition) : typeof value !== "object";

const feedSchema = z.strictObject({
  pages: about("The source folder, or a glob, of the pages to list.", path),
  output: about("The feed's place in the output folder.", outputPath),
  where: maybe(
    'Keeps only the pages that have these values, such as { lang = "de" }.',
    z
      .record(z.string(), z.unknown())
      .check(z.refine(isCondition, "must give each key one text, number, true or false")),
  ),
  each: maybe(
    'A key, such as "tags": writes a feed for each of its values. output and title may then use item.key.',
    z.string(),
  ),
  format: maybe("The default is rss.", z.enum(["rss", "atom", "json"])),
  title: about("The feed's title.", z.string()),
  description: maybe("What the feed is about. The default is its title.", z.string()),
  author: maybe("The author of entries that name none.", z.string()),
  limit: maybe("How many of the newest pages it holds. The default is 20.", positive),
});

const isSiteUrl = (text: string) => /^https?:\/\/[^?#]+$/i.test(text) && URL.canParse(text);

export const configSchema = z.strictObject({
  output: maybe(
    'The output folder. The default is "webby".',
    path.check(
      z.refine((text) => !/^~(?:[/\\]|$)/.test(text), "cannot start with ~, which only a shell understands"),
      z.refine((text) => !/^\.(?:webby|git)[. ]*(?:\/|$)/i.test(tidyPath(text)), "cannot be in .webby or .git"),
    ),
  ),
  url: maybe(
    "The site's address, which may have a path. Feeds and the sitemap need it.",
    z.string().check(z.refine(isSiteUrl, 'must be an address such as "https://example.org/"')),
  ),
  components: maybe("The folder of components: <Card> in a page stands for its Card.html.", path),
  sitemap: maybe("Write sitemap.xml.", z.boolean()),
  search: maybe("Index the pages with Pagefind, into pagefind/.", z.boolean()),
  timezone: maybe(
    "The time zone in which dates are read and shown, and in which a day begins.",
    z.string().check(z.refine(isTimeZone, 'must be a time zone such as "Europe/Berlin" or "UTC"')),
  ),
  future: maybe("false makes drafts of the pages that are dated after today.", z.boolean()),
  draft_folders: maybe(
    "false publishes the files in a draft's folder even if no published page uses them.",
    z.boolean(),
  ),
  aliases: maybe(
    "false writes no redirects for aliases and redirect_from. true takes every alias for an address.",
    z.boolean(),
  ),
  plugins: maybe("ES modules that add filters, functions, translators and outputs. A build runs them.", z.array(path)),
  allow: maybe("Folders outside the project that macros may read.", z.array(path)),
  ...settings,
  target: about("What to compile, copy or link.", z.array(targetSchema)),
  comments: maybe("Comments by e-mail.", commentsSchema),
  feed: maybe("Feeds to write.", z.array(feedSchema)),
});

export type Config = z.infer<typeof configSchema>;
export type TargetConfig = z.infer<typeof targetSchema>;
export type SettingsConfig = Pick<Config, keyof typeof settings>;
export type FeedConfig = z.infer<typeof feedSchema>;
