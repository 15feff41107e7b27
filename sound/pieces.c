#include "sound/pieces.h"

#include <ctype.h>
#include <string.h>

enum { HEAD = 48, SEARCHED = 1 << 16, ID3_HEADER = 10, ID3V1_SIZE = 128 };

// Enough of a file's start to know it by, with zeros past the end of the tape.
typedef struct {
  unsigned char bytes[HEAD];
  size_t size;
} Head;

static Head head_at(Tape *tape, int64_t at) {
  Head head = {0};
  head.size = tape_read(tape, at, head.bytes, HEAD);
  return head;
}

#define HAS(bytes, text) (memcmp(bytes, text, sizeof(text) - 1) == 0)

static int64_t number_at(const unsigned char *bytes, bool little) {
  int64_t number = 0;
  for (int i = 0; i < 4; i++) number = number << 8 | bytes[little ? 3 - i : i];
  return number;
}

// Signatures, each long enough never to turn up in sound by chance.

static bool is_wav(const unsigned char *b) {
  return (HAS(b, "RIFF") || HAS(b, "RIFX") || HAS(b, "RF64")) && HAS(b + 8, "WAVE");
}

static bool is_aiff(const unsigned char *b) { return HAS(b, "FORM") && HAS(b + 8, "AIF"); }
static bool is_au(const unsigned char *b) { return HAS(b, ".snd\0\0") && HAS(b + 12, "\0\0\0"); }
static bool is_chunked(const unsigned char *b) { return is_wav(b) || is_aiff(b) || is_au(b); }
static bool is_flac(const unsigned char *b) { return HAS(b, "fLaC") && HAS(b + 5, "\0\0\x22"); }
static bool is_first_ogg_page(const unsigned char *b) { return HAS(b, "OggS\0\2\0\0\0\0\0\0\0\0"); }

static bool is_mpeg_frame(const unsigned char *b) {
  const int version = b[1] >> 3 & 3, layer = b[1] >> 1 & 3, speed = b[2] >> 4, rate = b[2] >> 2 & 3;
  return b[0] == 0xFF && b[1] >= 0xE0 && version != 1 && layer != 0 && speed != 15 && rate != 3;
}

// The frame that counts the others has a name where its sound would be.
static bool is_mpeg_count(const unsigned char *b) {
  if (!is_mpeg_frame(b)) return false;
  const bool first_version = b[1] & 8, mono = b[3] >> 6 == 3;
  const int side = first_version ? (mono ? 17 : 32) : (mono ? 9 : 17);
  return HAS(b + side, "\0\0\0\0Xing") || HAS(b + side, "\0\0\0\0Info");
}

static bool starts_piece(const unsigned char *b) {
  return is_chunked(b) || is_flac(b) || is_first_ogg_page(b) || is_mpeg_count(b) ||
         HAS(b, "caff\0\1\0\0desc") || HAS(b, "riff\x2E\x91\xCF\x11\xA5\xD6");
}

// The first place from `at` on that passes the test, or `end`.
static int64_t search(Tape *tape, int64_t at, int64_t end, bool (*test)(const unsigned char *)) {
  for (; at < end; at += SEARCHED) {
    unsigned char bytes[SEARCHED + HEAD] = {0};
    const size_t count = tape_read(tape, at, bytes, sizeof bytes);
    if (!count) break;
    for (size_t i = 0; i < count && i < SEARCHED; i++)
      if (test(bytes + i)) return at + (int64_t)i;
  }
  return end;
}

// Headers may hold anything, so they are stepped over and not searched.

static int64_t past_tags(Tape *tape, int64_t at) {
  for (Head head; head = head_at(tape, at), HAS(head.bytes, "ID3");) {
    int64_t size = 0;
    for (int i = 6; i < ID3_HEADER; i++) size = size << 7 | (head.bytes[i] & 0x7F);
    const bool has_footer = head.bytes[5] & 0x10;
    at += size + (has_footer ? 2 * ID3_HEADER : ID3_HEADER);
  }
  return at;
}

