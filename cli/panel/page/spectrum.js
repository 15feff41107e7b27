// The spectrum on a logarithmic axis. A sine at full scale reads 0 dB.
import { byId, find } from "./dom.js";
import { powers, SIZE, vertex } from "./fourier.js";
import { clamp, hertz, signed } from "./numbers.js";
import { COLOURS, Plot } from "./plot.js";
import { chosenTab } from "./signals.js";

const DEPTH = 100; // dB
const KEPT = 0.6; // of the last picture's power, to calm noise
const FIRST_BIN = 4; // below it a constant leaks through the window

const plot = new Plot(find("#spectrum", HTMLCanvasElement));

/** @type {WeakMap<import("./signals.js").History, Float64Array>} */
const averages = new WeakMap();

/** In dB.
 * @param {import("./signals.js").History} history */
function measure(history) {
  const last = averages.get(history);
  const average = powers(history.latest(SIZE)).map((power, i) => (last ? KEPT * last[i] + (1 - KEPT) * power : power));
  averages.set(history, average);
  return average.map((power) => 10 * Math.log10(power + 1e-30));
}

/** The highest between two bins, as its fractional bin and its level.
 * @type {(levels: Float64Array, from: number, to: number) => [number, number]} */
function summit(levels, from, to) {
  let bin = clamp(Math.round(from), 1, SIZE / 2 - 1);
  for (let i = bin + 1; i < Math.min(to, SIZE / 2); i++) if (levels[i] > levels[bin]) bin = i;
  const [before, middle, after] = levels.subarray(bin - 1, bin + 2);
  const offset = middle >= before && middle >= after ? vertex(before, middle, after) : 0;
  return [bin + offset, middle - 0.25 * (before - after) * offset];
}

/** @param {number} rate */
export function drawSpectrum(rate) {
  const spectra = chosenTab().channels.slice(0, COLOURS.length).map(measure);
  const [peakBin, peak] = summit(spectra[0], FIRST_BIN, SIZE / 2);
  const top = peak > 3 ? 20 * Math.ceil(peak / 20) : 0;
  const yOf = (/** @type {number} */ db) => plot.height * Math.min((top - db) / DEPTH, 1.05);

  plot.clear();
  for (let db = top; db >= top - DEPTH; db -= 20) plot.row(yOf(db), db);
  const { xOf, hzOf } = plot.frequencies(rate);
  const binOf = (/** @type {number} */ x) => (hzOf(x) * SIZE) / rate;
  for (let c = spectra.length - 1; c >= 0; c--) {
    /** @type {[number, number][]} */
    const points = [];
    for (let bin = Math.max(Math.floor(binOf(0)), 1); bin < SIZE / 2; ) {
      const next = Math.max(Math.round(binOf(xOf((bin * rate) / SIZE) + 1)), bin + 1);
      const [at, db] = summit(spectra[c], bin, next);
      points.push([xOf((at * rate) / SIZE), yOf(db)]);
      bin = next;
    }
    plot.trace(points, COLOURS[c], { thickness: 1.1, filled: c === 0 });
  }

  const x = plot.pointer;
  const [bin, db] = x === null ? [peakBin, peak] : summit(spectra[0], binOf(x - 3), binOf(x + 3));
  if (x !== null) plot.mark(xOf((bin * rate) / SIZE), yOf(Math.max(db, top - DEPTH)));
  byId("peak").textContent = db > -140 ? `${hertz((bin * rate) / SIZE)} · ${signed(db.toFixed(1))} dB` : "";
}
