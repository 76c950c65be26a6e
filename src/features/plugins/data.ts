import { Mistake } from "../../base/diagnostic.ts";
import { limits } from "../../base/limits.ts";

/** What a value of JavaScript is, for a message. */
export function describeValue(value: unknown): string {
  if (value === undefined) return "nothing";
  if (value === null || typeof value === "boolean") return String(value);
  if (typeof value === "number") return Number.isFinite(value) ? "a number" : String(value);
  if (typeof value === "string") return "text";
  if (typeof value !== "object") return `a ${typeof value}`;
  if (Array.isArray(value)) return "a list";
  const type = typeOf(value);
  return type === "Object" ? "an object" : `${/^[AEIO]/.test(type) ? "an" : "a"} ${type}`;
}

const typeOf = (value: unknown): string => Object.prototype.toString.call(value).slice("[object ".length, -1);

/** An object that holds all it has in its keys, unlike a list, a `Map` or a promise. */
export const isRecord = (value: unknown): value is Record<string, unknown> => typeOf(value) === "Object";

/**
 * A copy in the kinds of value that templates have. Where JSON would silently drop something, this throws. `replace` may
 * give what stands for an object in place of a copy.
 */
export function toData(value: unknown, replace: (object: object) => unknown, depth = 0): unknown {
  if (value === undefined || value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number" && Number.isFinite(value)) return value;
  if (depth > limits.nesting)
    throw new Mistake(`gave a value that holds itself, or is nested past the limit of ${limits.nesting}`);
  if (typeof value === "object") {
    const copy = (inner: unknown) => toData(inner, replace, depth + 1);
    const replaced = replace(value);
    if (replaced) return replaced;
    if (Array.isArray(value)) return Array.from(value, (item) => copy(item) ?? null);
    if (value instanceof Date && Number.isNaN(value.getTime())) throw new Mistake("gave an invalid date");
    if ("toJSON" in value && typeof value.toJSON === "function" && !ArrayBuffer.isView(value))
      return copy(value.toJSON());
    if (isRecord(value)) {
      const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
      return Object.fromEntries(entries.map(([key, inner]) => [key, copy(inner)]));
    }
  }
  throw new Mistake(`gave ${describeValue(value)}${depth > 0 ? " inside its result" : ""}`, {
    hint: "give text, a number, true, false, null, or a list or plain object of those",
  });
}
