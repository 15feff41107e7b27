// A headless Chromium with one page, driven over the pipes of its DevTools protocol.
import { spawn } from "child_process";
import { once } from "events";
import { setTimeout as sleep } from "timers/promises";

const PATIENCE = 60000; // milliseconds; far longer than any wait should need

/** Polls until the result is truthy, and returns it. */
export async function until(what, attempt) {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(30)) {
    const result = await attempt();
    if (result) return result;
  }
  throw new Error(`gave up waiting for ${what}`);
}

const elementAt = (selector) => `document.querySelector(${JSON.stringify(selector)})`;

export class Chromium {
  constructor(program, profile) {
    const flags = [
      "--headless",
      "--remote-debugging-pipe",
      `--user-data-dir=${profile}`,
      ...(process.getuid() === 0 ? ["--no-sandbox"] : []), // as root it will not start with one
      "--no-first-run",
      "--disable-sync",
      "--disable-quic",
      "--disable-gpu",
      "--disable-dev-shm-usage",
      "--disable-background-networking",
      "--disable-component-update",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ];
    this.process = spawn(program, flags, { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });
    this.ended = once(this.process, "exit");
    this.replies = [];
    this.complaints = []; // the page's exceptions, and what its security policy refused
    let text = "";
    this.process.stdio[4].setEncoding("utf8").on("data", (more) => {
      const messages = (text + more).split("\0");
      text = messages.pop();
      for (const message of messages) this.hear(JSON.parse(message));
    });
  }

  hear({ id, result, error, method, params }) {
    if (id !== undefined) this.replies[id](result, error);
    if (method === "Runtime.exceptionThrown") this.complaints.push(params.exceptionDetails);
    if (method === "Log.entryAdded" && params.entry.source === "security") this.complaints.push(params.entry);
  }

  send(method, params = {}) {
    const message = { id: this.replies.length, sessionId: this.sessionId, method, params };
    this.process.stdio[3].write(`${JSON.stringify(message)}\0`);
    return new Promise((resolve, reject) =>
      this.replies.push((result, error) => (error ? reject(new Error(`${method}: ${error.message}`)) : resolve(result)))
    );
  }

  async open(url, width, height, deviceScaleFactor = 1) {
    const { targetId } = await this.send("Target.createTarget", { url: "about:blank" });
    this.sessionId = (await this.send("Target.attachToTarget", { targetId, flatten: true })).sessionId;
    await this.send("Runtime.enable");
    await this.send("Log.enable");
    await this.send("Emulation.setFocusEmulationEnabled", { enabled: true });
    await this.send("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor, mobile: false });
    await this.send("Page.navigate", { url });
  }

  /** Undefined if it throws. */
  async evaluate(expression) {
    const reply = await this.send("Runtime.evaluate", { expression, returnByValue: true, awaitPromise: true });
    return reply.result.value;
  }

  /** Waits until the text or the value of an element matches. */
  async shows(selector, pattern) {
    const element = elementAt(selector);
    const read = `${element}.localName === "input" ? ${element}.value : ${element}.textContent`;
    await until(`${pattern} in ${selector}`, async () => pattern.test(await this.evaluate(read)));
  }

  /** At a share of an element's width, and near its foot. */
  async mouse(type, selector, share = 0.5) {
    const box = await this.evaluate(`${elementAt(selector)}.getBoundingClientRect().toJSON()`);
    const [x, y] = [box.x + share * box.width, box.y + 0.7 * box.height];
    const button = type === "mouseMoved" && !this.pressed ? "none" : "left";
    this.pressed = type === "mousePressed" || (this.pressed && type === "mouseMoved");
    await this.send("Input.dispatchMouseEvent", { type, x, y, button, buttons: Number(this.pressed), clickCount: 1 });
  }

  async close() {
    this.process.kill();
    await this.ended;
  }
}
