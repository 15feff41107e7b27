// Reading and writing rings and tables. Any age or index is safe, NaN too.
#ifndef INSTANTER_RUNTIME_MEMORIES_H
#define INSTANTER_RUNTIME_MEMORIES_H

INLINE const double *ring_at(const Memory *ring, long long time, double age) {
  const unsigned long long then = (unsigned long long)time - (unsigned long long)(long long)age;
  return ring->samples + (then & (unsigned long long)ring->last);
}

// A step of fewer than WIDTH frames writes on into the future, where the next one overwrites it.
INLINE void ring_write(const Memory *ring, long long time, vec x) {
  const long long at = time & ring->last, size = ring->last + 1;
#if PIECE == 1
  // With no processor mode to flush them, a decay would end in subnormal numbers, which are slow.
  EACH(k, 8, PART(x, k) = PART(x, k) < 1e-100 && PART(x, k) > -1e-100 ? 0 : PART(x, k));
#endif
  vec_store(ring->samples + at, x);
  if (RARELY(((at + WIDTH - 1) & ring->last) < 2 * WIDTH - 1))
    vec_store(ring->samples + (at < WIDTH ? at + size : at - size), x);
}

// samples[index & mask] for each index, which is whole.
INLINE vec vec_gather(const double *samples, vec index, unsigned long long mask) {
  union {
    double numbers[WIDTH];
    unsigned long long bits[WIDTH];
  } at;
  vec_store(at.numbers, vec_add(index, vec_splat(0x1.8p52)));
#if PIECE > 1
  __asm__("" : "+m"(at));  // the store stays: loads take the items apart faster than shuffles
#endif
  EACH(k, 8, ITEM(PART(index, k / PIECE), k % PIECE) = samples[at.bits[k] & mask]);
  return index;
}

// An age that moves slowly has at most two values in a step, and then two loads will do.
INLINE vec vec_tap(const Memory *ring, long long time, vec age) {
  const double first = vec_first(age), last = ITEM(PART(age, PIECES - 1), PIECE - 1);
  const vec moved = vec_abs(vec_sub(age, vec_splat(first)));
  if (RARELY(vec_some(vec_mul(moved, vec_abs(vec_sub(age, vec_splat(last))))))) {
    const vec now = vec_add(vec_splat((double)(time & ring->last)), vec_ordinals());
    return vec_gather(ring->samples, vec_sub(now, age), (unsigned long long)ring->last);
  }
  return vec_choose(moved, vec_load(ring_at(ring, time, last)),
                    vec_load(ring_at(ring, time, first)));
}

INLINE double table_at(const Memory *table, double index) {
  const long long inside = index < (double)table->last ? (long long)index : table->last;
  return table->samples[index > 0 ? inside : 0];
}

INLINE vec vec_lookup(const Memory *table, vec index) {
  const vec inside = vec_min(vec_max(vec_splat(0), index), vec_splat((double)table->last));
  return vec_gather(table->samples, vec_floor(inside), 0xffffffffU);
}

// A buffer's readers and writers advance a frame at a time, so only the first item counts.
INLINE void table_write(const Machine *m, const Memory *table, double index, double x) {
  if (!(index >= 0 && index <= (double)table->last)) return;
  double *const place = table->samples + (long long)index;
  if (m->journal) {
    (*m->journal)->place = place;
    (*m->journal)++->value = *place;
  }
  *place = x - x == 0 ? x : 0;
}

// The sum over k of taps[k] times the ring's sample k + 1 ago.
OUTLINE vec vec_convolve(const Memory *ring, long long time, const Memory *taps) {
  vec a = vec_splat(0), b = a, c = a, d = a;  // an array of them would not stay in registers
  for (long long k = 0; k <= taps->last;) {
    const long long at = (time - 1 - k) & ring->last;
    const long long end = k + at < taps->last ? k + at : taps->last;
    const double *x = ring->samples + at, *h = taps->samples;
    for (; k + 3 <= end; k += 4, x -= 4) {
      a = vec_add(a, vec_mul(vec_splat(h[k]), vec_load(x)));
      b = vec_add(b, vec_mul(vec_splat(h[k + 1]), vec_load(x - 1)));
      c = vec_add(c, vec_mul(vec_splat(h[k + 2]), vec_load(x - 2)));
      d = vec_add(d, vec_mul(vec_splat(h[k + 3]), vec_load(x - 3)));
    }
    for (; k <= end; k++, x--) a = vec_add(a, vec_mul(vec_splat(h[k]), vec_load(x)));
  }
  return vec_add(vec_add(a, b), vec_add(c, d));
}

INLINE vec vec_tail(const Machine *m, const Memory *ring, const Memory *convolver, long long time,
                    int count) {
  double y[WIDTH] = {0};
  m->convolve(convolver->samples, ring, time, y, count);
  return vec_load(y);
}

#endif
