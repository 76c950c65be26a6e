// All that a plugin can see. Later releases must keep every part of it working.

/** A plugin's own code says what its arguments are, and templates have no types to check that against. */
// biome-ignore lint/suspicious/noExplicitAny: with `unknown`, `(text: string) => …` would not be a filter
type Argument = any;

type Awaitable<T> = T | PromiseLike<T>;

export interface PluginContext {
  /** A path starts from the file that holds the call, or with `/` in front from the project root. */
  read(path: string): Promise<string>;
  readBytes(path: string): Promise<Uint8Array>;
  /** Says that the result depends on more than the arguments and what was read, so that it is never cached. */
  volatile(): void;
  warn(message: string): void;
  /** Escapes text for HTML or XML. */
  escape(text: string): string;
}

export interface PluginPage {
  url: string;
  /** The path of the page's source, from the project root, with `/` in front. */
  path: string;
  html: string;
  /** The page's front matter. */
  [key: string]: Argument;
}

export interface PluginTranslator {
  /** File endings in lower case, without the dot. */
  endings: string[];
  becomes: "html" | "css" | "js" | "xml" | "json";
  translate(text: string, context: PluginContext): Awaitable<string>;
}

/** The default export of a module that the config's `plugins` names. */
export interface Plugin {
  filters?: Record<string, (value: Argument, ...args: Argument[]) => unknown>;
  functions?: Record<string, (context: PluginContext, ...args: Argument[]) => unknown>;
  translators?: Record<string, PluginTranslator>;
  /** Runs after all pages, and gives more outputs by their paths. */
  outputs?(pages: PluginPage[], context: PluginContext): Awaitable<Record<string, string | Uint8Array>>;
}
