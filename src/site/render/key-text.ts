import { isError } from "../../base/diagnostic.ts";
import type { Parsed } from "../../template/parse.ts";
import type { RenderContext } from "./context.ts";

/**
 * The text that the calls in a key's value give, or the first mistake in them. The caller reports that at the key, so
 * `context` must have a branch of the work to itself.
 */
export async function keyTextOf(
  { nodes, errors }: Parsed,
  context: RenderContext,
): Promise<{ text: string; failure?: { message: string; hint?: string } }> {
  const { work, path } = context;
  const text = await work.attempt(path, async () => context.text(await context.expand(nodes), "shown"));
  const failure = errors[0] ? { ...errors[0].details, message: errors[0].message } : work.diagnostics.find(isError);
  return { text: text ?? "", failure };
}
