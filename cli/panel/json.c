#include "cli/panel/json.h"

#include <math.h>
#include <stdlib.h>

void json_start(Json *json) {
  *json = (Json){0};
  json->stream = open_memstream(&json->text, &json->size);
}

void json_finish(Json *json) {
  if (!json->stream || fclose(json->stream) == 0) return;
  free(json->text);
  json->text = NULL;
}

static bool begin_value(Json *json, const char *key) {
  if (!json->stream) return false;
  if (json->follows) fputc(',', json->stream);
  if (key) fprintf(json->stream, "\"%s\":", key);
  json->follows = true;
  return true;
}

void json_open(Json *json, const char *key, char bracket) {
  if (begin_value(json, key)) fputc(bracket, json->stream);
  json->follows = false;
}

void json_close(Json *json, char bracket) {
  if (json->stream) fputc(bracket, json->stream);
  json->follows = true;
}

void json_number(Json *json, const char *key, double number) {
  if (!begin_value(json, key)) return;
  if (isfinite(number))
    fprintf(json->stream, "%.12g", number);
  else
    fputs("null", json->stream);
}

void json_flag(Json *json, const char *key, bool flag) {
  if (begin_value(json, key)) fputs(flag ? "true" : "false", json->stream);
}

// Bytes that are not UTF-8 pass, and the page's decoder replaces them.
void json_text(Json *json, const char *key, const char *text) {
  if (!begin_value(json, key)) return;
  fputc('"', json->stream);
  for (const unsigned char *at = (const unsigned char *)text; at && *at; at++) {
    if (*at < ' ' || *at == '"' || *at == '\\')
      fprintf(json->stream, "\\u%04x", *at);
    else
      fputc(*at, json->stream);
  }
  fputc('"', json->stream);
}
