import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { buildIn, folderWith, readTree } from "./sites.ts";

/** Keeps the modification time, as some tools do. `null` removes the file. */
export function change(path, content) {
  const old = statSync(path, { throwIfNoEntry: false });
  if (content === null) return rmSync(path, { force: true });
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  if (old) utimesSync(path, old.atime, old.mtime);
}

export const firstVersions = (versions) =>
  Object.fromEntries(Object.entries(versions).flatMap(([path, [text]]) => (text === null ? [] : [[path, text]])));

const damages = {
  delete: () => null,
  truncate: (bytes) => bytes.subarray(0, bytes.length >> 1),
  // Past the index, so that it still reads, and only the checksums can tell.
  alter: (bytes) => bytes.map((byte, at) => (at > bytes.readUInt32LE() + 4 && byte === 0x61 ? 0x62 : byte)),
};

export function damageStore(folder, how) {
  const store = `${folder}/.webby/store`;
  for (const name of existsSync(store) ? readdirSync(store) : []) {
    change(`${store}/${name}`, damages[how](readFileSync(`${store}/${name}`)));
  }
}

/**
 * Makes random edits to a site, and after each expects the output and the messages of a clean build. `versions` has the
 * contents that each file may have, the first to start with.
 */
export async function checkIncremental(versions, { seed, runs }) {
  const edits = fc.oneof(
    { weight: 10, arbitrary: fc.record({ source: fc.constantFrom(...Object.keys(versions)), pick: fc.nat(59) }) },
    fc.record({ output: fc.nat(), text: fc.constantFrom(null, "spoiled") }),
    fc.record({ env: fc.constantFrom("a", "b") }),
    fc.record({ options: fc.record({ drafts: fc.boolean(), minify: fc.boolean() }) }),
  );
  const damage = fc.option(fc.constantFrom(...Object.keys(damages)), { freq: 2 });
  const property = fc.asyncProperty(
    fc.array(fc.tuple(edits, damage), { minLength: 8, maxLength: 12 }),
    async (list) => {
      const folder = folderWith(firstVersions(versions));
      let options = {};
      await buildIn(folder);
      for (const [edit, how] of list) {
        const outputs = Object.keys(readTree(`${folder}/webby`));
        if (how) damageStore(folder, how);
        if (edit.source)
          change(`${folder}/${edit.source}`, versions[edit.source][edit.pick % versions[edit.source].length]);
        else if (edit.env) process.env.WEBBY_TEST = edit.env;
        else if (edit.options) options = edit.options;
        else if (outputs.length > 0) change(`${folder}/webby/${outputs[edit.output % outputs.length]}`, edit.text);
        rmSync(`${folder}-clean`, { recursive: true, force: true });
        cpSync(folder, `${folder}-clean`, { recursive: true, filter: (path) => !/\/\.?webby$/.test(path) });
        const [again, clean] = [await buildIn(folder, options), await buildIn(`${folder}-clean`, options)];
        expect(again.messages).toEqual(clean.messages);
        const [ours, theirs] = [again, clean].map(({ report }) => readTree(report.out, "latin1"));
        // A failed build also keeps the last good outputs.
        if (clean.report.ok) expect(ours).toEqual(theirs);
        else expect(ours).toMatchObject(theirs);
      }
    },
  );
  await fc.assert(property, { seed, numRuns: runs, endOnFailure: true });
}
