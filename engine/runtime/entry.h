// The names that the C of lower/instructions.h goes by, in a routine that has been compiled.
#ifndef INSTANTER_RUNTIME_ENTRY_H
#define INSTANTER_RUNTIME_ENTRY_H

#define ROUTINE(name)                                                                          \
  void name(const Machine *m, const Call *call, const Stretch *stretch, double *restrict data, \
            double *restrict cells, double *restrict work)

#define ENTER                                                                   \
  double *const memory = m->memory;                                             \
  const int *const places = m->places + call->places;                           \
  const int first = stretch->first, end = stretch->end, count = stretch->count; \
  const long long time = stretch->time;                                         \
  (void)memory, (void)places, (void)first, (void)end, (void)count, (void)time;  \
  (void)data, (void)cells, (void)work

#define buffer(k) (memory + places[k])
#define memory(k) (m->memories + places[k])
#define tile(k, rows) (work + (k)*WIDTH)
#define tiles(k) (work + (k)*WIDTH)

#endif
