import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Table } from "../base/data/data.ts";
import { decode } from "../base/decode.ts";
import { type Diagnostic, diagnose, Failure, fail, Mistake, type Source, type Span } from "../base/diagnostic.ts";
import { attempt } from "../base/disk.ts";
import { isWithin, nameOf, relativePath, tidyPath } from "../base/paths.ts";
import { type FileType, typeNamed } from "../languages/formats.ts";
import type { Config, FeedConfig, TargetConfig } from "./schema.ts";
import { defaultSettings, overlay, type Settings } from "./settings.ts";

export const CONFIG_NAMES = ["site.toml", "webby.toml"];

/** What the command line, or a caller of `build()`, lays over the config. */
export interface ProjectOptions {
  /** A folder in the project, or its config file. The default is the current folder. */
  project?: string;
  /** A folder to build whole, with no config, in place of `project`. */
  source?: string;
  /** The output folder, in place of the config's. */
  out?: string;
  /** `false` turns minifying off everywhere. */
  minify?: boolean;
  drafts?: boolean;
  /** Turns on `images`, `purge` and `fonts` where the config does not set them. */
  optimize?: boolean;
  /** Globs of files to leave out, beside those of the config. */
  exclude?: string[];
  /** Variables that win over those of the config. */
  vars?: Record<string, unknown>;
  /** `false` refuses a config that names a plugin. */
  plugins?: boolean;
}

export interface Target {
  path: string;
  /** Where its path lands in the output folder; missing until the plan knows whether it is a file. */
  output?: string;
  mode?: TargetConfig["mode"];
  type?: FileType;
  exclude: string[];
  settings: Settings;
  /** The folder target that this one overrides a part of. */
  parent?: Target;
  at?: Span;
}

/** A config with its defaults and flags applied, as plain data that can cross threads. */
export interface Project extends Pick<Config, "url" | "comments" | "search" | "aliases" | "future" | "timezone"> {
  /** The project's absolute path, with symbolic links followed, as `out` is. */
  root: string;
  out: string;
  /** The output folder came from the command line, so it may be a slip. */
  outIsGiven: boolean;
  /** The folder that the config names, which holds no sources even while the output goes elsewhere. */
  usualOut?: string;
  configName?: string;
  /** The path of `url`, with a slash at each end. */
  base: string;
  components?: string;
  sitemap: boolean;
  /** Some target has a `page_budget`, and the command is one that enforces it. */
  checksPageBudgets?: boolean;
  /** The plugins that the config names, if any. */
  plugins?: { name: string; at?: Span }[];
  allow: string[];
  drafts: boolean;
  draftFolders?: boolean;
  /** Mark rendered Markdown with its source, for editing in the browser. */
  editable?: boolean;
  settings: Settings;
  targets: Target[];
  feeds: (FeedConfig & { at?: Span; templates: Record<"output" | "title" | "description", { at?: Span }> })[];
  diagnostics: Diagnostic[];
}

/** The real path of something that need not exist yet. */
export function realPlace(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? path : join(realPlace(dirname(path)), basename(path));
}

/** The config file in that folder or the nearest one above. */
export function findConfig(folder: string): string | undefined {
  const file = CONFIG_NAMES.map((name) => join(folder, name)).find((path) => existsSync(path));
  return file ?? (dirname(folder) === folder ? undefined : findConfig(dirname(folder)));
}

export async function loadProject(options: ProjectOptions = {}): Promise<Project> {
  const given = options.source ?? options.project ?? ".";
  if (!existsSync(given)) throw fail(`${given} does not exist`);
  const isFolder = statSync(given).isDirectory();
  if (options.source !== undefined) {
    if (!isFolder) throw fail(`${given} is not a folder`, "for one file, use webby compile");
    return makeProject(realPlace(resolve(given)), { target: [{ path: "." }] }, options);
  }
  const file = isFolder ? findConfig(resolve(given)) : resolve(given);
  if (!file) {
    const hint = "start a site with webby new DIR, or build a plain folder with webby build SOURCE OUTPUT";
    throw fail(`there is no site.toml in ${resolve(given)} or a folder above it`, hint, 2);
  }
  if (!/\.toml\b/i.test(basename(file))) throw fail(`${given} is not a project`, "for one file, use webby compile", 2);

  const [root, configName] = [realPlace(dirname(file)), basename(file)];
  const source = readConfig(file);
  const validating = import("./validate.ts").then(({ validate }) => validate(source, options.plugins !== false));
  const { config, spanOf } = await validating.catch((error) => {
    throw error instanceof Failure ? Object.assign(error, { root }) : error;
  });
  const project = { ...makeProject(root, config, options, spanOf), configName };
  if (isFolder && CONFIG_NAMES.every((name) => existsSync(join(root, name)))) {
    const message = "this file is ignored, because site.toml is beside it";
    project.diagnostics.push(diagnose("warning", message, { at: "webby.toml" }));
  }
  return project;
}

