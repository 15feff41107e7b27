// Each track is read into events that are timed in ticks. A tempo change in any track holds for
// all of them, so ticks become seconds only after the tracks are merged.
#include "cli/midi/file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MEGABYTES = 32, DEFAULT_TEMPO = 500000 };
enum { SYSEX = 0xF0, ESCAPE = 0xF7, META = 0xFF, META_END = 0x2F, META_TEMPO = 0x51 };

// Reads zeros after a fault, so that callers need to check only once an event.
typedef struct {
  const uint8_t *at, *end;
  const char *fault;
} Reader;

// A message, a tempo change or, with neither, the end of a track.
typedef struct {
  uint64_t tick;
  uint32_t order;
  uint32_t tempo;  // microseconds a beat
  MidiMessage message;
} TrackEvent;

typedef struct {
  Arena arena;
  LIST(TrackEvent) events;
  uint32_t division;  // ticks a beat or, with bit 15 set, minus the frame rate and ticks a frame
} Score;

static void fail(Reader *reader, const char *fault) {
  if (!reader->fault) reader->fault = fault;
}

static size_t bytes_left(const Reader *reader) { return (size_t)(reader->end - reader->at); }

// The next `size` bytes, as a reader of their own.
static Reader take(Reader *reader, size_t size) {
  if (size > bytes_left(reader)) fail(reader, "the MIDI file is cut short");
  const uint8_t *start = reader->at;
  if (!reader->fault) reader->at += size;
  return (Reader){start, reader->at, reader->fault};
}

static uint32_t read_number(Reader *reader, size_t size) {
  uint32_t number = 0;
  for (Reader part = take(reader, size); part.at < part.end; part.at++)
    number = number << 8 | *part.at;
  return number;
}

static uint32_t read_variable(Reader *reader) {
  uint32_t number = 0;
  for (int i = 0; i < 4; i++) {
    const uint32_t byte = read_number(reader, 1);
    number = number << 7 | (byte & 0x7F);
    if (byte < 0x80) return number;
  }
  fail(reader, "a number in the MIDI file is too long");
  return 0;
}

static bool starts_with(const Reader *reader, const char tag[4]) {
  return bytes_left(reader) >= 4 && !memcmp(reader->at, tag, 4);
}

static Reader read_chunk(Reader *reader) {
  take(reader, 4);
  const uint32_t size = read_number(reader, 4);
  return take(reader, size);
}

static MidiMessage read_message(Reader *track, uint8_t status) {
  if (status < MIDI_NOTE_OFF || status >= MIDI_SYSTEM)
    fail(track, "a MIDI event has no valid status byte");
  MidiMessage message = {.status = status};
  const int kind = status & 0xF0;
  message.data[0] = (uint8_t)read_number(track, 1);
  if (kind != MIDI_PROGRAM && kind != MIDI_PRESSURE)
    message.data[1] = (uint8_t)read_number(track, 1);
  if ((message.data[0] | message.data[1]) > 127) fail(track, "a MIDI data byte is above 127");
  return message;
}

static void add_event(Score *score, uint64_t tick, uint32_t tempo, MidiMessage message) {
  PUSH(&score->arena, score->events, (TrackEvent){tick, score->events.count, tempo, message});
}

// Running status outlives meta and system events here: the standard says no, but files rely on it.
static void read_track(Score *score, Reader *track) {
  uint64_t tick = 0;
  uint8_t running = 0;
  while (bytes_left(track) && !track->fault) {
    tick += read_variable(track);
    const bool has_status = !bytes_left(track) || *track->at >= MIDI_NOTE_OFF;
    const uint8_t status = has_status ? (uint8_t)read_number(track, 1) : running;
    if (status == META || status == SYSEX || status == ESCAPE) {
      const uint32_t type = status == META ? read_number(track, 1) : NONE;
      const uint32_t size = read_variable(track);
      Reader body = take(track, size);
      if (type == META_END) break;
      if (type == META_TEMPO) add_event(score, tick, read_number(&body, 3), (MidiMessage){0});
    } else {
      running = status;
      add_event(score, tick, 0, read_message(track, status));
    }
  }
  add_event(score, tick, 0, (MidiMessage){0});
}

