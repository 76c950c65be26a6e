import { resolve } from "node:path";
import { Mistake, type Span } from "../../../../base/diagnostic.ts";
import { limits } from "../../../../base/limits.ts";
import { remember } from "../../../../base/memo.ts";
import { climbs, folderOf, relativePath } from "../../../../base/paths.ts";
import { realPlace } from "../../../../config/project.ts";
import { typeOfPath } from "../../../../languages/formats.ts";
import type { EscapeContext } from "../../../../markup/escape-context.ts";
import type { Conversion } from "../../conversion.ts";
import { checkCycle, checkDepth } from "../../nesting.ts";
import { type Directive, layoutIdiom, malformed, type Node, parse } from "./parse.ts";

/** What a directive met on one of the pages that reach it. */
type Finding =
  | "unset"
  | "string"
  | "markup"
  | "blank"
  | "file"
  | "missing"
  | "outside"
  | "cycle"
  /** No browser decodes its entities, or they are escaped again, so their spelling shows. */
  | "shown";

/** A value, or what a file gives. */
interface Output {
  kind: "string" | "markup" | "blank";
  /** The directives that escaped a part of it. */
  escapes: Set<Directive>;
}

export interface File {
  nodes: Node[];
  idiom: ReturnType<typeof layoutIdiom>;
  /** On some page it gives only a part, so that the white space at its ends may show. */
  isPart?: boolean;
}

const decodesEntities = ({ mode, code, quote, tag, attribute }: EscapeContext): boolean =>
  !code &&
  (mode === "text" ||
    (mode === "raw" && tag !== "script") ||
    (/["']/.test(quote) && mode === "value" && attribute !== "srcdoc"));

/** csi has no conditions, so walking the pages tells all that each directive can meet. */
export class Survey {
  readonly files = new Map<string, File>();
  /** The pages that are HTML or include some. */
  readonly withHtml = new Set<string>();
  readonly #findings = new Map<Directive, Set<Finding>>();
  readonly #targets = new Map<Directive, string>();
  readonly #root: string;
  #steps = 0;

  constructor(
    private readonly conversion: Conversion,
    pages: readonly string[],
  ) {
    this.#root = realPlace(resolve(conversion.options.source));
    for (const page of pages) {
      this.#steps = 0;
      const { escapes } = this.#walk([page], new Map(), false);
      if (typeOfPath(page) !== "html" && typeOfPath(page) !== "xml") this.#show(escapes);
    }
  }

  findings(directive: Directive): Set<Finding> {
    return remember(this.#findings, directive, () => new Set());
  }

  /** The project path that an `include` or a `require` names. */
  target(directive: Directive): string {
    const folder = folderOf(directive.at.source.path);
    return remember(this.#targets, directive, () =>
      relativePath(this.#root, resolve(this.#root, folder, directive.subject)),
    );
  }

  /** Every path that is included, whether it exists or not. */
  named(): Iterable<string> {
    return this.#targets.values();
  }

  #show(escapes: Iterable<Directive>): void {
    for (const directive of escapes) this.findings(directive).add("shown");
  }

  #find(directive: Directive, active: readonly string[]): Finding {
    const { kind, format, subject, at } = directive;
    const target = this.target(directive);
    if (climbs(target)) return "outside";
    if (kind === "include" && active.includes(target)) return "cycle";
    checkCycle(active, target, at, "these files form a cycle");
    try {
      if (this.conversion.isFile(target) || this.conversion.isFolder(target)) return "file";
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      return "outside";
    }
    // Two words are a mistyped format and a path, unless a file has that name.
    if (!format && subject.includes(" ")) throw malformed(kind, at);
    if (kind === "require") throw new Mistake(`${target} does not exist`, { at });
    return "missing";
  }

  #walk(active: readonly string[], given: ReadonlyMap<string, Output>, isPart: boolean, at?: Span): Output {
    checkDepth(active.length, at);
    const path = active.at(-1) as string;
    const file = remember(this.files, path, (): File => {
      const nodes = parse(this.conversion.read(path, at));
      return { nodes, idiom: layoutIdiom(nodes) };
    });
    file.isPart ||= isPart;
    if (typeOfPath(path) === "html") this.withHtml.add(active[0] as string);
    this.#steps += 1 + file.nodes.length / 4 + given.size / 16;
    if (this.#steps > limits.steps) throw new Mistake(`${active[0]} includes more files than webby can build`, { at });

    const variables = new Map(given);
    let output: Output = { kind: "blank", escapes: new Set() };
    for (const node of file.nodes) {
      if (typeof node === "string") {
        if (/\S/.test(node)) output.kind = "markup";
      } else if (node.kind === "set") variables.set(node.subject, { kind: "string", escapes: new Set() });
      else if (node.kind === "stash") {
        variables.set(node.subject, output);
        output = { kind: "blank", escapes: new Set() };
      } else if (node.kind === "var" || node.kind === "opt") {
        const value = variables.get(node.subject);
        this.findings(node).add(value?.kind ?? "unset");
        this.#print(node, value, output);
      } else {
        const finding = this.#find(node, active);
        this.findings(node).add(finding);
        if (finding !== "file") continue;
        const isInner = isPart || file.idiom?.[1] !== node;
        this.#print(node, this.#walk([...active, this.target(node)], variables, isInner, node.at), output);
      }
    }
    return output;
  }

  #print(directive: Directive, value: Output | undefined, output: Output): void {
    const { format, escaping } = directive;
    if (value && value.kind !== "blank") output.kind = "markup";
    if (format === "html" || escaping.mode !== "text") this.#show(value?.escapes ?? []);
    else for (const each of value?.escapes ?? []) output.escapes.add(each);
    if (format !== "html") return;
    if (decodesEntities(escaping)) output.escapes.add(directive);
    else this.#show([directive]);
  }
}
