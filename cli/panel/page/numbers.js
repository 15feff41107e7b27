// Small arithmetic, and numbers as they are shown.

/** @type {(x: number, low: number, high: number) => number} */
export const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

/** @param {number} gain */
export const toDb = (gain) => 20 * Math.log10(Math.max(gain, 1e-10));

/** @param {number} x */
export const rounded = (x, digits = 3) => Number(x.toPrecision(digits));

/** @param {number | string} x */
export const signed = (x) => String(x).replace("-", "−");

/** The least of 1, 2, 5, 10, 20... that is at least x.
 * @param {number} x */
export function roundUp(x) {
  const decade = 10 ** Math.floor(Math.log10(x));
  return rounded(decade * ([1, 2, 5].find((step) => step * decade >= x * (1 - 1e-9)) || 10));
}

/** @param {number} hz */
export const hertz = (hz) => (hz < 999.5 ? `${hz.toPrecision(3)} Hz` : `${(hz / 1000).toPrecision(3)} kHz`);

/** @param {number} key as in MIDI */
export function noteName(key) {
  const names = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];
  return names[((key % 12) + 12) % 12] + signed(Math.floor(key / 12) - 1);
}
