// Debian's Firefox and WebKit, which Playwright cannot drive, behind the few WebDriver commands that tests need.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, vi } from "vitest";
import { describeWith } from "./programs.ts";

const patiently = (attempt) => vi.waitFor(attempt, { timeout: 120_000, interval: 50 });

/** Starts a program with a home of its own. Gives what ends it and all that it has started. */
function startProgram(home, [program, ...args], env) {
  const child = spawn(program, args, { detached: true, stdio: "ignore", env: { ...process.env, HOME: home, ...env } });
  const exited = once(child, "exit");
  return async () => {
    if (child.exitCode === null) process.kill(-child.pid);
    await exited;
  };
}

const FIREFOX_PREFERENCES = {
  "marionette.port": 0,
  // With no names to look up, Firefox reaches only the address that a test gives it.
  "network.dns.disabled": true,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "dom.ipc.processPrelaunch.enabled": false,
  "fission.autostart": false,
};

/** Debian has no geckodriver, so commands go straight to Firefox's Marionette socket, each as `length:JSON`. */
const firefox = {
  programs: ["firefox-esr"],
  async start(home) {
    const lines = Object.entries(FIREFOX_PREFERENCES).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`);
    writeFileSync(join(home, "user.js"), lines.join("\n"));
    const command = ["firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", home];
    return { stop: startProgram(home, command, { MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" }) };
  },
  async connect(home) {
    const port = await patiently(() => Number(/\d+/.exec(readFileSync(join(home, "MarionetteActivePort"), "utf8"))[0]));
    const chunks = connect(port, "127.0.0.1").on("error", () => {});
    const reader = chunks.setEncoding("latin1")[Symbol.asyncIterator]();
    let unread = "";
    async function receive() {
      const [head = "", length] = /^(\d+):/.exec(unread) ?? [];
      const end = head.length + Number(length);
      if (unread.length >= end) {
        const message = Buffer.from(unread.slice(head.length, end), "latin1");
        unread = unread.slice(end);
        return JSON.parse(message.toString());
      }
      const { value, done } = await reader.next();
      if (done) throw new Error("Firefox has ended");
      unread += value;
      return receive();
    }
    async function send([name], parameters) {
      const message = JSON.stringify([0, 0, `WebDriver:${name}`, parameters]);
      chunks.write(`${Buffer.byteLength(message)}:${message}`);
      const [, , error, result] = await receive();
      if (error) throw new Error(`${error.error}: ${error.message}`);
      return result?.value;
    }
    await receive();
    await send(["NewSession"], {});
    return send;
  },
};

const webkit = {
  programs: ["WebKitWebDriver", "xvfb-run"],
  async start(home) {
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    const { port } = probe.address();
    await once(probe.close(), "close");
    const command = ["xvfb-run", "-a", "-s", "-screen 0 1280x1024x24", "WebKitWebDriver", `--port=${port}`];
    return { port, stop: startProgram(home, command, { TMPDIR: home }) };
  },
  async connect(_, port) {
    async function post(path, parameters) {
      const response = await fetch(`http://127.0.0.1:${port}/${path}`, {
        method: "POST",
        body: JSON.stringify(parameters),
      });
      const { value } = await response.json();
      if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
      return value;
    }
    await patiently(() => fetch(`http://127.0.0.1:${port}/status`));
    const { sessionId } = await post("session", { capabilities: {} });
    return ([, path], parameters) => post(`session/${sessionId}/${path}`, parameters);
  },
};

/** Each command's name in Marionette, and its path in HTTP. */
const NAVIGATE = ["Navigate", "url"];
const EXECUTE = ["ExecuteScript", "execute/sync"];
const PERFORM = ["PerformActions", "actions"];

export const KEYS = { control: "\ue009", enter: "\ue007", escape: "\ue00c" };

function tabOf(send) {
  const perform = (source) => send(PERFORM, { actions: [{ id: source.type, ...source }] });
  const strokes = (type, keys) => keys.map((value) => ({ type, value }));
  const press = (...keys) => [...strokes("keyDown", keys), ...strokes("keyUp", keys.toReversed())];
  /** Runs a function in the page. It and its result travel as text. */
  async function evaluate(code, ...args) {
    const script = `return Promise.resolve((${code})(...${JSON.stringify(args)})).then((value) => JSON.stringify([value]))`;
    return JSON.parse(await send(EXECUTE, { script, args: [] }))[0];
  }
  return {
    evaluate,
    goto: (url) => send(NAVIGATE, { url }),
    type: (text) => perform({ type: "key", actions: [...text].flatMap((key) => press(key)) }),
    press: (...keys) => perform({ type: "key", actions: press(...keys) }),
    /** Clicks the middle of the first element that matches, once there is one. */
    async click(selector, count = 1) {
      const middleOf = (selector) => {
        const element = document.querySelector(selector);
        element.scrollIntoView({ block: "center", behavior: "instant" });
        const { x, y, width, height } = element.getClientRects()[0];
        return { x: Math.round(x + width / 2), y: Math.round(y + height / 2) };
      };
      const move = { type: "pointerMove", ...(await patiently(() => evaluate(middleOf, selector))) };
      const click = ["pointerDown", "pointerUp"].map((type) => ({ type, button: 0 }));
      await perform({ type: "pointer", actions: [move, ...Array(count).fill(click).flat()] });
    },
  };
}

/** A slow suite for each of the two browsers. Its tests share one tab, which is ready when they run. */
export function describeInBrowsers(body) {
  for (const [name, browser] of Object.entries({ Firefox: firefox, WebKit: webkit })) {
    describeWith(browser.programs, `in ${name}`, () => {
      let send: (command: string[], parameters: object) => Promise<string>;
      let stop: () => Promise<void>;
      let home: string;
      beforeAll(async () => {
        home = mkdtempSync(join(tmpdir(), "webby-browser-"));
        const running = await browser.start(home);
        stop = running.stop;
        send = await browser.connect(home, running.port);
      });
      afterAll(async () => {
        await stop?.();
        rmSync(home, { recursive: true, force: true, maxRetries: 10 });
      });
      body(tabOf((command, parameters) => send(command, parameters)));
    });
  }
}
