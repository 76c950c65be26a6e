// The store as the commands see it. A build only reads, through store.ts.
import { realpathSync } from "node:fs";
import { decode } from "../../base/decode.ts";
import { Disk, type Found } from "../../base/disk.ts";
import { childPath } from "../../base/paths.ts";
import { storeOf } from "../../config/comments.ts";
import type { CommentsConfig } from "../../config/comments-schema.ts";
import { formatComments, type PageFile, parseComments } from "./format.ts";

export interface StoreOptions {
  /** The project's folder. */
  root: string;
  config?: CommentsConfig;
}

export interface OpenPageFile extends PageFile {
  page: string;
}

/** A file that is not there counts as one with no comments. */
export const readStoreFile = (disk: Disk, path: string): Buffer =>
  disk.find(path) ? disk.read(path).bytes : Buffer.from(formatComments([]));

export const parseBytes = (bytes: Buffer, path: string): PageFile => parseComments(decode(bytes, path));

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

export function openAll({ root, config }: StoreOptions): OpenPageFile[] {
  const disk = new Disk(realpathSync(root));
  return storeFiles(disk, config).map(({ path, page }) => ({ ...parseBytes(readStoreFile(disk, path), path), page }));
}
