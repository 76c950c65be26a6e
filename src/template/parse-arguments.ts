import { Mistake } from "../base/diagnostic.ts";
import { oneOf } from "../base/suggest.ts";
import { type Cursor, NAME } from "./cursor.ts";
import type { Until } from "./stops.ts";
import type { Macro, Signature } from "./table.ts";
import type { Binding, Call, Expression, Node } from "./tree.ts";

export interface Reading {
  cursor: Cursor;
  text(until: Until): Node[];
  expression(): Expression;
}

const OPERATOR_HINT = "the operators are + - * / % == != < <= > >= has lacks and or not ?? and | for filters";

function close({ cursor }: Reading, hint?: string): void {
  cursor.expect(")", ")", hint);
}

function path(reading: Reading, until: Until): Node[] {
  const quote = reading.cursor.token(/["']/y);
  if (quote) return reading.text(`quote ${quote}`);
  const nodes = reading.text(until);
  const last = nodes.at(-1);
  return last && last.kind !== "call" ? nodes.with(-1, { ...last, text: last.text.trimEnd() }) : nodes;
}

function bindings(reading: Reading, list: Binding[] = []): Binding[] {
  const { cursor } = reading;
  while (cursor.token(",") && cursor.token(/(?=\))/y) === undefined) {
    const name = cursor.expect(NAME, "a name");
    cursor.expect("=", `= after ${name}`);
    list.push([name, reading.expression()]);
  }
  close(reading, OPERATOR_HINT);
  return list;
}

function text(reading: Reading, call: Call): void {
  const start = reading.cursor.at;
  call.body = reading.text(")");
  call.range = [start, reading.cursor.at++];
}

function lastText(reading: Reading, call: Call): void {
  if (reading.cursor.token(/,\s*/y)) text(reading, call);
  else close(reading);
}

function word({ cursor }: Reading, { words = [] }: Macro): string {
  const given = cursor.expect(/["']?\w+["']?/y, oneOf(words)).replace(/["']/g, "");
  if (words.includes(given.toLowerCase())) return given.toLowerCase();
  throw new Mistake(`expected ${oneOf(words)}, but found ${given}`);
}

/** Each reads from after the `(` to after the `)`, and gives `true` if that form of the call opens a block. */
export const signatures: Record<Signature, (reading: Reading, call: Call, macro: Macro) => unknown> = {
  "()": (reading) => close(reading),
  "(text)": text,
  "(path)"(reading, call) {
    call.path = path(reading, ")");
    close(reading);
  },
  "(path, name = expr, …)"(reading, call) {
    call.path = path(reading, "path");
    call.bindings = bindings(reading);
  },
  "(expr)"(reading, call) {
    call.expression = reading.expression();
    close(reading, OPERATOR_HINT);
  },
  "(word)"(reading, call, macro) {
    call.word = word(reading, macro);
    close(reading);
  },
  "(word, text)"(reading, call, macro) {
    call.word = word(reading, macro);
    lastText(reading, call);
    return !call.body;
  },
  "(name, fallback)"(reading, call) {
    call.word = reading.cursor.token(NAME);
    lastText(reading, call);
  },
  "(name = expr, …)"(reading, call) {
    const name = reading.cursor.expect(NAME, "a name");
    if (reading.cursor.token(")")) {
      call.word = name;
      return true;
    }
    reading.cursor.expect("=", `= or ) after ${name}`);
    call.bindings = bindings(reading, [[name, reading.expression()]]);
    return false;
  },
  "(name in expr)"(reading, call) {
    call.word = reading.cursor.expect(NAME, "a name");
    reading.cursor.expect(/in\b/y, "in", "write #!EACH(name in list)");
    call.expression = reading.expression();
    close(reading, OPERATOR_HINT);
  },
};