static int64_t past_flac_header(Tape *tape, int64_t at) {
  for (at += 4;;) {
    const Head block = head_at(tape, at);
    at += 4 + (number_at(block.bytes, false) & 0xFFFFFF);
    if (block.bytes[0] & 0x80 || block.size < 4) return at;
  }
}

// Streams that play at once, such as sound and its index, all have their first page at the start.
static int64_t past_first_ogg_pages(Tape *tape, int64_t at) {
  for (Head page; page = head_at(tape, at), is_first_ogg_page(page.bytes);) {
    const int segments = page.bytes[26];
    at += 27 + segments;
    for (int i = 0; i < segments && 27 + i < HEAD; i++) at += page.bytes[27 + i];
  }
  return at;
}

// A wrong size is common, so it is believed only if another file starts there.
static int64_t chunked_end(Tape *tape, int64_t start, const unsigned char *head) {
  const int64_t size = is_au(head)         ? number_at(head + 4, false) + number_at(head + 8, false)
                       : HAS(head, "RF64") ? 8 + number_at(head + 20, true)
                                           : 8 + number_at(head + 4, HAS(head, "RIFF"));
  for (int64_t end = start + size; size > 0 && end <= start + size + size % 2; end++)
    if (starts_piece(head_at(tape, past_tags(tape, end)).bytes)) return end;
  return tape->size;
}

Piece piece_at(Tape *tape, int64_t start, bool may_be_mpeg) {
  start = past_tags(tape, start);
  Head head = head_at(tape, start);
  if (is_chunked(head.bytes))
    return (Piece){PIECE_CHUNKED, start, chunked_end(tape, start, head.bytes), false};
  if (may_be_mpeg && !starts_piece(head.bytes)) {
    start = search(tape, start, tape->size, is_mpeg_frame);
    head = head_at(tape, start);
  }
  const int64_t body = is_flac(head.bytes)             ? past_flac_header(tape, start)
                       : is_first_ogg_page(head.bytes) ? past_first_ogg_pages(tape, start)
                                                       : start + 1;
  return (Piece){is_mpeg_frame(head.bytes) ? PIECE_MPEG : PIECE_OTHER, start,
                 search(tape, body, tape->size, starts_piece), is_mpeg_count(head.bytes)};
}

bool piece_streams(Tape *tape) {
  const Head head = head_at(tape, 0);
  return HAS(head.bytes, "RIFF") || is_au(head.bytes);
}

// Where the chunk or tag at `at` ends, or `at` if there is none. Some writers leave out the byte
// that pads a chunk of odd size, so that is for the caller.
static int64_t past_chunk(Tape *tape, int64_t at, const Head *head) {
  if (HAS(head->bytes, "ID3") && head->bytes[3] < ' ') return past_tags(tape, at);
  if (HAS(head->bytes, "TAG") && !head_at(tape, at + ID3V1_SIZE).size) return at + ID3V1_SIZE;
  for (int i = 0; i < 4; i++)
    if (!isalnum(head->bytes[i]) && !(head->bytes[i] && strchr(" _(-", head->bytes[i]))) return at;
  const int64_t little = number_at(head->bytes + 4, true), big = number_at(head->bytes + 4, false);
  const int64_t end = at + 8 + (little < big ? little : big);
  return end - at < 1 << 24 && head_at(tape, end - 1).size ? end : at;
}

Sequel piece_sequel(Tape *tape, int64_t at) {
  for (int64_t next = at;;) {
    const Head head = head_at(tape, next);
    if (!head.size) return (Sequel){THEN_NOTHING, next};
    if (starts_piece(head.bytes)) return (Sequel){THEN_PIECE, next};
    const int64_t end = past_chunk(tape, next, &head);
    if (end > next)
      at = next = end;
    else if (next == at && head.bytes[0] == 0)
      next++;  // padding
    else
      return (Sequel){THEN_UNCOUNTED, at};
  }
}
