import { readdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** A holder touches its file this often. One silent for much longer has died, and its process id been reused. */
const HEARTBEAT = 2_000;
const SILENCE = 30_000;

const held = new Set<string>();

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function isHeld(path: string, pid: number, onDead: () => void): boolean {
  const touched = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (pid === process.pid ? held.has(path) : isAlive(pid) && Date.now() - touched < SILENCE) return true;
  rmSync(path, { force: true, recursive: true });
  if (touched > 0) onDead();
  return false;
}

/**
 * Waits for its turn at a folder, and gives the way to end it. Each contender writes a file of its own and steps back
 * if it sees another, so a dead holder's file can be removed without a race. `onDead` is told of that.
 */
export async function lock(folder: string, onDead = () => {}): Promise<() => void> {
  const name = `lock-${process.pid}-${Math.random().toString(36).slice(2)}`;
  const mine = join(folder, name);
  for (;;) {
    writeFileSync(mine, "");
    const others = readdirSync(folder).filter((each) => each.startsWith("lock-") && each !== name);
    if (!others.some((each) => isHeld(join(folder, each), Number(each.split("-")[1]), onDead))) break;
    rmSync(mine);
    await new Promise((resolve) => setTimeout(resolve, 20 + Math.random() * 80));
  }
  held.add(mine);
  const heartbeat = setInterval(() => {
    try {
      utimesSync(mine, new Date(), new Date());
    } catch {
      // Someone removed the whole folder, which the next build makes again.
    }
  }, HEARTBEAT).unref();
  return () => {
    clearInterval(heartbeat);
    held.delete(mine);
    rmSync(mine, { force: true });
  };
}
