#include "cli/midi/chunks.h"

#include <ctype.h>
#include <string.h>

enum { CHUNK_HEADER = 8, HEADER_BODY = 6, RIFF_HEADER = 12 };

void midi_flaw(MidiFlaws *flaws, const char *text, const uint8_t *at) {
  for (uint32_t i = 0; i < flaws->count; i++)
    if (strcmp(flaws->items[i].text, text) == 0) return;
  if (flaws->count == COUNT_OF(flaws->items)) return;
  flaws->items[flaws->count].text = text;
  flaws->items[flaws->count++].at = at;
}

static size_t size_of(MidiBytes bytes) { return (size_t)(bytes.end - bytes.at); }

static bool starts_with(MidiBytes bytes, const char tag[4]) {
  return size_of(bytes) >= CHUNK_HEADER && memcmp(bytes.at, tag, 4) == 0;
}

static uint32_t number_at(const uint8_t *bytes, int size, bool little) {
  uint32_t number = 0;
  for (int i = 0; i < size; i++) number = number << 8 | bytes[little ? size - 1 - i : i];
  return number;
}

// The next chunk with that tag, or the end.
static const uint8_t *search(MidiBytes bytes, const char tag[4]) {
  const uint8_t *found = memmem(bytes.at, size_of(bytes), tag, 4);
  return found && bytes.end - found >= CHUNK_HEADER ? found : bytes.end;
}

// An .rmi file has the song in a chunk among others, such as its instruments.
static MidiBytes unwrap(MidiBytes file, MidiFlaws *flaws) {
  if (!starts_with(file, "RIFF") || size_of(file) < RIFF_HEADER) return file;
  for (size_t at = RIFF_HEADER; at + CHUNK_HEADER <= size_of(file);) {
    const size_t size = number_at(file.at + at + 4, 4, true);
    MidiBytes body = {file.at + at + CHUNK_HEADER, file.end};
    if (size < size_of(body)) body.end = body.at + size;
    if (memcmp(file.at + at, "data", 4) == 0 && starts_with(body, "MThd")) {
      if (at > RIFF_HEADER) midi_flaw(flaws, "the song is not its first RMID chunk", file.at + at);
      return body;
    }
    at += CHUNK_HEADER + size_of(body) + size % 2;
  }
  return file;
}

static bool ends_a_track(const uint8_t *start, const uint8_t *end) {
  return end - start >= 3 && memcmp(end - 3, "\xFF\x2F\0", 3) == 0;
}

// A track's length is believed unless the events themselves, and the next track, say otherwise.
static MidiBytes take_track(MidiBytes *rest, MidiFlaws *flaws) {
  const size_t length = number_at(rest->at + 4, 4, false);
  const MidiBytes body = {rest->at + CHUNK_HEADER, rest->end};
  const uint8_t *next = search(body, "MTrk");
  const uint8_t *claimed = length <= size_of(body) ? body.at + length : NULL, *end = claimed;
  const bool ended_early = claimed && claimed < next && ends_a_track(body.at, claimed);
  if (!claimed || (claimed != next && !ended_early && ends_a_track(body.at, next))) {
    end = next;
    if (next == rest->end && !ends_a_track(body.at, next))
      midi_flaw(flaws, "it is cut short", end);
    else
      midi_flaw(flaws, "a track's length is wrong", rest->at);
  }
  rest->at = end;
  return (MidiBytes){body.at, end};
}

// The standard allows chunks of other kinds.
static bool skip_other_chunk(MidiBytes *rest) {
  if (size_of(*rest) < CHUNK_HEADER) return false;
  for (int i = 0; i < 4; i++)
    if (!isalnum(rest->at[i]) && rest->at[i] != ' ') return false;
  const size_t length = number_at(rest->at + 4, 4, false);
  if (length > size_of(*rest) - CHUNK_HEADER) return false;
  rest->at += CHUNK_HEADER + length;
  return true;
}

static void find_tracks(MidiChunks *chunks, Arena *arena, MidiBytes rest, MidiFlaws *flaws) {
  while (size_of(rest)) {
    if (starts_with(rest, "MTrk")) {
      const MidiBytes track = take_track(&rest, flaws);
      PUSH(arena, chunks->tracks, track);
    } else if (!skip_other_chunk(&rest)) {
      const uint8_t *next = search(rest, "MTrk");
      if (next < rest.end) midi_flaw(flaws, "there is junk between its tracks", rest.at);
      rest.at = next;
    }
  }
}

const char *midi_chunks_find(MidiChunks *chunks, Arena *arena, MidiBytes file, MidiFlaws *flaws) {
  *chunks = (MidiChunks){0};
  file = unwrap(file, flaws);
  const uint8_t *header = search(file, "MThd");
  if (header == file.end) return "not a Standard MIDI File";
  if (header > file.at) midi_flaw(flaws, "there is junk before its header", file.at);
  const MidiBytes body = {header + CHUNK_HEADER, file.end};
  if (size_of(body) < HEADER_BODY) return "the MIDI file is cut short";
  chunks->format = number_at(body.at, 2, false);
  chunks->division = number_at(body.at + 4, 2, false);
  const size_t length = number_at(header + 4, 4, false);
  const bool longer = length > HEADER_BODY && length <= (size_t)(search(body, "MTrk") - body.at);
  find_tracks(chunks, arena, (MidiBytes){body.at + (longer ? length : HEADER_BODY), file.end},
              flaws);
  const uint32_t counted = number_at(body.at + 2, 2, false);
  if (counted && !chunks->tracks.count) return "the MIDI file holds no track";
  if (counted != chunks->tracks.count)
    midi_flaw(flaws, "the track count in its header is wrong", body.at + 2);
  return NULL;
}