static bool is_timecode(uint32_t division) { return division & 0x8000; }

// Returns the number of tracks.
static uint32_t read_header(Score *score, Reader *reader) {
  if (starts_with(reader, "RIFF")) take(reader, 20);  // the wrapping of an .rmi file
  if (!starts_with(reader, "MThd"))
    *reader = (Reader){reader->at, reader->at, "not a Standard MIDI File"};
  Reader header = read_chunk(reader);
  const uint32_t format = read_number(&header, 2);
  const uint32_t tracks = read_number(&header, 2);
  score->division = read_number(&header, 2);
  fail(reader, header.fault);
  if (format > 1) fail(reader, "only MIDI files of format 0 or 1 can be played");
  if (!(score->division & (is_timecode(score->division) ? 0xFF : 0x7FFF)))
    fail(reader, "the MIDI file's time division is zero");
  return tracks;
}

static void read_score(Score *score, Reader *reader) {
  for (uint32_t tracks = read_header(score, reader); tracks && !reader->fault;) {
    const bool is_track = starts_with(reader, "MTrk");
    Reader chunk = read_chunk(reader);
    if (!is_track) continue;
    read_track(score, &chunk);
    if (chunk.fault && !reader->fault) *reader = chunk;
    tracks--;
  }
}

static double seconds_a_tick(uint32_t division, uint32_t tempo) {
  if (!is_timecode(division)) return tempo / (1e6 * division);
  const uint32_t frames = 256 - (division >> 8);
  return 1 / ((frames == 29 ? 30 / 1.001 : frames) * (division & 0xFF));
}

static int by_time(const void *left, const void *right) {
  const TrackEvent *a = left, *b = right;
  if (a->tick != b->tick) return a->tick < b->tick ? -1 : 1;
  return (a->order > b->order) - (a->order < b->order);
}

static void merge_tracks(MidiFile *file, Score *score) {
  if (!score->events.count) return;
  qsort(score->events.items, score->events.count, sizeof(TrackEvent), by_time);
  TrackEvent change = {.tempo = DEFAULT_TEMPO};
  double change_seconds = 0;
  for (uint32_t i = 0; i < score->events.count; i++) {
    const TrackEvent *event = &score->events.items[i];
    file->seconds = change_seconds + (double)(event->tick - change.tick) *
                                         seconds_a_tick(score->division, change.tempo);
    if (event->message.status)
      PUSH(&file->arena, file->events, (MidiEvent){file->seconds, event->message});
    if (event->tempo) {
      change = *event;
      change_seconds = file->seconds;
    }
  }
}

bool midi_file_parse(MidiFile *file, const uint8_t *bytes, size_t size, const char *path,
                     Report *report) {
  *file = (MidiFile){0};
  Score score = {0};
  Reader reader = {bytes, bytes + size, NULL};
  read_score(&score, &reader);
  if (reader.fault)
    report_error(report, (Location){path, 0}, "%s (at byte %td)", reader.fault, reader.at - bytes);
  else
    merge_tracks(file, &score);
  arena_free(&score.arena);
  return !reader.fault;
}

bool midi_file_read(MidiFile *file, const char *path, Report *report) {
  const size_t most = (size_t)MOST_MEGABYTES << 20;
  const Location where = {path, 0};
  *file = (MidiFile){0};
  bool parsed = false;
  uint8_t *bytes = malloc(most + 1);  // only the pages that the file fills are ever touched
  FILE *stream = bytes ? fopen(path, "rb") : NULL;
  const size_t size = stream ? fread(bytes, 1, most + 1, stream) : 0;
  if (!stream || ferror(stream))
    report_error(report, where, "cannot read it: %s", strerror(errno));
  else if (size > most)
    report_error(report, where, "a MIDI file may be at most %d MB", MOST_MEGABYTES);
  else
    parsed = midi_file_parse(file, bytes, size, path, report);
  if (stream) fclose(stream);
  free(bytes);
  return parsed;
}

void midi_file_free(MidiFile *file) {
  arena_free(&file->arena);
  *file = (MidiFile){0};
}
