// Tells a script's code from its strings, comments and regular expressions. Unlike a parser, it can stop and go on anywhere.

export interface ScriptState {
  /** What opened the string, comment or regular expression that is still open. `/[` is a character class. */
  within: string;
  /** The open brackets: `$` for `${`, and `?` for the parenthesis after `if`, `for`, `while` or `with`. */
  brackets: string;
  /** The last characters of code, which tell a regular expression from a division. */
  before: string;
}

/** The inside of a string or a comment. */
export interface ScriptText {
  opener: string;
  start: number;
  end: number;
  before: string;
}

export const scriptStart: Readonly<ScriptState> = { within: "", brackets: "", before: "" };

const OPENERS = /["'`{}()]|\/[*/]?|<!--|\\./gs;
const closers: Record<string, RegExp> = {
  '"': /\\.|["\n]/gs,
  "'": /\\.|['\n]/gs,
  "`": /\\.|`|\$\{/gs,
  "/*": /\*\//g,
  "//": /\n/g,
  "<!--": /\n/g,
  "/": /\\.|[/[\n]/gs,
  "/[": /\\.|[\]\n]/gs,
};
const BEFORE_VALUE =
  /(?:^|[(,=:[!&|?{};<>*%~^/]|(?<!\+)\+|(?<!-)-|(?<![\w$.#])(?:return|typeof|case|do|else|in|of|instanceof|new|delete|void|throw|yield|await|default))$/;
const BEFORE_CONDITION = /(?<![\w$.])(?:if|for|for await|while|with)$/;

function open(state: ScriptState, mark: string): void {
  const { brackets, before } = state;
  if (mark in closers && (mark !== "/" || BEFORE_VALUE.test(before))) state.within = mark;
  else if (mark === "(" || mark === "{") {
    state.brackets += mark === "(" && BEFORE_CONDITION.test(before) ? "?" : mark;
    state.before = before.slice(-16) + mark;
  } else if (mark === ")" || mark === "}") {
    state.brackets = brackets.slice(0, -1);
    state.before = brackets.endsWith("?") ? ";" : mark;
    if (mark === "}" && brackets.endsWith("$")) state.within = "`";
  } else state.before = mark;
}

function close(state: ScriptState, mark: string): void {
  const isComment = /^(?:\/[*/]|<!--)$/.test(state.within);
  state.within = mark === "[" ? "/[" : mark === "]" ? "/" : "";
  if (mark === "${") Object.assign(state, { brackets: `${state.brackets}$`, before: "{" });
  else if (!isComment) state.before = '"';
}

/** Yields each string, comment and regular expression, and leaves `state` as it is at the end of the code. */
export function* scanScript(code: string, state: ScriptState = { ...scriptStart }): Generator<ScriptText> {
  for (let [from, start] = [0, 0]; from < code.length; ) {
    const { within, before } = state;
    const pattern = closers[within] ?? OPENERS;
    pattern.lastIndex = from;
    const found = pattern.exec(code);
    const [mark = "", end = code.length] = [found?.[0], found?.index];
    if (!within) {
      state.before = code.slice(from, end).trimEnd().slice(-16) || before;
      if (found) open(state, mark);
    } else if (mark[0] !== "\\") {
      yield { opener: within, start, end, before };
      if (found) close(state, mark);
    }
    from = end + mark.length;
    if (mark[0] !== "\\") start = from;
  }
}
