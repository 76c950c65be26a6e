// Tells a script's code from its strings, comments and regular expressions. Unlike a parser, it can stop and go on anywhere.

export interface ScriptState {
  /** What opened the string, comment or regular expression that is still open. `/[` is a character class. */
  within: string;
  /** The open brackets: `$` for `${`, and `?` for the parenthesis after `if`, `for`, `while` or `with`. */
  brackets: string;
  /** The last characters of code, which tell a regular expression from a division. */
  before: string;
  /** A `<` where a value is due starts an element. `brackets` then has `<` for each, and the marks of `AROUND_BRACES`. */
  isJsx?: boolean;
}

/** The inside of a string or a comment. */
interface ScriptText {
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
  "jsx tag": /\/\*.*?\*\/|\/\/[^\n]*|["'{]|\/?>/gs,
  'jsx "': /"/g,
  "jsx '": /'/g,
  "jsx text": /\{|<\/?/g,
  "jsx end tag": />/g,
};
/** `<T,>` and `<T extends U>` start a generic function, and `<<` is a shift. */
const JSX_OPENERS = new RegExp(
  `${OPENERS.source}|(?<!<)<(?![\\w$]+\\s*(?:[,=]|extends\\s|>\\s*\\([^<]*?\\)\\s*(?:=>|:)))(?=[\\w$>]|$)`,
  "gs",
);
/** What a `}` returns to in JSX, by the mark that its `{` left among the brackets. */
const AROUND_BRACES: Record<string, string> = { a: "jsx tag", t: "jsx text" };
const BEFORE_VALUE =
  /(?:^|[(,=:[!&|?{};<>*%~^/]|(?<!\+)\+|(?<!-)-|(?<![\w$.#])(?:return|typeof|case|do|else|in|of|instanceof|new|delete|void|throw|yield|await|default))$/;
const BEFORE_CONDITION = /(?<![\w$.])(?:if|for|for await|while|with)$/;

export const hasJsx = (path: string): boolean => /\.[jt]sx$/i.test(path);

/** Whether `within` is an element's tag, attribute or text. */
export const isInJsx = (within: string): boolean => within.startsWith("jsx");

function advanceInJsx(state: ScriptState, mark: string): void {
  const { within, brackets } = state;
  if (mark === "{") {
    Object.assign(state, { within: "", brackets: brackets + (within === "jsx tag" ? "a" : "t"), before: "{" });
  } else if (mark === "/>" || within === "jsx end tag") {
    state.brackets = brackets.slice(0, -1);
    Object.assign(state, { within: state.brackets.endsWith("<") ? "jsx text" : "", before: '"' });
  } else if (mark === "<") Object.assign(state, { within: "jsx tag", brackets: `${brackets}<` });
  else if (mark === "</") state.within = "jsx end tag";
  else if (mark === ">") state.within = "jsx text";
  else if (mark.length === 1) state.within = within === "jsx tag" ? `jsx ${mark}` : "jsx tag";
}

function open(state: ScriptState, mark: string): void {
  const { brackets, before } = state;
  if (mark in closers && (mark !== "/" || BEFORE_VALUE.test(before))) state.within = mark;
  else if (mark === "<" && BEFORE_VALUE.test(before)) advanceInJsx(state, mark);
  else if (mark === "(" || mark === "{") {
    state.brackets += mark === "(" && BEFORE_CONDITION.test(before) ? "?" : mark;
    state.before = before.slice(-16) + mark;
  } else if (mark === ")" || mark === "}") {
    state.brackets = brackets.slice(0, -1);
    state.before = brackets.endsWith("?") ? ";" : mark;
    if (mark === "}") state.within = brackets.endsWith("$") ? "`" : (AROUND_BRACES[brackets.slice(-1)] ?? "");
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
    const pattern = closers[within] ?? (state.isJsx ? JSX_OPENERS : OPENERS);
    pattern.lastIndex = from;
    const found = pattern.exec(code);
    const [mark = "", end = code.length] = [found?.[0], found?.index];
    if (!within) {
      state.before = code.slice(from, end).trimEnd().slice(-16) || before;
      if (found) open(state, mark);
    } else if (mark[0] !== "\\") {
      yield { opener: within, start, end, before };
      if (found) (isInJsx(within) ? advanceInJsx : close)(state, mark);
    }
    from = end + mark.length;
    if (mark[0] !== "\\") start = from;
  }
}
