// Piano keys, played by pointers or from the computer's keyboard.
import { byId, find, make } from "./dom.js";
import { send } from "./link.js";
import { clamp, noteName } from "./numbers.js";

const KEY_COUNT = 37;
const BLACK = [1, 3, 6, 8, 10];
const FIRST_LETTER = 12; // the key that A plays
const LETTERS = [..."AWSEDFTGYHUJKOLP"]; // by their places on a US keyboard

const channel = find("#channel", HTMLSelectElement);
let lowest = 36;

/** What each finger is holding down. A finger is a pointer's id, or a key's code.
 * @type {Map<number | string, { index: number, note: number, channel: string }>} */
const fingers = new Map();

const keys = Array.from({ length: KEY_COUNT }, (_, index) =>
  make("div", LETTERS[index - FIRST_LETTER], BLACK.includes(index % 12) ? "key black" : "key")
);

function layOut() {
  let whites = 0;
  for (const key of keys) {
    if (key.classList.contains("black")) key.style.setProperty("--after", String(whites));
    else whites++;
  }
  byId("keys").style.setProperty("--whites", String(whites));
  byId("keys").append(...keys);
}

function light() {
  const down = [...fingers.values()].map(({ index }) => index);
  keys.forEach((key, index) => key.classList.toggle("down", down.includes(index)));
}

/** @param {number | string} finger */
function lift(finger) {
  const held = fingers.get(finger);
  if (!held) return;
  fingers.delete(finger);
  send("note", held.channel, held.note, 0);
  light();
}

/** @type {(finger: number | string, index: number) => void} */
function press(finger, index) {
  const held = fingers.get(finger);
  if (held && held.index === index) return;
  lift(finger);
  if (index < 0) return;
  fingers.set(finger, { index, note: lowest + index, channel: channel.value });
  send("note", channel.value, lowest + index, find("#velocity", HTMLInputElement).value);
  light();
}

/** @param {number} octaves */
function shift(octaves) {
  lowest = clamp(lowest + 12 * octaves, 0, 84);
  byId("octave").textContent = noteName(lowest + FIRST_LETTER);
}

export const liftAll = () => [...fingers.keys()].forEach(lift);

/** @param {number[]} channels that the patch's voices hear, from 1; 0 is any */
export function showVoices(channels) {
  const choices = [...new Set(channels.map((number) => String(number || 1)))];
  const chosen = channel.value;
  channel.replaceChildren(...choices.map((choice) => make("option", choice)));
  if (choices.includes(chosen)) channel.value = chosen;
  find("#voices label", HTMLElement).hidden = choices.length < 2;
  byId("voices").hidden = !channels.length;
}

byId("keys").onpointerdown = byId("keys").onpointermove = (event) => {
  if (event.type === "pointerdown") byId("keys").setPointerCapture(event.pointerId);
  if (event.buttons !== 1 || !byId("keys").hasPointerCapture(event.pointerId)) return;
  const under = document.elementFromPoint(event.clientX, event.clientY);
  press(event.pointerId, keys.findIndex((key) => key === under));
};
byId("keys").onpointerup = byId("keys").onpointercancel = (event) => lift(event.pointerId);
byId("lower").onclick = () => shift(-1);
byId("higher").onclick = () => shift(1);

addEventListener("keydown", (event) => {
  const typing = event.target instanceof HTMLInputElement && event.target.type === "text";
  if (typing || byId("voices").hidden || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
  const letter = event.code.replace(/^Key/, "");
  if (letter === "Z" || letter === "X") shift(letter === "Z" ? -1 : 1);
  else if (LETTERS.includes(letter)) press(event.code, FIRST_LETTER + LETTERS.indexOf(letter));
  else return;
  event.preventDefault();
});
addEventListener("keyup", (event) => lift(event.code));
addEventListener("blur", liftAll);

layOut();
shift(0);
