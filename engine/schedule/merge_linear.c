// The sections of a node become one linear system, and so do filters side by side on one signal
// whose outputs are summed. Each cluster has a root, the one signal that feeds it. Only clusters of
// one root merge, so no merge adds an input, and none can close a cycle. Nodes in series stay
// apart, so that an edit of one can be faded into the next.
#include "engine/schedule/clusters.h"

// A dense matrix costs the square of its order, so past this two systems are faster than one.
enum { MOST_MERGED_STATES = 8 };

// Beyond these a merge would only add outputs, and each costs as much as several states.
enum { MOST_OPERANDS = 16, MOST_MEMBERS = 256, MOST_USERS = 3 };

typedef struct {
  uint32_t parent, first, states, size;
  uint32_t root;     // a value; beyond all values if the cluster has several inputs or none
  uint16_t systems;  // its pieces that have state
  bool linear;
} Set;

typedef struct {
  const Partitioning *partitioning;
  const Clusters *pieces;
  Set *sets;  // by piece
  bool across_nodes;
  Value operands[MOST_OPERANDS];  // of the piece in hand
  uint32_t operand_count;
} Merging;

static uint32_t find(Set *sets, uint32_t piece) {
  while (sets[piece].parent != piece) piece = sets[piece].parent = sets[sets[piece].parent].parent;
  return piece;
}

static bool collect_operands(Merging *merging, uint32_t piece) {
  const Span members = digraph_edges(&merging->pieces->members, piece);
  merging->operand_count = 0;
  for (uint32_t m = 0; m < members.count; m++) {
    const Span needs = digraph_edges(&merging->partitioning->needs, members.items[m]);
    for (uint32_t i = 0; i < needs.count; i++) {
      const Value value = needs.items[i];
      bool known = merging->pieces->of[value] == piece ||
                   equation(merging->partitioning->equations, value)->pace != PACE_SAMPLE;
      for (uint32_t k = 0; k < merging->operand_count; k++) known |= merging->operands[k] == value;
      if (known) continue;
      if (merging->operand_count == MOST_OPERANDS) return false;
      merging->operands[merging->operand_count++] = value;
    }
  }
  return true;
}

static bool fans_out(const Merging *merging, Value value) {
  const Span users = digraph_edges(&merging->partitioning->users, value);
  uint32_t outside = 0;
  for (uint32_t i = 0; i < users.count && outside <= MOST_USERS; i++)
    outside += merging->pieces->of[users.items[i]] != merging->pieces->of[value];
  return outside > MOST_USERS;
}

static uint32_t node_of(const Merging *merging, uint32_t piece) {
  const Value first = digraph_edges(&merging->pieces->members, piece).items[0];
  return equation(merging->partitioning->equations, first)->node;
}

// The set that computes `operand`, if `piece` may join it.
static uint32_t source_set(const Merging *merging, uint32_t piece, Value operand) {
  if (merging->pieces->of[operand] == NONE) return NONE;
  const uint32_t set = find(merging->sets, merging->pieces->of[operand]);
  const Set *source = &merging->sets[set], *own = &merging->sets[piece];
  if (!source->linear) return NONE;
  if (!merging->across_nodes) return node_of(merging, set) == node_of(merging, piece) ? set : NONE;
  // A lone state is cheaper as a scan.
  return !own->states && source->states != 1 && !fans_out(merging, operand) ? set : NONE;
}

static bool merge_on_root(Merging *merging, uint32_t piece, uint32_t root) {
  Set *sets = merging->sets;
  uint32_t joined[MOST_OPERANDS], count = 0;
  uint32_t states = sets[piece].states, largest = states, size = sets[piece].size;
  for (uint32_t i = 0; i < merging->operand_count; i++) {
    if (merging->operands[i] == root) continue;
    const uint32_t set = source_set(merging, piece, merging->operands[i]);
    if (set == NONE || sets[set].root != root) return false;
    bool known = false;
    for (uint32_t k = 0; k < count; k++) known |= joined[k] == set;
    if (known) continue;
    joined[count++] = set;
    states += sets[set].states;
    size += sets[set].size;
    if (sets[set].states > largest) largest = sets[set].states;
  }
  if ((states > MOST_MERGED_STATES && states > largest) || size > MOST_MEMBERS) return false;
  for (uint32_t k = 0; k < count; k++) {
    sets[joined[k]].parent = piece;
    sets[piece].systems += sets[joined[k]].systems;
    if (sets[joined[k]].first < sets[piece].first) sets[piece].first = sets[joined[k]].first;
  }
  sets[piece].root = root;
  sets[piece].states = states;
  sets[piece].size = size;
  return true;
}

static void merge_piece(Merging *merging, uint32_t piece) {
  if (!merging->sets[piece].linear || !collect_operands(merging, piece)) return;
  for (uint32_t i = 0; i < merging->operand_count; i++) {
    const uint32_t set = source_set(merging, piece, merging->operands[i]);
    if (set != NONE && merge_on_root(merging, piece, merging->sets[set].root)) return;
  }
  if (merging->operand_count == 1) merging->sets[piece].root = merging->operands[0];
}

Clusters clusters_merge_linear(const Partitioning *partitioning, const Clusters *pieces,
                               bool across_nodes) {
  const Equations *equations = partitioning->equations;
  Arena scratch = {.escape = partitioning->arena->escape};
  Merging merging = {.partitioning = partitioning,
                     .pieces = pieces,
                     .sets = NEW(&scratch, Set, pieces->count),
                     .across_nodes = across_nodes};
  for (uint32_t piece = 0; piece < pieces->count; piece++) {
    const Span members = digraph_edges(&pieces->members, piece);
    merging.sets[piece] = (Set){.parent = piece,
                                .first = piece,
                                .states = cluster_states(partitioning, members),
                                .size = members.count,
                                .root = equations->list.count + piece,
                                .linear = cluster_is_linear(partitioning, members)};
    merging.sets[piece].systems = merging.sets[piece].states > 0;
    merge_piece(&merging, piece);
  }
  // A set takes the place of its first piece, which comes after its root. One that joins no systems
  // gains nothing, so its pieces stay apart.
  uint32_t *labels = arena_indices(&scratch, equations->list.count);
  for (Value v = 0; v < equations->list.count; v++) {
    if (pieces->of[v] == NONE) continue;
    const Set *set = &merging.sets[find(merging.sets, pieces->of[v])];
    labels[v] = set->systems > 1 ? set->first : pieces->of[v];
  }
  arena_release(&scratch, merging.sets, pieces->count, sizeof *merging.sets);
  const Clusters merged = clusters_from_labels(partitioning, labels, pieces->count);
  arena_free(&scratch);
  return merged;
}
