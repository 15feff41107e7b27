// Writes JSON. Commas come by themselves.
#pragma once

#include <stdbool.h>
#include <stdio.h>

typedef struct {
  FILE *stream;  // NULL if there was no memory, and then nothing is written
  char *text;
  size_t size;
  bool follows;  // a value has just ended
} Json;

// It must not move until it is finished. Then `text`, which may be NULL, is the caller's to free.
void json_start(Json *json);
void json_finish(Json *json);

// In an object, each value has a key; elsewhere the key is NULL.
void json_open(Json *json, const char *key, char bracket);
void json_close(Json *json, char bracket);
void json_number(Json *json, const char *key, double number);  // null unless it is finite
void json_flag(Json *json, const char *key, bool flag);
void json_text(Json *json, const char *key, const char *text);  // NULL is ""
