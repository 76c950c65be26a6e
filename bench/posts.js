// The Markdown of the benchmark's posts: from a folder, or generated with a fixed seed.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The bodies of real posts, changed only so that both tools can build them. */
export const readPosts = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => /\.(?:md|markdown)$/.test(path))
    .sort()
    .map((path) => readFileSync(join(folder, path), "utf8").replace(/^(---|\+\+\+)\r?\n.*?\n\1\r?\n/s, ""))
    .map((text) => text.replace(/\{(?=\{[<%])|#(?=![A-Z])/g, "$& "))
    // Hugo's whole build fails on one script that its minifier cannot parse.
    .filter((text) => text.trim() && !/<script(?![^>]*\bsrc=)/.test(text));

const WORDS =
  `the of and to in is that it for on with as was at by this from or have an they which one you were all we when
  there can more if out so what up its about into than them only other new some could time these two may then first any
  now such like our over even most made after also did many before must through back years where much your way well down
  should because each just those people how too little state good very make world still own see work long here between
  both life being under never day same another know while last might great since against right three small compiler
  garden window letter river morning kitchen question mountain library bicycle it's "so"`.split(/\s+/);

// Measured on the 749 posts of blog.rust-lang.org: the size in bytes at each percentile, and how many posts in 100 hold
// each thing.
const SIZES = [
  [0, 300],
  [10, 1100],
  [25, 1900],
  [50, 4300],
  [75, 9100],
  [90, 16400],
  [98, 45000],
  [100, 170000],
];
const SHARES = { references: 74, code: 43, nonAscii: 32, footnotes: 8, html: 7, table: 3 };

function generatePost(number) {
  let seed = number * 7919 + 1;
  const below = (limit) => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  const percentile = below(1000) / 10;
  const at = SIZES.findIndex(([upTo]) => upTo > percentile);
  const [[from, least], [to, most]] = [SIZES[at - 1], SIZES[at]];
  const size = least * (most / least) ** ((percentile - from) / (to - from));
  const has = Object.fromEntries(Object.entries(SHARES).map(([name, share]) => [name, below(100) < share]));

  const times = (count, make) => Array.from({ length: count }, make);
  const words = (count) => times(count, () => WORDS[below(WORDS.length)]).join(" ");
  const phrase = (count) => words(count).replace(/^./, (letter) => letter.toUpperCase());
  const url = () => `https://example.org/${WORDS[below(50)]}/issues/${below(99999)}`;
  const definitions = [];
  const link = () =>
    has.references && below(2)
      ? `[${words(3)}][r${definitions.push(`[r${definitions.length + 1}]: ${url()}`)}]`
      : `[${words(2)}](${url()})`;
  const paragraph = () =>
    `${phrase(12)}, *${words(2)}* ${words(9)}${has.nonAscii ? " —" : ","}\n${words(8)} ${link()} ${words(7)}.\n` +
    `${phrase(6)} **${words(2)}** ${words(8)} \`${WORDS[below(50)]}_${below(9)}()\` ${words(9)}.`;
  const line = () =>
    `  const ${WORDS[below(50)]}Size = items.filter((item) => item.size < ${below(99)} && !item.isHidden);`;
  const blocks = [
    () => `## ${phrase(4)}`,
    paragraph,
    paragraph,
    paragraph,
    () => times(2 + below(6), () => `${below(4) ? "" : "  "}- ${phrase(7)} ${link()}`).join("\n"),
    () => (below(4) ? paragraph() : `> ${phrase(28)}.`),
    has.code &&
      (() => `\`\`\`js\nfunction f${number}(items) {\n${times(1 + below(3) ** 3, line).join("\n")}\n}\n\`\`\``),
    has.table && (() => `| A | B |\n| --- | --- |\n${times(6, () => `| ${words(3)} | ${link()} |`).join("\n")}`),
    has.html &&
      (() =>
        `<div class="note" style="margin: 1em 0">\n${times(8, () => `  <p><a href="${url()}">${words(3)}</a> ${words(12)}</p>`).join("\n")}\n</div>`),
  ].filter(Boolean);
  let text = has.footnotes ? `${phrase(9)}.[^1]\n\n[^1]: ${phrase(20)}.\n\n` : "";
  while (text.length + definitions.length * 45 < size) text += `${blocks[below(blocks.length)]()}\n\n`;
  return `${text}${definitions.join("\n")}\n`;
}

export const generatePosts = (count) => Array.from({ length: count }, (_, number) => generatePost(number));
