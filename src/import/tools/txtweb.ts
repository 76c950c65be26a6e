import type { TargetConfig } from "../../config/schema.ts";
import { Mistake } from "../../source/diagnostic.ts";
import type { Conversion, Importer } from "../conversion.ts";
import { convertContents } from "./txtweb-contents.ts";
import { convertPages } from "./txtweb-pages.ts";

const layouts = [
  { skeleton: "base.txt", assets: ["public", "styles"] },
  { skeleton: "index.txt", assets: ["public", "css", "js"] },
  { assets: ["public"] },
];

/** A folder target would pass over these, so each needs a target of its own. */
const SKIPPED_PAGE = /\/(?:[_.#]|node_modules\/)|(?:~|\.bak|\.orig|\.sw[op])\//i;
const SKIPPED_ASSET = /\/(?:\.env[^/]*|\.DS_Store|node_modules)(?:\/|$)/;

function copyFolder(conversion: Conversion, folder: string): TargetConfig[] {
  const files = conversion.files(folder);
  for (const file of files) {
    conversion.copy(file, file);
    if (!SKIPPED_ASSET.test(file)) continue;
    conversion.warn("this is copied, but webby will not publish it", file, "to publish it, name it in a [[target]]");
  }
  conversion.count("copied file", files.length);
  return files.length > 0 ? [{ path: folder, mode: "copy" }] : [];
}

export const importer: Importer = {
  convert(conversion) {
    const layout = layouts.find(({ skeleton }) =>
      skeleton ? conversion.isFile(`contents/${skeleton}`) : conversion.isFolder("pages"),
    );
    if (!layout) {
      throw conversion.isFolder("contents")
        ? new Mistake("there is no skeleton at the root", { at: "contents", hint: "add base.txt or index.txt" })
        : new Mistake("this is not a txtweb project: it has no contents/base.txt, contents/index.txt or pages/");
    }
    const pages = layout.skeleton ? convertContents(conversion, layout.skeleton) : convertPages(conversion);
    conversion.count("page", pages.length);
    const named = pages.filter((path) => SKIPPED_PAGE.test(path));
    conversion.configure({
      target: [
        ...(pages.length > named.length ? [{ path: "pages", output: "." }] : []),
        ...named.map((path) => ({ path, output: path.slice("pages/".length) })),
        ...layout.assets.flatMap((folder) => copyFolder(conversion, folder)),
      ],
    });
  },
};
