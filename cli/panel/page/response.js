// The small-signal response from the first input to the first output, as the program works it out.
import { byId, find } from "./dom.js";
import { clamp, hertz, signed } from "./numbers.js";
import { COLOURS, Plot } from "./plot.js";

const DEPTH = 80; // dB

const plot = new Plot(find("#response", HTMLCanvasElement), { left: 40, right: 44, top: 8, bottom: 24 });

/** @type {[hz: number, db: number, degrees: number][]} */
let readings = [];
let top = 20;
let drawn = "";

/** The scale stays while a slider moves, unless the curve leaves it.
 * @param {import("./link.js").Response} response */
export function takeResponse(response) {
  readings = response.readings || [];
  byId("reason").textContent = response.reason || "";
  const highest = Math.max(...readings.map(([, db]) => Math.min(db, 120)));
  if (readings.length && (highest > top || highest < top - 45)) top = 20 * Math.ceil((highest + 3) / 20);
  drawn = "";
}

/** @param {number} rate */
export function drawResponse(rate) {
  const picture = [plot.pointer, plot.canvas.clientWidth, plot.canvas.clientHeight, devicePixelRatio].join();
  if (picture === drawn) return;
  drawn = picture;

  const yOf = (/** @type {number} */ db) => plot.height * clamp((top - db) / DEPTH, -0.1, 1.05);
  const yOfPhase = (/** @type {number} */ degrees) => (plot.height * (180 - degrees)) / 360;
  plot.clear();
  for (let db = top; db >= top - DEPTH; db -= 20) plot.row(yOf(db), db, db === 0);
  for (const degrees of [180, 0, -180]) plot.write(`${degrees}°`, plot.width + 7, yOfPhase(degrees) + 1, "left");
  const { xOf, hzOf } = plot.frequencies(rate);

  /** @type {[number, number][]} */
  const phases = [];
  readings.forEach(([hz, db, degrees], i) => {
    const wraps = i > 0 && Math.abs(degrees - readings[i - 1][2]) > 180;
    if (wraps || db < top - DEPTH) phases.push([xOf(hz), NaN]);
    if (db >= top - DEPTH) phases.push([xOf(hz), yOfPhase(degrees)]);
  });
  plot.trace(phases, `${COLOURS[1]}a0`, { thickness: 1 });
  plot.trace(readings.map(([hz, db]) => [xOf(hz), yOf(db)]), COLOURS[0], { filled: true, glows: true });

  const { pointer } = plot;
  const shown = pointer !== null && readings.find(([hz]) => hz >= hzOf(pointer));
  if (shown) plot.mark(xOf(shown[0]), clamp(yOf(shown[1]), 0, plot.height));
  const words = shown ? [hertz(shown[0]), `${shown[1].toFixed(1)} dB`, `${shown[2].toFixed(0)}°`] : [];
  byId("gain").textContent = words.map(signed).join(" · ");
}
