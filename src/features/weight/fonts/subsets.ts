import { digest, fingerprint } from "../../../base/hash.ts";
import type { Output } from "../../../engine/job.ts";
import type { Made } from "../../../engine/outputs.ts";
import { type Context, query } from "../../../engine/query.ts";
import { faultOf, type Unusable, warnOfFault } from "../fault.ts";
import { fileStem, type Saving } from "../names.ts";
import { subsetFont } from "./font.ts";
import type { Range } from "./unicode-range.ts";

export interface Subset extends Saving {
  output: Output;
  /** The code points that only the original draws. */
  rest: Range[];
}

/** The subset, or why there is none. */
const subsetQuery = query<{ bytes: Buffer; characters: string }, Awaited<ReturnType<typeof subsetFont>> | Unusable>({
  name: "font subset",
  keep: "store",
  id: ({ bytes, characters }) => `${digest(bytes)} ${characters}`,
  run: ({ bytes, characters }) => subsetFont(bytes, characters).catch(faultOf),
});

/** The part of a font that draws these characters. Nothing if the font is better used as it is. */
export async function subsetOf(
  { copyOf: source, job }: Made,
  characters: string,
  work: Context,
): Promise<Subset | undefined> {
  if (source === undefined || job.settings.fonts === false) return undefined;
  const bytes = work.reader.bytes(source);
  const made = await work.ask(subsetQuery, { bytes, characters });
  if ("fault" in made) return warnOfFault("font", source, made, work);
  const { content, rest } = made;
  if (content.length >= bytes.length) return undefined;
  const path = `assets/${fileStem(source)}.${fingerprint(content)}.woff2`;
  const output = { path, content, source, sourceSize: 0, isShared: true };
  return { output, before: bytes.length, after: content.length, rest };
}
