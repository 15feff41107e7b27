// What passes between the program and the child that loads a patch. Both are of one build, so
// numbers go as they lie in memory.
#pragma once

#include "lua/sandbox.h"
#include "lua/text/source.h"

typedef struct {
  const char *folder;  // the program's working folder
  const char *path;
  const char *text;  // the file's bytes
  size_t size;
  double rate;
  LoadLimits limits;
} Request;

// Tells builds apart, since a library that is running may outlive an upgrade of its helper.
typedef struct {
  char text[20];
} Edition;

Edition transfer_edition(void);

void request_write(FILE *stream, const Request *request);
bool request_read(Bytes bytes, Request *request);  // which then points into the bytes

// A reply is any number of files and, unless the load fails, a graph.
void reply_write_file(FILE *stream, const char *path);
void reply_write_graph(FILE *stream, const Graph *graph, uint32_t warnings);

// Adds the reply's files to `files` and its count of warnings to the report's. NULL unless it holds
// a whole, sound graph.
Graph *reply_read(Bytes bytes, const Request *request, FileList *files, Report *report);
