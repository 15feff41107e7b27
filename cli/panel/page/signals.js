// The recent past of the outputs and of each probe, and the tabs that choose among them.
import { byId, make } from "./dom.js";
import { COLOURS, FAINT, outline, Plot } from "./plot.js";

// As in tap.h: a chunk is a signal's number and its next samples, and probes follow the outputs.
const CHUNK = 128;
const FIRST_PROBE = 8;

export const HISTORY = 1 << 18; // samples

export class History {
  constructor() {
    this.samples = new Float32Array(2 * HISTORY); // each is there twice, so any stretch is in one piece
    this.next = 0;
  }

  /** @param {Float32Array} chunk */
  append(chunk) {
    this.samples.set(chunk, this.next);
    this.samples.set(chunk, this.next + HISTORY);
    this.next = (this.next + CHUNK) % HISTORY;
  }

  /** @param {number} count */
  latest(count) {
    const end = this.next + HISTORY;
    return this.samples.subarray(end - Math.min(Math.ceil(count), HISTORY), end);
  }
}

/** @typedef {{ key: string, name: string, channels: History[], button: HTMLElement, plot: Plot }} Tab */

/** @type {Tab[]} */
let tabs = [];
/** By a signal's number.
 * @type {History[]} */
let histories = [];
let chosen = "";
let held = false;

export const chosenTab = () => tabs.find(({ key }) => key === chosen) || tabs[0];
export const isHeld = () => held;
export const toggleHold = () => (held = !held);

/** @param {string} key */
function choose(key) {
  chosen = key;
  for (const tab of tabs) tab.button.setAttribute("aria-pressed", String(tab === chosenTab()));
}

/** @type {(key: string, name: string) => Tab} */
function makeTab(key, name) {
  const button = make("button", name);
  const plot = new Plot(button.appendChild(make("canvas")), { left: 0, right: 0, top: 1, bottom: 1 });
  button.onclick = () => choose(key);
  return { key, name, channels: [], button, plot };
}

/** Probes of one name, as in the voices of a synth, share a tab.
 * @param {import("./link.js").Patch} patch */
export function showSignals({ outputs, probes }) {
  const old = new Map(tabs.map((tab) => [tab.key, { tab, channels: tab.channels.splice(0) }]));
  tabs = [];
  histories = [];
  /** @type {(key: string, name: string, signal: number) => void} */
  const add = (key, name, signal) => {
    const before = old.get(key) || { tab: makeTab(key, name), channels: [] };
    old.set(key, before);
    if (!tabs.includes(before.tab)) tabs.push(before.tab);
    histories[signal] = before.channels.shift() || new History();
    before.tab.channels.push(histories[signal]);
  };
  for (let channel = 0; channel < Math.min(outputs, FIRST_PROBE); channel++) add("", "Output", channel);
  probes.forEach((name, i) => add(`probe ${name}`, name, FIRST_PROBE + i));
  byId("signals").replaceChildren(...tabs.map(({ button }) => button));
  choose(chosen);
}

/** @param {ArrayBuffer} chunks */
export function takeSound(chunks) {
  const numbers = new Uint32Array(chunks);
  const samples = new Float32Array(chunks);
  for (let at = 0; at < numbers.length && !held; at += 1 + CHUNK) {
    const history = histories[numbers[at]];
    if (history) history.append(samples.subarray(at + 1, at + 1 + CHUNK));
  }
}

/** The least and the greatest.
 * @param {Float32Array} samples */
export function extent(samples) {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < samples.length; i++) {
    if (samples[i] < least) least = samples[i];
    if (samples[i] > most) most = samples[i];
  }
  return [least, most];
}

/** The last second of each.
 * @param {number} rate */
export function drawTabs(rate) {
  for (const tab of tabs) {
    const { plot } = tab;
    const samples = tab.channels[0].latest(rate);
    const [least, most] = extent(samples);
    const yOf = (/** @type {number} */ x) => plot.height * (most - least > 1e-6 ? (most - x) / (most - least) : 0.5);
    const colour = tab === chosenTab() ? COLOURS[0] : FAINT;
    plot.clear();
    plot.trace(outline(samples, 0, samples.length, plot.width, yOf), colour, { thickness: 1 });
  }
}
