import { Mistake } from "../base/diagnostic.ts";
import { digest } from "../base/hash.ts";
import type { Request } from "./job.ts";
import { type Job, type Output, requestFor } from "./job.ts";
import { jobKind, jobKinds } from "./jobs.ts";
import type { Made } from "./outputs.ts";
import { Context, query } from "./query.ts";
import { rewriters, steps } from "./steps.ts";
import { rewritersOf, textOfOutput } from "./write.ts";

/** A job's outputs with their bytes. Nothing keeps those, so this runs the job's work again. */
const remadeQuery = query<Request, Output[]>({
  name: "outputs of a job",
  keep: "build",
  size: (outputs) => outputs.reduce((sum, { content }) => sum + (content?.length ?? 0), 0),
  async run({ name, key: [id, subject] }, work) {
    const own = work.branch();
    await own.attempt(id, () => jobKinds.get(name)?.make(work.site.job(id) as Job, subject, own));
    return own.outputs;
  },
});

/** The text of an output before any rewriting. It records no dependency, as the output's `hash` stands for it. */
export async function originalText(output: Made, { site }: Context): Promise<string> {
  const { path, hash, request } = output;
  if (!output.original) return String(site.outputs.read(path));
  const known = site.stage.originals.get(hash);
  if (known !== undefined) return known;
  const own = new Context(site);
  for (const each of await own.ask(remadeQuery, request)) {
    const text = each.path === path ? textOfOutput(each, own.reader) : undefined;
    if (text !== undefined && digest(text) === hash) return text;
  }
  throw new Mistake("this changed during the build", { hint: "build again" });
}

/** All but the summaries of an original are in the job's subject, so the job runs again if any has changed. */
type Subject = Pick<Made, "path" | "hash" | "sourceSize" | "isShared" | "original" | "request"> & { summaries: string };

const rewriteJob = jobKind<Subject>({
  name: "rewrite",
  runs: "together",
  async make(job, { path, hash }, context) {
    const made = context.site.outputs.original(path, hash);
    const { sourceSize, isShared, summaries = {}, original } = made;
    const forSteps = Object.fromEntries(Object.entries(summaries).filter(([name]) => !Object.hasOwn(rewriters, name)));
    let output: Output = {
      path,
      sourceSize,
      isShared,
      ...original,
      summaries: forSteps,
      content: await originalText(made, context),
    };
    for (const [name, rewriter] of rewritersOf(context.site)) {
      if (rewriter.takes(output, job, summaries[name]))
        output = await rewriter.run({ ...output, content: String(output.content) }, job, context);
    }
    const final = { ...output.summaries };
    for (const name in final) final[name] = steps[name]?.resummarize?.(String(output.content)) ?? final[name];
    context.emit({ ...output, summaries: final });
  },
});

/** The job that rewrites an original and writes it. */
export function rewriting({ path, hash, sourceSize, isShared, original, summaries, request, job }: Made): Request {
  const subject = {
    path,
    hash,
    sourceSize,
    isShared,
    original,
    request,
    summaries: digest(JSON.stringify(summaries ?? {})),
  };
  return requestFor(rewriteJob(subject), job);
}
