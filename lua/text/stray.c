#include "lua/text/stray.h"

#include <stdio.h>
#include <string.h>

#include "engine/base/arena.h"

typedef struct {
  uint32_t first, last;
  const char *name, *cure;
} Stray;

static const char straight_quote[] = "use a straight quote, \" or '";

static const Stray strays[] = {
    {0x00a0, 0x00a0, "a no-break space", "use a plain space"},
    {0x00ad, 0x00ad, "a soft hyphen, which cannot be seen", "delete it"},
    {0x00ab, 0x00ab, "an angle quote", straight_quote},
    {0x00bb, 0x00bb, "an angle quote", straight_quote},
    {0x00b7, 0x00b7, "a middle dot", "use *"},
    {0x00d7, 0x00d7, "a multiplication sign", "use *"},
    {0x00f7, 0x00f7, "a division sign", "use /"},
    {0x03c0, 0x03c0, "the letter pi", "use math.pi"},
    {0x2000, 0x200a, "a typographic space", "use a plain space"},
    {0x200b, 0x200f, "a zero-width character", "delete it"},
    {0x2010, 0x2015, "a typographic dash", "use - for minus and -- for a comment"},
    {0x2018, 0x201f, "a curly quote", straight_quote},
    {0x2026, 0x2026, "an ellipsis", "use three dots"},
    {0x2028, 0x2029, "a Unicode line separator", "use a plain line break"},
    {0x202f, 0x202f, "a narrow no-break space", "use a plain space"},
    {0x2060, 0x2064, "a zero-width character", "delete it"},
    {0x2212, 0x2212, "a typographic minus sign", "use -"},
    {0x3000, 0x3000, "a full-width space", "use a plain space"},
    {0xfeff, 0xfeff, "a byte-order mark, which cannot be seen", "delete it"},
    {0xff01, 0xff5e, "a full-width character", "use its ASCII form"},
};

// Where Windows-1252 differs from Latin-1 in the characters above.
static uint32_t from_code_page(uint8_t byte) {
  switch (byte) {
    case 0x84: return 0x201e;
    case 0x85: return 0x2026;
    case 0x91:
    case 0x92: return 0x2018U + byte - 0x91;
    case 0x93:
    case 0x94: return 0x201cU + byte - 0x93;
    case 0x96:
    case 0x97: return 0x2013U + byte - 0x96;
    default: return byte;
  }
}

typedef struct {
  uint32_t code;
  int length;  // 1 for ASCII, and for a byte that is not UTF-8
} Character;

static Character character_at(const char *text) {
  const uint8_t lead = (uint8_t)*text;
  const Character lone = {from_code_page(lead), 1};
  if (lead < 0xc2 || lead > 0xf4) return lone;
  const int length = 2 + (lead >= 0xe0) + (lead >= 0xf0);
  uint32_t code = lead & (0x7fU >> length);
  for (int i = 1; i < length; i++) {
    if (((uint8_t)text[i] & 0xc0) != 0x80) return lone;
    code = code << 6 | ((uint8_t)text[i] & 0x3f);
  }
  return (Character){code, length};
}

static const Stray *find_stray(uint32_t code) {
  for (size_t i = 0; i < COUNT_OF(strays); i++)
    if (strays[i].first <= code && code <= strays[i].last) return &strays[i];
  return NULL;
}

Problem stray_describe(const char *text) {
  static const char rule[] = "outside strings and comments, Lua takes only printable ASCII";
  const Character character = character_at(text);
  const Stray *stray = find_stray(character.code);
  Problem problem;
  if (stray)
    snprintf(problem.text, sizeof problem.text, "found %s (U+%04X); %s", stray->name,
             character.code, stray->cure);
  else if (character.length > 1 && character.code > 0xa0)
    snprintf(problem.text, sizeof problem.text, "found '%.*s' (U+%04X); %s", character.length, text,
             character.code, rule);
  else
    snprintf(problem.text, sizeof problem.text, "found the byte 0x%02X; %s", (uint8_t)*text, rule);
  return problem;
}

const char *stray_find_quote(const char *text) {
  while (*text && *text != '\n') {
    const Character character = character_at(text);
    const Stray *stray = find_stray(character.code);
    if (stray && stray->cure == straight_quote) return text;
    text += character.length;
  }
  return NULL;
}
