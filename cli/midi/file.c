// Each track is read into events that are timed in ticks. A tempo change in any track holds for
// all of them, so ticks become seconds only after the tracks are merged.
#include "cli/midi/file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/midi/chunks.h"

enum { MOST_MEGABYTES = 32, DEFAULT_TEMPO = 500000, SEQUENTIAL_FORMAT = 2, KEYS = 16 * 128 };
enum { SYSEX = 0xF0, ESCAPE = 0xF7, META = 0xFF, META_END = 0x2F, META_TEMPO = 0x51 };

// Reads zeros after a fault, so that callers need to check only once an event.
typedef struct {
  MidiBytes bytes;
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
  MidiFlaws flaws;
} Score;

static void fail(Reader *reader, const char *fault) {
  if (!reader->fault) reader->fault = fault;
}

static size_t bytes_left(const Reader *reader) {
  return (size_t)(reader->bytes.end - reader->bytes.at);
}

// The next `size` bytes, as a reader of their own.
static Reader take(Reader *reader, size_t size) {
  if (size > bytes_left(reader)) fail(reader, "a track's end is missing");
  const uint8_t *start = reader->bytes.at;
  if (!reader->fault) reader->bytes.at += size;
  return (Reader){{start, reader->bytes.at}, reader->fault};
}

static uint32_t read_number(Reader *reader, size_t size) {
  uint32_t number = 0;
  for (MidiBytes part = take(reader, size).bytes; part.at < part.end; part.at++)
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
  fail(reader, "a number is too long, so the rest of its track is left out");
  return 0;
}

static int data_bytes(uint8_t status) {
  enum { TIME_CODE = 0xF1, SONG_POSITION, SONG_SELECT };
  if (status >= MIDI_SYSTEM)
    return status == SONG_POSITION ? 2 : status == TIME_CODE || status == SONG_SELECT;
  return (status & 0xF0) == MIDI_PROGRAM || (status & 0xF0) == MIDI_PRESSURE ? 1 : 2;
}

static MidiMessage read_message(Score *score, Reader *track, uint8_t status) {
  if (!status) fail(track, "an event has no status byte, so the rest of its track is left out");
  MidiMessage message = {.status = status};
  for (int i = 0; i < data_bytes(status); i++) {
    const uint32_t byte = read_number(track, 1);
    if (byte > 127)
      midi_flaw(&score->flaws, "a data byte is over 127, and counts as 127", track->bytes.at - 1);
    message.data[i] = (uint8_t)(byte > 127 ? 127 : byte);
  }
  return message;
}

static void add_event(Score *score, uint64_t tick, uint32_t tempo, MidiMessage message) {
  PUSH(&score->arena, score->events, (TrackEvent){tick, score->events.count, tempo, message});
}

// Running status outlives meta and system events here: the standard says no, but files rely on it.
// Returns the tick where the track ends.
static uint64_t read_track(Score *score, MidiBytes bytes, uint64_t tick) {
  Reader track = {bytes, NULL};
  for (uint8_t running = 0; !track.fault;) {
    tick += read_variable(&track);
    const bool has_status = !bytes_left(&track) || *track.bytes.at >= MIDI_NOTE_OFF;
    const uint8_t status = has_status ? (uint8_t)read_number(&track, 1) : running;
    if (status == META || status == SYSEX || status == ESCAPE) {
      const uint32_t type = status == META ? read_number(&track, 1) : NONE;
      const uint32_t size = read_variable(&track);
      Reader body = take(&track, size);
      if (type == META_END) break;
      if (type == META_TEMPO) add_event(score, tick, read_number(&body, 3), (MidiMessage){0});
    } else if (status >= MIDI_SYSTEM) {
      midi_flaw(&score->flaws, "it holds messages that belong on a cable", track.bytes.at - 1);
      read_message(score, &track, status);
    } else {
      running = status;
      const MidiMessage message = read_message(score, &track, status);
      if (!track.fault) add_event(score, tick, 0, message);
    }
  }
  if (track.fault) midi_flaw(&score->flaws, track.fault, track.bytes.at);
  add_event(score, tick, 0, (MidiMessage){0});
  return tick;
}

static bool is_timecode(uint32_t division) { return division & 0x8000; }

// Gives NULL, or why the file cannot be played.
static const char *read_score(Score *score, MidiBytes bytes) {
  MidiChunks chunks;
  const char *fault = midi_chunks_find(&chunks, &score->arena, bytes, &score->flaws);
  if (fault) return fault;
  score->division = chunks.division;
  if (chunks.format > SEQUENTIAL_FORMAT) return "only MIDI files of format 0, 1 or 2 can be played";
  if (!(score->division & (is_timecode(score->division) ? 0xFF : 0x7FFF)))
    return "the MIDI file's time division is zero";
  uint64_t end = 0;
  for (uint32_t i = 0; i < chunks.tracks.count; i++)
    end = read_track(score, chunks.tracks.items[i], chunks.format == SEQUENTIAL_FORMAT ? end : 0);
  return NULL;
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

// 1 for a key that goes down, -1 for one that comes up, and otherwise 0.
static int motion_of(MidiMessage message) {
  const int kind = message.status & 0xF0;
  if (kind == MIDI_NOTE_ON) return message.data[1] ? 1 : -1;
  return kind == MIDI_NOTE_OFF ? -1 : 0;
}

typedef struct {
  int down;     // notes, so far
  int unended;  // in the whole file
} Key;

static Key *key_of(Key *keys, MidiMessage message) {
  return &keys[(message.status & 0x0F) << 7 | message.data[0]];
}

// Notes on one key may overlap, each to its own note-off. But where the file has too few of those,
// they would pile up for ever, so there a note ends the one before it.
static void add_message(MidiFile *file, Key *keys, MidiMessage message) {
  Key *key = key_of(keys, message);
  const int motion = motion_of(message);
  if (motion > 0 && key->down > 0 && key->unended > 0) {
    const MidiMessage end = {message.status, {message.data[0], 0}};
    PUSH(&file->arena, file->events, (MidiEvent){file->seconds, end});
    key->unended--;
  } else if (key->down + motion >= 0) {
    key->down += motion;
  }
  PUSH(&file->arena, file->events, (MidiEvent){file->seconds, message});
}

static void merge_tracks(MidiFile *file, Score *score) {
  if (!score->events.count) return;
  qsort(score->events.items, score->events.count, sizeof(TrackEvent), by_time);
  Key *keys = NEW(&score->arena, Key, KEYS);
  for (uint32_t i = 0; i < score->events.count; i++) {
    const MidiMessage message = score->events.items[i].message;
    Key *key = key_of(keys, message);
    if (key->unended + motion_of(message) >= 0) key->unended += motion_of(message);
  }
  TrackEvent change = {.tempo = DEFAULT_TEMPO};
  double change_seconds = 0;
  for (uint32_t i = 0; i < score->events.count; i++) {
    const TrackEvent *event = &score->events.items[i];
    file->seconds = change_seconds + (double)(event->tick - change.tick) *
                                         seconds_a_tick(score->division, change.tempo);
    if (event->message.status) add_message(file, keys, event->message);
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
  const Location where = {path, 0};
  const char *fault = read_score(&score, (MidiBytes){bytes, bytes + size});
  if (fault)
    report_error(report, where, "%s", fault);
  else
    merge_tracks(file, &score);
  for (uint32_t i = 0; !fault && i < score.flaws.count; i++)
    report_note(report, where, "warning: %s (at byte %td)", score.flaws.items[i].text,
                score.flaws.items[i].at - bytes);
  arena_free(&score.arena);
  return !fault;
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
