import { Mistake } from "../../../../base/diagnostic.ts";
import type { TargetConfig } from "../../../../config/schema.ts";
import type { Conversion, Importer } from "../../conversion.ts";
import { hiddenSteps } from "../../publishing.ts";
import { convertContents } from "./contents.ts";
import { convertPages } from "./pages.ts";

const layouts = [
  { skeleton: "base.txt", assets: ["public", "styles"] },
  { skeleton: "index.txt", assets: ["public", "css", "js"] },
  { assets: ["public"] },
];

function copyFolder(conversion: Conversion, folder: string): TargetConfig[] {
  const files = conversion.files(folder);
  for (const file of files) {
    conversion.copy(file, file, "copied file");
    if (hiddenSteps(file, "copy").length === 0) continue;
    conversion.warn("this is copied, but webby will not publish it", file, "to publish it, name it in a [[target]]");
  }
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
    const named = pages.filter((path) => hiddenSteps(path).length > 0);
    conversion.configure({
      target: [
        ...(pages.length > named.length ? [{ path: "pages", output: "." }] : []),
        ...named.map((path) => ({ path, output: path.slice("pages/".length) })),
        ...layout.assets.flatMap((folder) => copyFolder(conversion, folder)),
      ],
    });
  },
};
