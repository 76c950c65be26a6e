import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { addressOf, percentDecoded, relativeUrl, splitUrl, withoutIndex } from "../../base/addresses.ts";
import { isWithin } from "../../base/paths.ts";
import type { SiteUrls } from "../../base/site-urls.ts";
import { outputOf, type Project } from "../../config/project.ts";
import { exclusionOf, isPassedOver } from "../../site/plan/walk.ts";
import type { Fault } from "./judge.ts";
import type { WrittenUrl } from "./locate.ts";
import { Guesser } from "./nearest.ts";
import type { Served } from "./served.ts";

export type Explain = (fault: Fault, origin: Pick<WrittenUrl, "url" | "from">) => { message: string; hint?: string };

/** Gives a hint for a file that is among the sources, but is excluded or has a name such as `_DSC0042.jpg`. */
async function leftOutHints({ root, targets }: Project): Promise<(output: string) => string | undefined> {
  const exclusions = await Promise.all(targets.map(exclusionOf));
  return (output) => {
    const name = output.split("/").find((each) => /^[_.]/.test(each) && isPassedOver(each));
    const mark = name?.startsWith("_") ? "an underscore" : "a dot";
    for (const [index, target] of targets.entries()) {
      if (!isWithin(output, outputOf(target))) continue;
      const source = posix.join(target.path, posix.relative(outputOf(target), output));
      if (!existsSync(join(root, source))) continue;
      if (name)
        return `${source} is left out, as ${name} starts with ${mark}: rename it, or publish it with mode = "copy"`;
      if (exclusions[index]?.(source))
        return `${source} is left out by exclude: to publish it, give it a [[target]] of its own`;
    }
    return undefined;
  };
}

/** Words a fault for the author of that URL. */
export async function explainerOf(urls: SiteUrls, served: Served, project: Project): Promise<Explain> {
  const whyLeftOut = await leftOutHints(project);
  const guesser = new Guesser([...served.built.keys()]);

  return (fault, { url, from }) => {
    /** Suggests a URL, written in the manner of the URL that it replaces. */
    function suggestFile(path: string): string | undefined {
      const near = guesser.file(path);
      if (near === undefined) return undefined;
      const address = urls.hostAddressOf(/index\.html/i.test(url) ? near : withoutIndex(near));
      const isRelative = from !== undefined && splitUrl(url) && !url.startsWith("/");
      const why =
        near !== path && near.toLowerCase() === path.toLowerCase() ? " Letter case matters on most servers" : "";
      return `did you mean ${isRelative ? relativeUrl(address, from) : `/${address}`}?${why}`;
    }

    switch (fault.kind) {
      case "file": {
        const path = urls.pathInSite(fault) as string;
        const missing = path === "" || path.endsWith("/") ? `${path}index.html` : path;
        return {
          message: `${url} is broken: the site has no ${missing}`,
          hint: whyLeftOut(missing) ?? suggestFile(missing),
        };
      }
      case "import":
        return fault.mapped === undefined
          ? {
              message: `"${url}" is a bare specifier that no import map in ${fault.page} covers`,
              hint: "start a file's path with ./; for a package, add it to an import map or set bundle = true",
            }
          : {
              message: `"${url}" is broken: the import map in ${fault.page} makes it ${fault.mapped}, which the site lacks`,
            };
      case "local":
        return {
          message: `${url} names a file on your own computer, which visitors cannot load`,
          hint: "put the file among the site's sources, and link to it there",
        };
      case "picture":
        return {
          message: `${url} is a ${fault.format} file, which most browsers cannot show`,
          hint: "save it as JPEG, PNG or WebP",
        };
      case "climbs":
        return {
          message: `${url} climbs above the site's root`,
          hint: suggestFile(fault.path.replace(/^(?:\.\.(?:\/|$))+/, "")),
        };
      case "outside":
        return {
          message: `${url} leads outside the site, which is at /${urls.folder}`,
          hint: suggestFile(fault.path) ?? "for another site on the same host, write the full URL",
        };
      case "anchor": {
        const fragment = percentDecoded(fault.fragment);
        const near = guesser.anchor(fragment, served.anchorsOf(fault.file) ?? []);
        const why = near?.normalize() === fragment.normalize() ? " It is in the other Unicode form" : "";
        return {
          message: `${url} is broken: ${fault.file.path} has no anchor #${fragment}`,
          hint: near && `did you mean #${near}?${why}`,
        };
      }
      case "form":
        return {
          message: `${url} names its file in the other Unicode form, which not every server accepts`,
          hint: `the file is ${addressOf(fault.file.path)}`,
        };
    }
  };
}
