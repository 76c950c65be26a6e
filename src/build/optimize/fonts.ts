import { stemOf } from "../../render/image.ts";
import { diagnose } from "../../source/diagnostic.ts";
import { digest, fingerprint } from "../../source/hash.ts";
import { FontError, subsetFont } from "../../weight/font.ts";
import type { Range } from "../../weight/unicode-range.ts";
import { type Build, derive, type SiteFile } from "./files.ts";

export interface Subset {
  path: string;
  size: number;
  /** The code points that only the original draws. */
  rest: Range[];
}

/** Publishes the part of a font that draws these characters. Nothing if the font is better used as it is. */
export async function publishSubset(build: Build, file: SiteFile, characters: string): Promise<Subset | undefined> {
  const { copyOf: source, job } = file;
  if (source === undefined || job.settings.fonts === false) return undefined;
  return derive(build, "font", file, [characters], async ({ trace, emit }) => {
    const bytes = trace.reader.bytes(source);
    const made = await build.site.store.derive("font", [digest(bytes), characters], () =>
      subsetFont(bytes, characters).catch((error) =>
        error instanceof FontError ? error.message : Promise.reject(error),
      ),
    );
    if (typeof made === "string") {
      return void trace.report(diagnose("warning", `this font is used as it is, because it ${made}`, { at: source }));
    }
    const { content, rest } = made;
    if (content.length >= bytes.length) return undefined;
    const path = `assets/${stemOf(source)}.${fingerprint(content)}.woff2`;
    await emit({ path, content, sourceSize: 0, isShared: true });
    return { path, size: content.length, rest };
  });
}
