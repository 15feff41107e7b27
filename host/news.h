// The events that an engine has for its host, until they are polled.
#pragma once

#include "engine/run/player.h"
#include "host/instanter.h"

typedef struct {
  InstanterEvent event;
  PlayerEvent cause;
  char *text, *file;  // from malloc, for the two above
} Item;

enum { MOST_NEWS = 64 };  // if nobody polls, the oldest are lost

// Zeroed, it is empty.
typedef struct {
  Item items[MOST_NEWS], taken;
  unsigned first, count;
} News;

// Takes the text, which is from malloc, or NULL if there was no memory. `cause` may be NULL.
void news_add(News *news, InstanterEventKind kind, char *text, const PlayerEvent *cause);

// The same, with one line in the form of a report's.
PRINTF_LIKE(5)
void news_tell(News *news, InstanterEventKind kind, const PlayerEvent *cause, Location where,
               const char *format, ...);

// The oldest, until the next call; or NULL.
const InstanterEvent *news_take(News *news);
void news_free(News *news);
