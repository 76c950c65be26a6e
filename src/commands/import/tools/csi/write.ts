import { posix } from "node:path";
import { folderOf, nameOf } from "../../../../base/paths.ts";
import { typeOfPath } from "../../../../languages/formats.ts";
import type { Conversion } from "../../conversion.ts";
import { isSpace, renderKeepingLines } from "../../lines.ts";
import { renamer, reservedWhere } from "../../names.ts";
import { assign, asText, block, call, literal, member, path, render, setTo, type Written } from "../../syntax.ts";
import { type Directive, isSet, type Node } from "./parse.ts";
import type { File, Survey } from "./survey.ts";

/** Turns the files of a survey into webby's sources. */
export class Writer {
  /** The files that became layouts. */
  readonly layouts = new Set<string>();
  /** The files that an include may meet while they are being evaluated, and the variable that says so. */
  readonly #guards = new Map<string, string>();
  /** The variable that most pages stash for their layout, which becomes `content`. */
  readonly #content?: string;
  readonly #named: (foreign: string) => string;

  constructor(
    private readonly conversion: Conversion,
    private readonly survey: Survey,
    /** Where each file is written, by its old path. */
    private readonly places: ReadonlyMap<string, string>,
  ) {
    const [names, unsure, stashed] = [new Set<string>(), new Set<string>(), new Map<string, number>()];
    const guarded = new Set<string>();
    for (const { nodes, idiom } of survey.files.values()) {
      if (idiom) stashed.set(idiom[0].subject, (stashed.get(idiom[0].subject) ?? 0) + 1);
      for (const node of nodes.filter((each) => typeof each === "object")) {
        const found = survey.findings(node);
        if (node.kind === "set" || node.kind === "stash") names.add(node.subject);
        if (found.has("unset") && this.#isEverSet(node)) unsure.add(node.subject);
        if (found.has("cycle") && found.has("file")) guarded.add(survey.target(node));
      }
    }
    this.#content = [...stashed].sort((a, b) => b[1] - a[1])[0]?.[0];
    this.#named = renamer(names, reservedWhere(unsure));
    for (const file of guarded) this.#guards.set(file, this.#named(`inside\0${file}`));
    for (const [from, file] of survey.files) {
      const layout = this.#layoutOf(from, file);
      if (layout !== undefined) this.layouts.add(layout);
    }
  }

  /** The layout that a file can name in its front matter. */
  #layoutOf(from: string, { idiom, nodes, isPart }: File): string | undefined {
    if (!idiom || idiom[0].subject !== this.#content) return undefined;
    const [target, found] = [this.survey.target(idiom[1]), this.survey.findings(idiom[1])];
    const losesSpace = isPart && nodes.slice(nodes.indexOf(idiom[0])).some(isSpace);
    const isHtml = typeOfPath(from) === "html" && typeOfPath(target) === "html";
    return isHtml && !losesSpace && found.has("file") && !found.has("cycle") ? target : undefined;
  }

  #nameOf(foreign: string): string {
    return foreign === this.#content ? "content" : this.#named(foreign);
  }

  #isEverSet(directive: Directive): boolean {
    const found = this.survey.findings(directive);
    return found.has("string") || found.has("markup") || found.has("blank");
  }

  /** The path from one file to another, in the new project. */
  #pathTo(directive: Directive): string {
    const target = this.survey.target(directive);
    const from = folderOf(this.places.get(directive.at.source.path) as string);
    return posix.relative(`/${from}`, `/${this.places.get(target) ?? target}`);
  }

  #escaped(directive: Directive, written: Written): Written {
    if (directive.format !== "html") return written;
    // Of the two, only `xml` spells an apostrophe as csi does.
    return call("ESCAPE", this.survey.findings(directive).has("shown") ? "xml" : "html", render(written));
  }

  #variable(directive: Directive): Written {
    const { kind, format, subject, escaping } = directive;
    const found = this.survey.findings(directive);
    const own = this.#isEverSet(directive) ? [this.#nameOf(subject)] : [];
    const fallbacks = found.has("unset") ? [member("env", subject), ...(kind === "opt" ? ['""'] : [])] : [];
    const expression = [...own, ...fallbacks].join(" ?? ");
    const isCaptured = found.has("markup") || found.has("blank");
    if (format === "html" && !isCaptured && !found.has("shown")) return call("VAR", expression);
    if (format === "html") return this.#escaped(directive, call("RAW", expression));
    if (isCaptured && escaping.code) return asText(expression);
    return expression === "content" && found.size === 1 && found.has("markup") ? call("SLOT") : call("RAW", expression);
  }

  #include(directive: Directive): Written {
    const [found, target] = [this.survey.findings(directive), this.survey.target(directive)];
    if (!found.has("file") && !found.has("missing")) {
      const why = found.has("cycle")
        ? `it always gives nothing, as ${nameOf(target)} is already being evaluated`
        : `${directive.subject} is outside the project`;
      const hint = found.has("cycle") ? undefined : "copy the file into the new project, and #!INCLUDE it";
      this.conversion.warn(`this is left out: ${why}`, directive.at, hint);
      return "";
    }
    const place = this.#pathTo(directive);
    const written = this.#escaped(directive, call("INCLUDE", path(place)));
    if (found.has("missing")) return block("IF", [`exists(${literal(place)})`], written);
    return found.has("cycle") ? block("IF", [`not ${this.#guards.get(target)}`], written) : written;
  }

  #body(nodes: readonly Node[]): Written {
    const captured: Written[] = [];
    let output: Written[] = [];
    for (const node of nodes) {
      if (typeof node === "string") output.push(node);
      else if (node.kind === "var" || node.kind === "opt") output.push(this.#variable(node));
      else if (node.kind === "include" || node.kind === "require") output.push(this.#include(node));
      else if (node.kind === "set") output.push(assign([[this.#nameOf(node.subject), node.value]]));
      else {
        captured.push(block("SET", [this.#nameOf(node.subject)], output));
        output = [];
      }
    }
    return [captured, output];
  }

  source(from: string, file: File): string {
    const [stash, layout] = (this.#layoutOf(from, file) && file.idiom) || [];
    const end = stash ? file.nodes.indexOf(stash) : file.nodes.length;
    const nodes = file.nodes.filter((node, index) => index < end || isSet(node));
    // The front matter of a layout would lose to the page's.
    const hasFrontMatter = typeOfPath(from) === "html" && !this.layouts.has(from);
    const firstOther = nodes.findIndex((node) => !isSet(node) && !isSpace(node));
    const opening = new Set<Node>(hasFrontMatter ? nodes.slice(0, Math.max(0, firstOther)).filter(isSet) : []);
    const variables = [...opening].filter(isSet).map(({ subject, value }) => [this.#nameOf(subject), value]);
    const guard = this.#guards.get(from);
    return renderKeepingLines(
      [guard ? setTo(guard, "true") : "", this.#body(nodes.filter((node) => !opening.has(node)))],
      { ...Object.fromEntries(variables), ...(layout && { layout: this.#pathTo(layout) }) },
    );
  }
}
