// The header, and the card that shows an error.
import { byId, find, make } from "./dom.js";
import { clamp, signed, toDb } from "./numbers.js";

const FLOOR = -54; // dB; each of a meter's 28 lights is 2 dB, and the last is over full scale
const LIGHTS = 28;
const FALL = 30; // dB a second
const HOLD = 1.5; // seconds
const HEAVY_LOAD = 0.75;

const meters = [0, 1].map((side) => ({
  bar: find(`.meters > :nth-child(${3 * side + 2})`, HTMLElement),
  text: find(`.meters > :nth-child(${3 * side + 3})`, HTMLElement),
  level: FLOOR,
  held: FLOOR,
  heldAt: 0,
  shownAt: 0,
}));

/** @param {number} db */
const lit = (db) => String(clamp(Math.ceil((db - FLOOR) / 2), 0, LIGHTS) / LIGHTS);

/** @type {(meter: typeof meters[0], db: number) => void} */
function showLevel(meter, db) {
  const now = performance.now() / 1000;
  meter.level = Math.max(db, meter.level - FALL * (now - meter.shownAt));
  meter.shownAt = now;
  if (db >= meter.held || now - meter.heldAt > HOLD) Object.assign(meter, { held: meter.level, heldAt: now });
  meter.bar.style.setProperty("--level", lit(meter.level));
  meter.bar.style.setProperty("--held", lit(meter.held));
  meter.text.textContent = meter.held > 0.01 ? "limit" : meter.held > -100 ? signed(Math.round(meter.held)) : "−∞";
  meter.text.classList.toggle("over", meter.held > 0.01);
}

/** @type {(id: string, text: string | number, worrying: boolean) => void} */
function showCount(id, text, worrying) {
  byId(id).textContent = String(text);
  byId(id).classList.toggle("worrying", worrying);
}

/** @param {import("./link.js").Status} status */
export function showStatus(status) {
  meters.forEach((meter, side) => showLevel(meter, toDb(status.peaks[side])));
  showCount("load", `${Math.round(100 * status.load)}%`, status.load > HEAVY_LOAD);
  showCount("dropouts", status.dropouts, status.dropouts > 0);
  showCount("unconverged", status.unconverged, true);
  find(".counts > :last-child", HTMLElement).hidden = !status.unconverged;
}

/** @param {string} path */
export function showName(path) {
  byId("name").textContent = path.replace(/.*\//, "");
  byId("name").title = path;
  document.title = `${byId("name").textContent} · Instanter`;
}

/** @param {import("./link.js").Notice} notice */
export function showNotice({ reload, time, kind, text, line, first = 1, source = [] }) {
  const clock = new Date(1000 * time).toLocaleTimeString([], { hourCycle: "h23" });
  const failure = reload ? "Edit failed; the old sound plays on" : "Waiting for a good save";
  document.body.dataset.state = kind === "error" ? "failed" : "playing";
  const outcome = reload.replace(/^[^]*: (?=(re)?loaded in )/, "");
  byId("reload").textContent = kind === "error" ? failure : outcome && `${clock} ${outcome}`;
  byId("reload").title = reload;
  byId("notice").hidden = !text;
  byId("notice").dataset.kind = kind;
  byId("message").textContent = text.trimEnd();
  byId("source").replaceChildren(
    ...source.map((code, i) => {
      const row = make("li", code, first + i === line ? "at-fault" : "");
      row.value = first + i;
      return row;
    })
  );
}

/** @param {boolean} forGood */
export function showAway(forGood) {
  document.body.dataset.state = "away";
  byId("reload").textContent = forGood ? "Instanter has restarted: open its new address" : "Reconnecting…";
}
