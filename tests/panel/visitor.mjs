// visitor.mjs CHROMIUM ADDRESS: keeps the panel open until SIGTERM, and tells what the page holds.
import assert from "assert/strict";
import { once } from "events";
import { resolve } from "path";
import { Chromium } from "./chromium.mjs";

const browser = new Chromium(process.argv[2], resolve("profile"));

async function holdings() {
  await browser.send("HeapProfiler.collectGarbage");
  const { usedSize } = await browser.send("Runtime.getHeapUsage");
  const { nodes } = await browser.send("Memory.getDOMCounters");
  return `${Math.round(usedSize / 1024)} kB of heap and ${nodes} nodes`;
}

async function main() {
  const ended = once(process, "SIGTERM");
  await browser.open(process.argv[3], 720, 800);
  await browser.shows("#reload", /loaded in/);
  console.log(`open with ${await holdings()}`);
  await ended;
  await browser.shows("#reload", /reloaded in|Edit failed/);
  console.log(`closed with ${await holdings()}`);
  assert.deepEqual(browser.complaints, []);
}

main().finally(() => browser.close());
