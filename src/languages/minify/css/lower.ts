import type { Targets } from "lightningcss";
import { remember } from "../../../base/memo.ts";
import { tokenize, trim, writeTokens } from "../../../markup/css-tokens.ts";
import type { Note } from "../types.ts";
import { loadLightning, unreadable } from "./lightning.ts";
import { plainDeclaration, plainPrelude, print } from "./plain.ts";
import { atName, type Declaration, holdsRules, type Node, parse, type Rule } from "./tree.ts";

/** Where declarations stand. Only in a style rule may one of them turn into nested rules. */
type Block = "style rule" | "flat";

const SUBJECT = ".wby";

/**
 * Lowers and prefixes CSS for some browsers. lightningcss gets each declaration alone, then each rule with
 * placeholders for its declarations, so that the author's fallbacks and order of overrides survive.
 */
export class Lowering {
  readonly #lightning = loadLightning();
  readonly #known = new Map<string, Node[] | undefined>();

  constructor(
    private readonly targets: Targets,
    private readonly notes: Note[],
  ) {}

  lower(nodes: readonly Node[]): string {
    return this.#rules(this.#declarations(nodes, "flat"));
  }

  #declarations(nodes: readonly Node[], block: Block, inKeyframes = false): Node[] {
    const written = new Set(
      nodes.flatMap((node) => (node.kind === "declaration" ? [node.name, plainDeclaration(node)] : [])),
    );
    return nodes.flatMap((node): Node[] => {
      if (node.kind === "declaration") return this.#replace(node, block, written);
      if (node.kind !== "rule" || !isLowered(node)) return [node];
      const at = atName(node.prelude);
      const inner = at || inKeyframes ? block : "style rule";
      return [{ ...node, children: this.#declarations(node.children, inner, at?.endsWith("keyframes")) }];
    });
  }

  #replace(node: Declaration, block: Block, written: ReadonlySet<string>): Node[] {
    const plain = plainDeclaration(node);
    const lowered = remember(this.#known, plain, () => this.#lowerAlone(plain, node.offset));
    if (!lowered || (block === "flat" && lowered.some(({ kind }) => kind === "rule"))) return [node];
    // A prefix or fallback that the author wrote is not added again.
    const added = lowered.filter((other) => {
      if (other.kind !== "declaration" || other === lowered.at(-1)) return true;
      const text = plainDeclaration(other);
      return other.name === node.name ? text === plain || !written.has(text) : !isPrefixIn(written, other.name);
    });
    return added.map((other, index) => ({ ...other, ended: index < added.length - 1 || node.ended }));
  }

  /** What a declaration becomes, or nothing if these browsers take it as it is. */
  #lowerAlone(plain: string, offset: number): Node[] | undefined {
    if (/^-\w/.test(plain)) return undefined;
    try {
      const rule = `${SUBJECT}{${plain}}`;
      const lowered = this.#lightning.sheet(rule, { targets: this.targets });
      if (lowered === rule || lowered === this.#lightning.sheet(rule, {})) return undefined;
      return asNested(parse(lowered).nodes);
    } catch (error) {
      this.notes.push(unreadable("this declaration was not lowered", error, offset));
      return undefined;
    }
  }

  #rules(nodes: readonly Node[]): string {
    return nodes
      .map((node) => (node.kind === "rule" && isLowered(node) ? this.#rule(node) : asWritten([node])))
      .join("");
  }

  #rule(rule: Rule): string {
    // An outermost `&` belongs to a rule that this text will be spliced into.
    if (rule.prelude.some(({ text }) => text === "&")) return asWritten([rule]);
    try {
      const hidden: string[] = [];
      const lowered = this.#lightning.sheet(skeleton(rule, hidden, false), { targets: this.targets, minify: false });
      const missing = new Set(hidden.keys());
      const text = lowered.replace(/(?:--wby-|@wby-)(\d+)(?:: 0)?;/g, (_, index) => {
        missing.delete(Number(index));
        return hidden[index] ?? "";
      });
      if (missing.size > 0) throw new Error("it drops part of the rule");
      return text;
    } catch (error) {
      if (holdsRules(rule)) return `${writeTokens(rule.prelude)} {\n${this.#rules(rule.children)}}\n`;
      this.notes.push(unreadable("this rule's selector was not lowered", error, rule.offset));
      return asWritten([rule]);
    }
  }
}

/** How many copies of a selector flattening can make. Nested lists multiply, and could fill the memory. */
export function copies(nodes: readonly Node[]): number {
  let most = 1;
  for (const node of nodes) {
    if (node.kind !== "rule") continue;
    const count = (sign: string) => node.prelude.filter(({ text }) => text === sign).length;
    const nests = node.children.some(({ kind }) => kind === "rule");
    if (nests) most = Math.max(most, Math.max(count(",") + 1, count("&")) * copies(node.children));
  }
  return most;
}

const isPrefixIn = (written: ReadonlySet<string>, name: string) => name.startsWith("-") && written.has(name);

/** Other at-rules hold descriptors, or something unknown. */
function isLowered(rule: Rule): boolean {
  const at = atName(rule.prelude);
  return rule.end !== undefined && (!at || at.endsWith("keyframes") || holdsRules(rule));
}

/** Turns rules about the placeholder selector into the contents of a rule. */
function asNested(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node): Node[] => {
    if (node.kind !== "rule") return [node];
    const prelude = plainPrelude(node.prelude);
    if (prelude === SUBJECT) return node.children;
    return [{ ...node, prelude: tokenize(prelude.replaceAll(SUBJECT, "&")), children: asNested(node.children) }];
  });
}

/** The rule with everything but its selectors and conditions moved to `hidden`. */
function skeleton(rule: Rule, hidden: string[], inStyleRule: boolean): string {
  const styled = inStyleRule || !atName(rule.prelude);
  const parts = rule.children.map((node) => {
    if (node.kind === "rule" && isLowered(node)) return skeleton(node, hidden, styled);
    const index = hidden.push(asWritten(["ended" in node ? { ...node, ended: true } : node]).trimEnd()) - 1;
    return styled ? `--wby-${index}:0;` : `@wby-${index};`;
  });
  return `${writeTokens(rule.prelude)}{${parts.join("")}}`;
}

function asWritten(nodes: readonly Node[]): string {
  const text = print(nodes, ({ name, value }) => `${name}: ${writeTokens(trim(value))}`);
  return /[;}]$|\*\/$/.test(text) ? `${text}\n` : text;
}
