#include "host/agenda.h"

// The first is marked last, so the audio thread finds all of them or none.
bool agenda_send(Agenda *agenda, const Gesture *gestures, size_t count) {
  if (count > MOST_GESTURES) return false;
  const unsigned wanted = (unsigned)count;
  if (atomic_fetch_add(&agenda->waiting, wanted) + wanted > MOST_GESTURES) {
    agenda->waiting -= wanted;
    return false;
  }
  const unsigned first = atomic_fetch_add(&agenda->sent, wanted);
  for (unsigned i = wanted; i-- > 0;) {
    agenda->post[(first + i) % MOST_GESTURES].gesture = gestures[i];
    agenda->post[(first + i) % MOST_GESTURES].written = true;
  }
  return true;
}

static Gesture *diary_at(Agenda *agenda, unsigned place) {
  return &agenda->diary[(agenda->first + place) % MOST_GESTURES];
}

// They mostly come in order, so the search from the end is short.
static void enter(Agenda *agenda, Gesture gesture) {
  unsigned place = agenda->count++;
  for (; place > 0 && diary_at(agenda, place - 1)->frame > gesture.frame; place--)
    *diary_at(agenda, place) = *diary_at(agenda, place - 1);
  *diary_at(agenda, place) = gesture;
}

void agenda_collect(Agenda *agenda, uint64_t now) {
  for (unsigned slot; slot = agenda->collected % MOST_GESTURES, agenda->post[slot].written;) {
    Gesture gesture = agenda->post[slot].gesture;
    agenda->post[slot].written = false;
    agenda->collected++;
    gesture.frame = gesture.frame < UINT64_MAX - now ? now + gesture.frame : UINT64_MAX;
    enter(agenda, gesture);
  }
}

uint64_t agenda_next_frame(const Agenda *agenda) {
  return agenda->count ? agenda->diary[agenda->first % MOST_GESTURES].frame : UINT64_MAX;
}

Gesture agenda_take(Agenda *agenda) {
  const Gesture gesture = *diary_at(agenda, 0);
  agenda->first++;
  agenda->count--;
  agenda->waiting--;
  return gesture;
}
