// A canvas with two axes, in CSS pixels.
import { signed } from "./numbers.js";

const style = getComputedStyle(document.body);
const variable = (/** @type {string} */ name) => style.getPropertyValue(name).trim();

/** For the first channel, the second, and so on. */
export const COLOURS = [variable("--first"), variable("--second"), "#b79bff", "#8fdc7a"];
export const FAINT = variable("--glass-ink");

export class Plot {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas, margins = { left: 40, right: 12, top: 8, bottom: 24 }) {
    this.canvas = canvas;
    this.margins = margins;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.width = 0;
    this.height = 0;
    /** The pointer's x, while it is over the plot.
     * @type {number | null} */
    this.pointer = null;
    canvas.onpointermove = ({ offsetX }) => {
      const x = offsetX - margins.left;
      this.pointer = x >= 0 && x <= this.width ? x : null;
    };
    canvas.onpointerleave = () => (this.pointer = null);
  }

  /** Afterwards (0, 0) is the top left corner within the margins. */
  clear() {
    const { canvas, margins, pen } = this;
    const scale = devicePixelRatio;
    const width = Math.round(canvas.clientWidth * scale);
    const height = Math.round(canvas.clientHeight * scale);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    pen.resetTransform();
    pen.clearRect(0, 0, width, height);
    pen.setTransform(scale, 0, 0, scale, scale * margins.left, scale * margins.top);
    pen.font = `10px ${style.fontFamily}`;
    pen.textBaseline = "middle";
    pen.lineJoin = "bevel";
    this.width = Math.max(canvas.clientWidth - margins.left - margins.right, 1);
    this.height = Math.max(canvas.clientHeight - margins.top - margins.bottom, 1);
  }

  /** @type {(text: string | number, x: number, y: number, align: CanvasTextAlign) => void} */
  write(text, x, y, align) {
    this.pen.fillStyle = FAINT;
    this.pen.textAlign = align;
    this.pen.fillText(signed(text), x, y);
  }

  /** @param {number} y @param {string | number} label */
  row(y, label, strong = false) {
    this.pen.fillStyle = strong ? "#ffffff2b" : "#ffffff10";
    this.pen.fillRect(0, Math.round(y), this.width, 1);
    this.write(label, -7, y + 1, "right");
  }

  /** @param {number} x @param {string | number} label */
  column(x, label, strong = false) {
    this.pen.fillStyle = strong ? "#ffffff1f" : "#ffffff0c";
    this.pen.fillRect(Math.round(x), 0, 1, this.height);
    this.write(label, x, this.height + 12, "center");
  }

  /** Draws a logarithmic axis of frequency, and returns the ways to and from x.
   * @param {number} rate */
  frequencies(rate) {
    const high = rate / 2;
    const low = Math.min(20, high / 100);
    const xOf = (/** @type {number} */ hz) => (this.width * Math.log(hz / low)) / Math.log(high / low);
    const hzOf = (/** @type {number} */ x) => low * (high / low) ** (x / this.width);
    const labelled = this.width > 450 ? [1, 2, 5] : [1];
    for (let decade = 1; decade < high; decade *= 10) {
      for (let step = 1; step < 10; step++) {
        const hz = step * decade;
        const label = !labelled.includes(step) ? "" : hz < 1000 ? hz : `${hz / 1000}k`;
        if (hz >= low && hz <= high) this.column(xOf(hz), label, step === 1);
      }
    }
    return { xOf, hzOf };
  }

  /** A line through the points, which breaks at a NaN.
   * @param {[number, number][]} points @param {string} colour */
  trace(points, colour, { thickness = 1.5, filled = false, glows = false } = {}) {
    const { pen } = this;
    const path = new Path2D();
    points.forEach(([x, y], i) => (i && !Number.isNaN(points[i - 1][1]) ? path.lineTo(x, y) : path.moveTo(x, y)));
    pen.save();
    pen.beginPath();
    pen.rect(0, -1, this.width, this.height + 2);
    pen.clip();
    if (glows) {
      Object.assign(pen, { strokeStyle: `${colour}24`, lineWidth: 3 * thickness });
      pen.stroke(path);
    }
    Object.assign(pen, { strokeStyle: colour, lineWidth: thickness });
    pen.stroke(path);
    if (filled && points.length) {
      const fade = pen.createLinearGradient(0, 0, 0, this.height);
      fade.addColorStop(0, `${colour}50`);
      fade.addColorStop(1, `${colour}06`);
      path.lineTo(points[points.length - 1][0], this.height + 9);
      path.lineTo(points[0][0], this.height + 9);
      pen.fillStyle = fade;
      pen.fill(path);
    }
    pen.restore();
  }

  /** @param {number} x @param {number} y */
  mark(x, y) {
    this.pen.fillStyle = "#ffffff50";
    this.pen.fillRect(Math.round(x), 0, 1, this.height);
    this.pen.fillStyle = "#fff";
    this.pen.beginPath();
    this.pen.arc(x, y, 2.5, 0, 2 * Math.PI);
    this.pen.fill();
  }
}

/** Samples as points across a width. Where several share a pixel, their least and their greatest.
 * @param {Float32Array} samples
 * @param {number} start may lie between two samples
 * @param {number} span in samples
 * @param {number} width
 * @param {(sample: number) => number} yOf */
export function outline(samples, start, span, width, yOf) {
  /** @type {[number, number][]} */
  const points = [];
  const stride = Math.max(Math.floor(span / width), 1);
  const end = Math.min(start + span + 1, samples.length);
  for (let from = Math.max(Math.floor(start), 0); from < end; from += stride) {
    let [least, most] = [from, from];
    for (let i = from + 1; i < from + stride && i < end; i++) {
      if (samples[i] < samples[least]) least = i;
      if (samples[i] > samples[most]) most = i;
    }
    for (const i of least === most ? [least] : [Math.min(least, most), Math.max(least, most)])
      points.push([((i - start) * width) / span, yOf(samples[i])]);
  }
  return points;
}
