// The discrete Fourier transform, and what the views work out with it.

export const SIZE = 8192;

const cosines = Float64Array.from({ length: SIZE }, (_, i) => Math.cos((2 * Math.PI * i) / SIZE));
const re = new Float64Array(SIZE);
const im = new Float64Array(SIZE);

const reversed = new Uint16Array(SIZE);
for (let i = 1; i < SIZE; i++) reversed[i] = (reversed[i >> 1] >> 1) | (i & 1 ? SIZE >> 1 : 0);

// Blackman and Harris's, whose side lobes are 92 dB down. It sums to 2, so a sine reads as its amplitude.
const taper = cosines.map(
  (first, i) =>
    ((0.35875 - 0.48829 * first + 0.14128 * cosines[(2 * i) % SIZE] - 0.01168 * cosines[(3 * i) % SIZE]) * 2) /
    (0.35875 * SIZE)
);

/** Into `re` and `im`.
 * @param {(i: number) => number} sample */
function transform(sample) {
  for (let i = 0; i < SIZE; i++) re[reversed[i]] = sample(i);
  im.fill(0);
  for (let half = 1; half < SIZE; half *= 2) {
    for (let k = 0; k < half; k++) {
      const turn = (k * SIZE) / (2 * half);
      const cos = cosines[turn];
      const sin = cosines[turn + SIZE / 4];
      for (let a = k, b = k + half; a < SIZE; a += 2 * half, b += 2 * half) {
        const x = re[b] * cos - im[b] * sin;
        const y = re[b] * sin + im[b] * cos;
        re[b] = re[a] - x;
        im[b] = im[a] - y;
        re[a] += x;
        im[a] += y;
      }
    }
  }
}

/** The square of each bin's amplitude.
 * @param {Float32Array} samples SIZE of them */
export function powers(samples) {
  transform((i) => samples[i] * taper[i]);
  return re.subarray(0, SIZE / 2 + 1).map((x, i) => x * x + im[i] * im[i]);
}

/** Where a parabola through three neighbours peaks, from the middle one.
 * @type {(before: number, middle: number, after: number) => number} */
export const vertex = (before, middle, after) => (0.5 * (before - after)) / (before - 2 * middle + after) || 0;

/** In samples, or 0 if they do not repeat: the first lag at which they are nearly as like themselves
 * as at any, by McLeod's measure.
 * @param {Float32Array} samples SIZE / 2 of them */
export function period(samples) {
  const count = samples.length;
  const mean = samples.reduce((sum, x) => sum + x, 0) / count;
  transform((i) => (i < count ? samples[i] - mean : 0));
  const spectrum = re.map((x, i) => x * x + im[i] * im[i]);
  transform((i) => spectrum[i] / SIZE);

  let energy = 2 * re[0];
  if (energy < 1e-9) return 0;
  const likeness = re.subarray(0, count / 2).map((product, lag) => {
    if (lag) energy -= (samples[lag - 1] - mean) ** 2 + (samples[count - lag] - mean) ** 2;
    return (2 * product) / energy;
  });
  const peaks = [];
  const from = likeness.findIndex((x) => x < 0);
  for (let lag = from; from > 0 && lag + 1 < likeness.length; lag++)
    if (likeness[lag] > likeness[lag - 1] && likeness[lag] >= likeness[lag + 1]) peaks.push(lag);
  const best = Math.max(...peaks.map((lag) => likeness[lag]));
  const lag = best > 0.8 && peaks.find((peak) => likeness[peak] > 0.93 * best);
  return lag ? lag + vertex(likeness[lag - 1], likeness[lag], likeness[lag + 1]) : 0;
}
