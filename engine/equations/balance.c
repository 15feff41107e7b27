// `sum = sum + voice` in a Lua loop makes a chain of additions, each of which needs all before it.
// As a tree, neighbours can share a matrix, and a loop through the sum waits less. The chain's own
// equations are rewired, so afterwards an operand may come later in the list than its reader.
#include "engine/equations/equations.h"

enum { SHORTEST_CHAIN = 3 };

static bool adds_signals(const Equations *equations, Value value) {
  const Equation *e = equation(equations, value);
  return e->op == OP_ADD && equation(equations, e->in[0])->pace == PACE_SAMPLE &&
         equation(equations, e->in[1])->pace == PACE_SAMPLE;
}

// Which operand continues the chain, or NONE. A node's own sums stay as it wrote them.
static uint32_t next_link(const Equations *equations, const uint32_t *uses, Value value) {
  const Equation *e = equation(equations, value);
  for (uint32_t i = 0; i < 2; i++)
    if (adds_signals(equations, e->in[i]) && uses[e->in[i]] == 1 &&
        equation(equations, e->in[i])->node != e->node)
      return i;
  return NONE;
}

// Both lists run from the chain's end to its start. The first link stays the whole sum.
static void rewire(const Equations *equations, Indices links, Indices terms) {
  Value *last = terms.items + terms.count - 1;
  for (size_t width = 1; width < terms.count; width *= 2) {
    for (size_t i = 0; i + width < terms.count; i += 2 * width) {
      const Value link = links.items[--links.count];
      Equation *e = equation(equations, link);
      e->in[0] = *(last - i);
      e->in[1] = *(last - i - width);
      e->signs = equation(equations, e->in[0])->signs | equation(equations, e->in[1])->signs;
      *(last - i) = link;
    }
  }
}

void equations_balance_sums(Equations *equations, Arena *scratch) {
  uint32_t *uses = NEW(scratch, uint32_t, equations->list.count);
  for (uint32_t i = 0; i < equations->outputs.count; i++) uses[equations->outputs.items[i]]++;
  for (Value v = 0; v < equations->list.count; v++)
    for (uint32_t i = 0; i < equation_arity(equation(equations, v)); i++)
      uses[equation(equations, v)->in[i]]++;

  Indices links = {0}, terms = {0};
  for (Value end = equations->list.count; end--;) {
    if (!uses[end] || !adds_signals(equations, end)) continue;
    links.count = terms.count = 0;
    for (Value link = end; link != NONE;) {
      const Equation *e = equation(equations, link);
      const uint32_t next = next_link(equations, uses, link);
      PUSH(scratch, links, link);
      for (uint32_t i = 2; i--;)
        if (i != next) PUSH(scratch, terms, e->in[i]);
      uses[link] = 0;  // it is in a chain now
      link = next == NONE ? NONE : e->in[next];
    }
    if (links.count >= SHORTEST_CHAIN) rewire(equations, links, terms);
  }
}
