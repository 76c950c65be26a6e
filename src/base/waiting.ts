import { renameSync, writeSync } from "node:fs";
import { isSystemError } from "./diagnostic.ts";

/** Blocks the thread, for a synchronous call that must be tried again. */
function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Waits while a pipe is full. */
export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if (!isSystemError(error) || error.code !== "EAGAIN") throw error;
      pause(5);
    }
  }
}

/** Windows refuses this for as long as a virus scanner or a server has either file open. */
export function replaceFile(temporary: string, place: string, tries = process.platform === "win32" ? 10 : 1): void {
  try {
    renameSync(temporary, place);
  } catch (error) {
    if (tries === 1 || !isSystemError(error) || !/^(?:EPERM|EACCES|EBUSY)$/.test(error.code ?? "")) throw error;
    pause(20);
    replaceFile(temporary, place, tries - 1);
  }
}