function readConfig(file: string): Source {
  try {
    const bytes = attempt(basename(file), () => readFileSync(file));
    return decode(bytes, basename(file));
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const { at } = error.details;
    throw new Failure([diagnose("error", error.message, { at, hint: at && "save it as UTF-8" })], 2);
  }
}

export function makeProject(
  root: string,
  config: Config,
  options: ProjectOptions,
  spanOf: (path: PropertyKey[]) => Span | undefined = () => undefined,
): Project {
  const absolute = (path: string) => resolve(root, path.replaceAll("\\", "/"));
  const inProject = (path: string) => relativePath(root, absolute(path)).normalize();
  const usualOut = absolute(config.output ?? "webby");
  const flags = { vars: options.vars as Table | undefined, minify: options.minify === false ? false : undefined };
  const defaults = overlay(defaultSettings, options.optimize ? { images: true, purge: true, fonts: true } : {});
  const top = overlay(defaults, config, spanOf(["layout"]));
  const written = config.target.map((target, index) => ({ target, index, path: inProject(target.path) }));

  // Shallow targets first, so that each one finds the folders around it already resolved.
  const targets: Target[] = [];
  const depth = (path: string) => resolve(root, path).length;
  for (const { target, index, path } of written.sort((a, b) => depth(a.path) - depth(b.path))) {
    const around = targets.filter((other) => other.path !== path && isWithin(path, other.path));
    const parents = around.filter((other) => other.path === around.at(-1)?.path);
    for (const parent of parents.length > 0 ? parents : [undefined]) {
      const settings = overlay(parent?.settings ?? top, target, spanOf(["target", index, "layout"]));
      const intoFolder = target.output !== undefined && /[/\\]$/.test(target.output) ? "/" : "";
      targets.push({
        path,
        output: target.output && tidyPath(`./${target.output}`) + intoFolder,
        mode: target.mode ?? parent?.mode,
        type: typeNamed(target.filetype ?? "") ?? (target.filetype as FileType | undefined) ?? parent?.type,
        exclude: [...(config.exclude ?? []), ...(target.exclude ?? []), ...(options.exclude ?? [])],
        settings: overlay(settings, flags),
        parent,
        at: spanOf(["target", index, "path"]),
      });
    }
  }
  return {
    root,
    out: realPlace(options.out === undefined ? usualOut : resolve(options.out)),
    usualOut: options.source === undefined ? realPlace(usualOut) : undefined,
    comments: config.comments,
    outIsGiven: options.out !== undefined,
    url: config.url,
    base: config.url ? new URL(config.url).pathname.replace(/\/?$/, "/") : "/",
    components: config.components && inProject(config.components),
    sitemap: config.sitemap ?? false,
    search: config.search,
    aliases: config.aliases,
    checksPageBudgets: targets.some(({ settings }) => settings.pageBudget) || undefined,
    plugins: config.plugins?.length
      ? config.plugins.map((name, index) => ({ name, at: spanOf(["plugins", index]) }))
      : undefined,
    allow: (config.allow ?? []).map(inProject),
    drafts: options.drafts ?? false,
    future: config.future,
    timezone: config.timezone,
    draftFolders: config.draft_folders,
    settings: overlay(top, flags),
    targets,
    feeds: (config.feed ?? []).map((feed, index) => ({
      ...feed,
      output: feed.each === undefined ? tidyPath(`./${feed.output}`) : feed.output,
      templates: {
        output: { at: spanOf(["feed", index, "output"]) },
        title: { at: spanOf(["feed", index, "title"]) },
        description: { at: spanOf(["feed", index, "description"]) },
      },
      at: spanOf(["feed", index, "pages"]),
    })),
    diagnostics: [],
  };
}

/** Where a folder or file target lands when it names no `output`. */
export function outputOf(target: Target): string {
  if (target.output) return tidyPath(target.output);
  const { parent, path } = target;
  if (parent) return tidyPath(`${outputOf(parent)}/${parent.path === "." ? path : path.slice(parent.path.length)}`);
  return nameOf(path) === ".." ? "." : nameOf(path);
}
