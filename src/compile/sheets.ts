import { pathOfAddress, resolveAddress, splitUrl } from "../source/addresses.ts";
import { languageOf } from "../source/file-types.ts";
import { perOwner } from "../source/memo.ts";
import type { Reader } from "../source/reader.ts";
import { readDocument } from "./document.ts";
import type { Frame } from "./frame.ts";
import { headsOf, makerOf } from "./heads.ts";
import type { Job, Output } from "./job.ts";
import { Page } from "./page.ts";
import { services } from "./services.ts";
import type { Flat } from "./shrink.ts";
import type { Question, Site } from "./site.ts";
import { Trace } from "./trace.ts";

type Scan = { imports: string[]; selectors: string[] };

const scan = async (css: string): Promise<Scan> => (await import("../minify/spacing.ts")).scanSheet(css);

async function sourceOfSheet(output: string, site: Site, reader: Reader): Promise<[Job, number] | undefined> {
  const maker = makerOf(output, site, reader);
  if (maker) return maker.mode !== "compile" || languageOf(maker.type) !== "html" ? [maker, 0] : undefined;
  for (const job of site.jobs(reader)) {
    if (job.mode !== "compile" || languageOf(job.type) !== "css") continue;
    const head = (await site.ask(headsOf, job.source, reader)).find(({ place }) => place.output === output);
    if (head) return [job, head.index];
  }
  return undefined;
}

/** What matters to white space in the stylesheet at an output path. Any other edit of it rebuilds no page. */
export const sheetAt: Question<Scan> = {
  kind: "sheet",
  async answer(output, site, reader) {
    const [job, index = 0] = (await sourceOfSheet(output, site, reader)) ?? [];
    const trace = new Trace(site.disk);
    const css = await trace.attempt(output, async () => {
      if (job?.mode !== "compile") return job && trace.reader.bytes(job.source).toString();
      const document = readDocument(site, trace.reader, job.source, job.type, job.settings);
      const page = new Page(site, job, document, index, trace, services);
      await page.describe();
      const frame = page.frame(page.summary());
      const { pieces } = await frame.dress(await frame.body(document, page.block, true), page.layouts);
      return frame.text(await frame.settle(pieces, "css"), "shown");
    });
    const scans = [await scan(css ?? "")];
    for (const { path, text } of trace.assets.values()) if (path.endsWith(".css")) scans.push(await scan(text ?? ""));
    for (const fact of trace.reader.facts) reader.facts.add(fact);
    return { imports: (scans[0] as Scan).imports, selectors: scans.flatMap(({ selectors }) => selectors) };
  },
  print: (answer) => JSON.stringify(answer),
};

const scanAsset = perOwner(({ text = "" }: Output) => scan(text));

/** The selectors that keep white space, in the site's own stylesheets at these URLs and in those that they import. */
export async function spacedSelectors(urls: Flat[][], { task: { site, place }, trace }: Frame): Promise<string[]> {
  const { base, url: own } = site.project;
  function follow(url: string, from: string): string | undefined {
    const local = own && url.startsWith(own) ? url.slice(new URL(own).origin.length) : url;
    const [path] = splitUrl(local) ?? [];
    return path ? resolveAddress(path, from, base) : undefined;
  }
  const addresses = new Set<string | undefined>();
  const selectors: string[][] = [];
  for (const pieces of urls) {
    const url = pieces.map((piece) => ("text" in piece ? piece.text : "")).join("");
    const embedded = /^data:text\/css[^,]*;base64,/i.exec(url)?.[0];
    if (embedded) selectors.push((await scan(Buffer.from(url.slice(embedded.length), "base64").toString())).selectors);
    else addresses.add(pieces.find((piece) => piece.kind === "url")?.address ?? follow(url, place.natural));
  }
  for (const address of addresses) {
    if (address === undefined || address.includes("\0")) continue;
    const path = pathOfAddress(address);
    const asset = trace.assets.get(path);
    const found = await (asset ? scanAsset(asset) : site.ask(sheetAt, path, trace.reader));
    selectors.push(found.selectors);
    for (const url of found.imports) addresses.add(follow(url, address));
  }
  return selectors.flat();
}
