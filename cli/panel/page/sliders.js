// A fader and a field for each param.
import { byId, find } from "./dom.js";
import { send } from "./link.js";
import { clamp, rounded, roundUp, signed } from "./numbers.js";

/** @typedef {import("./link.js").Param} Param */

const ECHO = 300; // milliseconds for which the program's value may still be behind the hand's

/** An end that the patch leaves open is put at a round number beyond the value.
 * @type {(param: Param, value: number) => [number, number]} */
function travel({ min, max }, value) {
  const reach = roundUp(2 * Math.max(Math.abs(value), Math.abs(min || 0), Math.abs(max || 0)) || 1);
  const low = min !== null ? min : value < 0 || (max !== null && max <= 0) ? -reach : 0;
  return [low, max !== null ? max : reach];
}

class Slider {
  /** @param {Param} param */
  constructor(param) {
    const copy = document.importNode(find("#slider", HTMLTemplateElement).content, true);
    this.element = find(".slider", HTMLElement, copy);
    this.fader = find(".fader", HTMLInputElement, copy);
    this.field = find(".value", HTMLInputElement, copy);
    this.param = param;
    this.value = param.initial;
    this.reported = param.initial;
    this.touched = -Infinity;
    this.held = false;
    this.unsent = false;
    this.low = 0;
    this.high = 1;

    this.write(".name", param.name);
    this.write(".unit", param.unit);
    this.write(".cc", param.cc < 0 ? "" : `CC ${param.cc}`);
    this.element.title = param.name;
    this.fader.setAttribute("aria-label", param.name);
    this.field.setAttribute("aria-label", `${param.name}, as a number`);
    this.stretch();
    this.show(this.value);
    this.listen();
  }

  listen() {
    this.fader.oninput = () => this.move(this.valueAt(this.fader.valueAsNumber));
    this.fader.ondblclick = () => this.move(this.param.initial);
    this.fader.onpointerdown = () => (this.held = true);
    this.fader.onpointerup = this.fader.onpointercancel = this.fader.onblur = () => (this.held = false);
    this.field.onfocus = () => this.field.select();
    this.field.onblur = () => this.show(this.value);
    this.field.onkeydown = ({ key }) => {
      if (key === "Escape") this.field.value = "";
      if (key === "Enter" || key === "Escape") this.field.blur();
    };
    this.field.onchange = () => {
      const typed = parseFloat(this.field.value.replace("−", "-"));
      if (Number.isFinite(typed)) this.move(/k\s*$/i.test(this.field.value) ? 1000 * typed : typed);
    };
  }

  /** @type {(selector: string, text: string) => void} */
  write(selector, text) {
    find(selector, HTMLElement, this.element).textContent = text;
  }

  stretch() {
    [this.low, this.high] = travel(this.param, this.value);
    this.write(".low", signed(rounded(this.low, 6)));
    this.write(".high", signed(rounded(this.high, 6)));
    const ticks = this.ticks().map((place) => {
      const left = `calc(${place.toFixed(4)} * (100% - 1px))`;
      return `#0000 ${left}, #8888 0 calc(${left} + 1px), #0000 0`;
    });
    this.fader.style.setProperty("--ticks", `linear-gradient(90deg, ${ticks.join()})`);
    this.fader.style.setProperty("--zero", String(this.low < 0 && this.high > 0 ? this.placeOf(0) : 0));
  }

  ticks() {
    if (!this.param.logarithmic) return Array.from({ length: 11 }, (_, i) => i / 10);
    const places = [0];
    const steps = this.high / this.low > 1e4 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9];
    for (let decade = 10 ** Math.floor(Math.log10(this.low)); decade < this.high; decade *= 10)
      places.push(...steps.map((step) => this.placeOf(step * decade)));
    return [...new Set([...places, 1])];
  }

  /** @param {number} value */
  placeOf(value) {
    const warp = this.param.logarithmic ? Math.log : Number;
    return clamp((warp(value) - warp(this.low)) / (warp(this.high) - warp(this.low)) || 0, 0, 1);
  }

  /** With no more digits than a hand can mean.
   * @param {number} place */
  valueAt(place) {
    const { low, high } = this;
    if (place <= 0 || place >= 1) return place <= 0 ? low : high;
    if (this.param.logarithmic) return rounded(low * (high / low) ** place);
    const step = 10 ** Math.floor(Math.log10((high - low) / 100)) || 1;
    return rounded(step * Math.round((low + place * (high - low)) / step), 12);
  }

  /** @param {number} value */
  show(value) {
    this.value = value;
    if (value < this.low || value > this.high) this.stretch();
    const text = signed(rounded(value, Math.abs(value) < 1e4 ? 4 : 6));
    this.fader.valueAsNumber = this.placeOf(value);
    this.fader.style.setProperty("--at", String(this.placeOf(value)));
    this.fader.setAttribute("aria-valuetext", `${text} ${this.param.unit}`);
    if (document.activeElement !== this.field) this.field.value = text;
  }

  /** @param {number} value */
  move(value) {
    const { min, max } = this.param;
    this.show(clamp(value, min === null ? -Infinity : min, max === null ? Infinity : max));
    this.touched = performance.now();
    this.unsent = true;
  }

  exchange() {
    if (this.unsent) send("set", this.value, this.param.name);
    const free = !this.unsent && !this.held && performance.now() - this.touched > ECHO;
    if (free && this.reported !== this.value) this.show(this.reported);
    this.unsent = false;
  }
}

/** @type {Map<string, Slider>} */
let sliders = new Map();

/** A slider whose param is as it was stays, even in mid-drag.
 * @param {Param[]} params */
export function showParams(params) {
  const old = sliders;
  sliders = new Map();
  for (const param of params) {
    const kept = old.get(param.name);
    const same = kept && JSON.stringify(kept.param) === JSON.stringify(param);
    sliders.set(param.name, kept && same ? kept : new Slider(param));
  }
  for (const [name, slider] of old) if (sliders.get(name) !== slider) slider.element.remove();
  const list = byId("sliders");
  [...sliders.values()].forEach(({ element }, i) => {
    if (list.children[i] !== element) list.insertBefore(element, list.children[i]);
  });
  byId("params").hidden = !params.length;
}

/** @param {import("./link.js").Values} message */
export function showValues({ values }) {
  for (const [name, value] of values) {
    const slider = sliders.get(name);
    if (slider) slider.reported = value;
  }
}

/** Once a frame, sends what the hand has moved and shows what anything else has. */
export function exchangeValues() {
  for (const slider of sliders.values()) slider.exchange();
}

/** @param {string} word */
const forShell = (word) => (/^[\w.=+-]+$/.test(word) ? word : `'${word.replace(/'/g, "'\\''")}'`);

byId("reset").onclick = () => sliders.forEach((slider) => slider.move(slider.param.initial));

const copyLabel = [...byId("copy").childNodes];
byId("copy").onclick = async () => {
  const text = [...sliders].map(([name, { value }]) => `--set ${forShell(`${name}=${value}`)}`).join(" ");
  try {
    await navigator.clipboard.writeText(text);
  } catch (refusal) {
    prompt("Copy these options:", text);
    return;
  }
  byId("copy").textContent = "Copied";
  setTimeout(() => byId("copy").replaceChildren(...copyLabel), 1200);
};
