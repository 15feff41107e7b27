#include "host/news.h"

#include <stdlib.h>

#include "host/host.h"

static void item_clear(Item *item) {
  free(item->text);
  free(item->file);
  item->text = item->file = NULL;
}

void news_add(News *news, InstanterEventKind kind, char *text, const PlayerEvent *cause) {
  if (news->count == MOST_NEWS) {
    item_clear(&news->items[news->first++ % MOST_NEWS]);
    news->count--;
  }
  Item *item = &news->items[(news->first + news->count++) % MOST_NEWS];
  *item = (Item){.event = {kind, text ? text : "instanter: out of memory\n"}};
  item->text = text;
  if (!cause) return;
  item->cause = *cause;
  item->cause.location.file = item->file =
      cause->location.file ? strdup(cause->location.file) : NULL;
}

void news_tell(News *news, InstanterEventKind kind, const PlayerEvent *cause, Location where,
               const char *format, ...) {
  char line[512], *text = NULL;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  size_t size = 0;
  Report report = {.stream = open_memstream(&text, &size)};
  if (report.stream) {
    report_note(&report, where, "%s", line);
    fclose(report.stream);
  }
  news_add(news, kind, text, cause);
}

const InstanterEvent *news_take(News *news) {
  item_clear(&news->taken);
  if (!news->count) return NULL;
  news->taken = news->items[news->first++ % MOST_NEWS];
  news->count--;
  return &news->taken.event;
}

void news_free(News *news) {
  while (news_take(news)) continue;
}

const PlayerEvent *host_event_cause(const InstanterEvent *event) {
  return &((const Item *)event)->cause;
}
