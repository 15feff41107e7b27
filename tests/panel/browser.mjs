// The panel as a user meets it. The argument is Chromium, and $INSTANTER is the program.
import assert from "assert/strict";
import { execFileSync, spawn } from "child_process";
import { createSocket } from "dgram";
import { once } from "events";
import { mkdtempSync, rmSync, writeFileSync } from "fs";
import { tmpdir } from "os";
import { join } from "path";
import { Chromium, until } from "./chromium.mjs";

const PATCH = `
local level = param("level", 0.1, { min = 0, max = 0.8 })
local voice = midi(1, function(freq, gate) return 0.5 * gate * sine(freq) end)
return voice, level`;

const folder = mkdtempSync(join(tmpdir(), "instanter-panel-"));
process.chdir(folder);

// It is to find none of the machine's own devices.
const env = { ...process.env, XDG_RUNTIME_DIR: folder, ALSA_CONFIG_PATH: join(folder, "alsa.conf") };
Object.assign(env, { JACK_DEFAULT_SERVER: "instanter-test-none", JACK_NO_START_SERVER: "1" });
writeFileSync("alsa.conf", "pcm.default { type hw card 31 }\n");

const browser = new Chromium(process.argv[2], join(folder, "profile"));
let player = null;
let log = "";

async function play(...options) {
  log = "";
  const quiet = ["--device", "null", "--backend", "interpreter"];
  player = spawn(process.env.INSTANTER, ["play", "patch.lua", ...quiet, ...options], { env });
  player.stderr.on("data", (text) => (log += text));
  await until("the sound", () => log.includes("playing on"));
  return new URL(log.match(/http:\S+/)[0]);
}

async function quit() {
  player.kill("SIGINT");
  assert.deepEqual(await once(player, "exit"), [0, null]);
}

async function playKeys() {
  await browser.send("Input.dispatchKeyEvent", { type: "keyDown", code: "KeyH", key: "h" });
  await browser.shows("#pitch", /^220 Hz · A3$/);
  await browser.shows("#peak", /^220 Hz · −6\.0 dB$/);
  await browser.send("Input.dispatchKeyEvent", { type: "keyUp", code: "KeyH", key: "h" });
  await browser.mouse("mousePressed", ".key:last-child");
  await browser.shows("#pitch", /^523 Hz · C5$/);
  await browser.mouse("mouseReleased", ".key:last-child");
}

async function moveByOsc() {
  const socket = createSocket("udp4");
  const packet = Buffer.from("/level\0\0,f\0\0\0\0\0\0");
  packet.writeFloatBE(0.25, 12);
  socket.send(packet, Number(log.match(/OSC.*?(\d+)\n/)[1]), "127.0.0.1", () => socket.close());
  await browser.shows(".value", /^0\.25$/);
}

async function dragAndCopy() {
  await browser.mouse("mousePressed", ".fader", 0.3);
  await browser.mouse("mouseMoved", ".fader", 1.01);
  await browser.mouse("mouseReleased", ".fader", 1.01);
  await browser.shows(".meters > :last-child", /^−2$/);
  await browser.evaluate("navigator.clipboard.writeText = async (text) => (window.copied = text); copy.click()");
  assert.equal(await browser.evaluate("window.copied"), "--set level=0.8");
}

async function saveAndFollow() {
  writeFileSync("patch.lua", "local x = 1\nerror('<img src=x>')\n");
  await browser.shows("#message", /patch\.lua:2: <img src=x>/);
  await browser.shows(".at-fault", /^error\('<img src=x>'\)$/);
  writeFileSync("patch.lua", "return rc(input(), param('<b>x</b>', 1000))");
  await browser.shows(".name", /^<b>x<\/b>$/);
  await browser.shows("#reload", /reloaded in/);
  await browser.mouse("mouseMoved", "#response", 0.07);
  await browser.shows("#gain", / Hz · −?0\.0 dB/);
}

function checkRecording() {
  const bytes = execFileSync("sox", ["take.wav", "-t", "f32", "-", "remix", "2"], { maxBuffer: 1 << 30 });
  const samples = new Float32Array(new Uint8Array(bytes).buffer);
  const [first, second, third] = [0.1, 0.25, 0.8].map((level) => samples.findIndex((x) => Math.abs(x - level) < 1e-6));
  assert(first === 0 && second > first && third > second, `the levels come at ${[first, second, third]}`);
}

async function main() {
  writeFileSync("patch.lua", PATCH);
  const { port } = await play("--panel"); // to find one that is free
  await quit();
  const address = await play("--panel-port", port, "--osc", "0", "--record", "take.wav");
  await browser.open(address.origin, 700, 800);
  await browser.shows("body", /^Open the address that/);
  await browser.send("Page.navigate", { url: address.href });
  await browser.shows(".name", /^level$/);
  await playKeys();
  await moveByOsc();
  await dragAndCopy();
  await saveAndFollow();
  await quit();
  checkRecording();

  await browser.shows("#reload", /Reconnecting/);
  await play("--panel-port", port, "--set", "<b>x</b>=300");
  await browser.shows(".value", /^300$/);
  await quit();
  assert.deepEqual(browser.complaints, []);
}

main().finally(async () => {
  console.log(log);
  if (player) player.kill();
  await browser.close();
  rmSync(folder, { recursive: true, maxRetries: 10 });
});
