// The names that the C of lower/instructions.h goes by, in a routine that has been compiled.
#ifndef INSTANTER_RUNTIME_ENTRY_H
#define INSTANTER_RUNTIME_ENTRY_H

#define ROUTINE(name)                                                                       \
  void name(const Machine *m, const Stretch *restrict stretch, const int *restrict places,  \
            const Memory *restrict memories, double *restrict data, double *restrict cells, \
            double *restrict work)

#define ENTER                                                                   \
  double *const memory = m->memory;                                             \
  const int first = stretch->first, end = stretch->end, count = stretch->count; \
  const long long time = stretch->time;                                         \
  (void)memory, (void)first, (void)end, (void)count, (void)time;                \
  (void)places, (void)memories, (void)data, (void)cells, (void)work

#define buffer(k) (memory + places[k])
#define memory(k) (memories + places[k])
#define tile(k, rows) (work + (k)*WIDTH)
#define tiles(k) (work + (k)*WIDTH)

#endif
