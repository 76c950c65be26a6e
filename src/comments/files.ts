// The store as the commands see it. A build only reads, through store.ts.
import { mkdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { storeOf } from "../config/comments.ts";
import type { CommentsConfig } from "../config/comments-schema.ts";
import { decode } from "../source/decode.ts";
import { isSystemError, Mistake, reasonOf } from "../source/diagnostic.ts";
import { Disk, type Found } from "../source/disk.ts";
import { childPath, folderOf, nameOf } from "../source/paths.ts";
import { replaceFile } from "../source/waiting.ts";
import { formatComments, type PageFile, parseComments } from "./format.ts";
import { storePath } from "./store.ts";

export interface StoreOptions {
  /** The project's folder. */
  root: string;
  config?: CommentsConfig;
}

export interface OpenFile extends PageFile {
  page: string;
  /** Replaces the file's text, whole or not at all. */
  save(text: string): void;
}

function replace(path: string, place: string, text: string): void {
  const temporary = `${place}.${process.pid}.webby-tmp`;
  try {
    mkdirSync(dirname(place), { recursive: true });
    try {
      // The mail is marked read next, so the comment must outlast a power cut.
      writeFileSync(temporary, text, { flush: true });
      replaceFile(temporary, place);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch (error) {
    throw isSystemError(error) ? new Mistake(`cannot write ${path}: ${reasonOf(error)}`) : error;
  }
}

/** Where a path is or would be. The disk refuses one that leads out of the project. */
const placeOf = (disk: Disk, path: string): string =>
  disk.find(path)?.real ?? join(placeOf(disk, folderOf(path)), nameOf(path));

function open(disk: Disk, path: string, page: string): OpenFile {
  const bytes = disk.find(path) ? disk.read(path).bytes : Buffer.from(formatComments([]));
  function save(text: string): void {
    // Never leave a file that the next build would refuse.
    parseComments({ path, text });
    replace(path, placeOf(disk, path), bytes.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text);
  }
  return { ...parseComments(decode(bytes, path)), page, save };
}

/** A page's file as it stands now, or an empty one. */
export const openPage = ({ root, config }: StoreOptions, page: string): OpenFile =>
  open(new Disk(realpathSync(root)), storePath(config, page), page);

interface StoreFile {
  path: string;
  page: string;
}

export function storeFiles(disk: Disk, config?: CommentsConfig): StoreFile[] {
  const store = disk.find(storeOf(config));
  const visited = new Set<string>();
  function walk(found: Found | undefined): StoreFile[] {
    if (!store || !found || visited.has(found.real)) return [];
    visited.add(found.real);
    const { path, isFolder } = found;
    if (isFolder) return disk.names(found).flatMap((name) => walk(disk.find(childPath(path, name))));
    return path.endsWith(".toml") ? [{ path, page: path.slice(store.path.length + 1, -5).normalize() }] : [];
  }
  return walk(store);
}

export function openAll({ root, config }: StoreOptions): OpenFile[] {
  const disk = new Disk(realpathSync(root));
  return storeFiles(disk, config).map(({ path, page }) => open(disk, path, page));
}
