// The two operations that libm lacks. Exported code contains this text.

// Lua's %: the result has the sign of b.
static inline double modulo(double a, double b) {
  const double rest = fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

// A counter-based generator: SplitMix64's finaliser spreads the bits of a evenly over [-1, 1).
static inline double scramble(double a) {
  uint64_t z;
  memcpy(&z, &a, sizeof z);
  z = (z ^ z >> 32) + 0x9e3779b97f4a7c15U;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
  z = (z ^ z >> 27) * 0x94d049bb133111ebU;
  z = (z ^ z >> 31) >> 12 | 0x4000000000000000U;
  memcpy(&a, &z, sizeof a);
  return a - 3;
}
