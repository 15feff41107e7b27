// A triggered scope. Of the places where the signal rises through its middle, it starts at the one
// from which it looks most like the last picture, so a wave that crosses many times stands still too.
import { byId, find } from "./dom.js";
import { period, SIZE } from "./fourier.js";
import { clamp, hertz, noteName, rounded, roundUp } from "./numbers.js";
import { COLOURS, outline, Plot } from "./plot.js";
import { chosenTab, extent, HISTORY, isHeld, toggleHold } from "./signals.js";

const SPANS = [0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5]; // seconds
const ROLLING = 0.5; // seconds; from this span on it scrolls instead
const SEARCH = 0.06; // seconds in which to find a trigger: a cycle at the lowest pitch
const LEAD = 0.1; // the share of the picture that comes before the trigger
const PATIENCE = 1000; // milliseconds before a scale changes, unless the signal has outgrown it
const HEADROOM = 1.1; // that a smaller scale must leave, so that it does not flap
const SKETCH = 96; // points that stand for a picture
const MOST_CANDIDATES = 200;

const plot = new Plot(find("#scope", HTMLCanvasElement));
const sketch = new Float32Array(SKETCH);

/** A setting that follows what is wanted, once the present one has not suited for a while. */
class Steady {
  /** @param {number} value */
  constructor(value) {
    this.value = value;
    this.suitedAt = -Infinity;
  }

  /** @type {(suits: boolean, wanted: number, atOnce: boolean) => number} */
  follow(suits, wanted, atOnce) {
    const now = performance.now();
    const changes = atOnce || (!suits && now - this.suitedAt > PATIENCE);
    if (changes) this.value = wanted;
    if (changes || suits) this.suitedAt = now;
    return this.value;
  }
}

const automaticSpan = new Steady(0.02);
const reach = new Steady(1);
let chosenSpan = 0; // 0 while it is automatic
let shownTab = "";

/** @type {(samples: Float32Array, span: number) => number} */
function trigger(samples, span) {
  const [least, most] = extent(samples);
  const level = (least + most) / 2;
  const lead = Math.ceil(LEAD * span);
  const latest = samples.length - Math.ceil(span) - 2;
  /** @type {(start: number, i: number) => number} */
  const at = (start, i) => samples[Math.round(start + (i * span) / SKETCH)] - level;
  let best = { start: latest, distance: Infinity };
  for (let n = latest, tried = 0; n >= 0 && tried < MOST_CANDIDATES; n--) {
    const [before, after] = [samples[n + lead], samples[n + lead + 1]];
    if (!(before < level && after >= level)) continue;
    const start = n + (level - before) / (after - before);
    const distance = sketch.reduce((sum, last, i) => sum + (at(start, i) - last) ** 2, 0);
    if (distance < 0.9 * best.distance) best = { start, distance }; // the newest wins a near tie
    tried++;
  }
  sketch.forEach((_, i) => (sketch[i] = at(best.start, i)));
  return best.start;
}

/** About three cycles of a pitch; seconds of what moves slowly; else a moment.
 * @type {(history: import("./signals.js").History, rate: number, fresh: boolean) => number} */
function chooseSpan(history, rate, fresh) {
  const recent = history.latest(SIZE / 2);
  const cycle = period(recent) / rate;
  const note = cycle ? noteName(Math.round(69 + 12 * Math.log2(1 / cycle / 440))) : "";
  byId("pitch").textContent = isHeld() ? "held" : cycle ? `${hertz(1 / cycle)} · ${note}` : "";

  const [least, most] = extent(recent);
  const middle = (least + most) / 2;
  const rises = recent.reduce((count, x, i) => count + Number(x >= middle && recent[i - 1] < middle), 0);
  const now = automaticSpan.value;
  const wanted = cycle ? roundUp(2 * cycle) : rises < 2 ? 2 : 0.02;
  const suits = cycle ? now > 1.5 * cycle && now < 12 * cycle : rises < 2 === now >= ROLLING;
  const silent = most - least < 1e-5;
  const wakes = now >= ROLLING && cycle > 0;
  const betweenNotes = !cycle && suits && !fresh; // which says nothing for the present span
  if (!betweenNotes) automaticSpan.follow(suits || silent, wanted, (fresh && !silent) || wakes);
  return clamp(chosenSpan || automaticSpan.value, SPANS[0], (0.99 * HISTORY) / rate);
}

/** @param {number} rate */
export function drawScope(rate) {
  const { key, channels } = chosenTab();
  const fresh = key !== shownTab;
  shownTab = key;
  const sizes = channels.map((history) => extent(history.latest(SIZE)).reduce((least, most) => most - least));
  const leader = sizes.findIndex((size) => size >= 0.5 * Math.max(...sizes));
  const seconds = chooseSpan(channels[leader], rate, fresh);
  const span = seconds * rate;
  const rolls = seconds >= ROLLING;
  const stretches = channels.map((history) => history.latest(span + (rolls ? 0 : SEARCH * rate + span)));
  const start = rolls ? 0 : trigger(stretches[leader], span);

  const [least, most] = extent(Float32Array.from(stretches.flatMap(extent)));
  const size = Math.max(-least, most, 1e-3);
  const fills = roundUp(HEADROOM * size) >= reach.value || size === 1e-3;
  const top = reach.follow(fills, roundUp(size), fresh || size > reach.value);
  const bottom = least >= 0 && most > 0 && rolls ? 0 : -top;
  const yOf = (/** @type {number} */ x) => (plot.height * (top - x)) / (top - bottom);

  plot.clear();
  for (let i = 0; i <= 4; i++) {
    const x = rounded(bottom + ((top - bottom) * i) / 4);
    plot.row(yOf(x), Math.abs(x) >= 1000 ? `${x / 1000}k` : x, x === 0);
  }
  const [unit, scale] = seconds < 1 ? ["ms", 1000] : ["s", 1];
  for (let i = 0; i <= 10; i++) plot.column((plot.width * i) / 10, i % 2 ? "" : rounded((seconds * scale * i) / 10));
  for (let c = channels.length - 1; c >= 0; c--)
    plot.trace(outline(stretches[c], start, span, plot.width, yOf), COLOURS[c % COLOURS.length], { glows: !rolls });
  byId("span").textContent = `${rounded(seconds * scale)} ${unit}`;
  byId("span").setAttribute("aria-pressed", String(chosenSpan > 0));
}

/** @param {number} steps */
function zoom(steps) {
  const index = SPANS.findIndex((span) => span >= (chosenSpan || automaticSpan.value));
  chosenSpan = SPANS[clamp(index + steps, 0, SPANS.length - 1)];
}

byId("shorter").onclick = () => zoom(-1);
byId("longer").onclick = () => zoom(1);
byId("span").onclick = () => (chosenSpan = 0);
byId("scope").onclick = toggleHold;
