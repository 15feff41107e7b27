// Patches and modules as editors save them. iconv makes the encodings.
#include <iconv.h>
#include <string.h>

#include "engine/base/hash.h"
#include "tests/lua/folder.h"
#include "tests/lua/fuzz_text.h"

static void write_encoded(const char *path, const char *text, const char *encoding) {
  char bytes[1024], *to = bytes, *from = arena_string(test_arena(), text);
  size_t room = sizeof bytes, left = strlen(text);
  iconv_t converter = iconv_open(encoding, "UTF-8");
  assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
  iconv_close(converter);
  write_bytes(path, bytes, sizeof bytes - room);
}

// Each form must give the same string and the same line numbers, as a patch and as a module.
static void check_form(const char *start, const char *end, const char *encoding) {
  const char *text =
      text_of("%s%s%sprint('é∫𝄞', #[[a%sb]])%serror('here')", start, end, end, end, end);
  write_encoded("form.lua", text, encoding);
  write_text("user.lua", "return require('form')");
  assert_string_equal(load_file("form.lua").messages, "é∫𝄞\t3\nform.lua:5: here\n");
  assert_string_equal(load_file("user.lua").messages, "é∫𝄞\t3\nform.lua:5: here\n");
}

static void unicode_in_every_form(void **state) {
  (void)state;
  static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
  static const char *const starts[] = {"-- x", "\xef\xbb\xbf-- x", "\xef\xbb\xbf#!/bin/instanter"};
  for (size_t e = 0; e < COUNT_OF(encodings); e++)
    for (size_t s = 0; s < COUNT_OF(starts); s++) check_form(starts[s], "\r\n", encodings[e]);
}

static void any_line_ends(void **state) {
  (void)state;
  static const char *const ends[] = {"\n", "\r", "\r\n", "\r\r\n"};
  for (size_t i = 0; i < COUNT_OF(ends); i++)
    check_form("#!/usr/bin/env instanter", ends[i], "UTF-8");
}

static void code_pages_in_comments(void **state) {
  (void)state;
  static const char *const cases[][2] = {{"CP1252", "Résonance “x”"},
                                         {"KOI8-R", "Резонанс"},
                                         {"SHIFT_JIS", "共振ソ"},
                                         {"GBK", "共振"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    write_encoded("a naïve patch.lua", text_of("-- %s\nreturn 7\n\x1a", cases[i][1]), cases[i][0]);
    assert_near(load_file("a naïve patch.lua").number, 7, 0);
  }
}

static void pasted_characters_are_named(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"return param(“a”, 1)", "curly quote .U.201C"},
      {"return param(‘a’, 1)", "curly quote .U.2018"},
      {"return param(\"a”, 1)\n", "curly quote .U.201D"},
      {"return\u00a01", "no-break space"},
      {"local s = 'é’' return 1\u00a0", "no-break space"},
      {"– a comment", "dash"},
      {"return 2 × 3", "multiplication sign .*use \\*"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const char *text = text_of("-- “fine” here\n%s", cases[i][0]);
    static const char *const encodings[] = {"UTF-8", "UTF-16", "CP1252"};
    for (size_t e = 0; e < COUNT_OF(encodings); e++) {
      write_encoded("patch.lua", text, encodings[e]);
      assert_matches(load_file("patch.lua").messages, text_of("^patch.lua:2: .*%s", cases[i][1]));
    }
  }
  assert_mistake("return { a\u200b = 1 }", "patch.lua:1: .*zero-width");
  assert_mistake("return −1", "patch.lua:1: .*minus sign");
  assert_mistake("local résonance = 1", "patch.lua:1: found 'é'");
  assert_mistake("return 1 \x01", "patch.lua:1: found the byte 0x01");
  assert_mistake("return 'é' +* 1", "patch.lua:1: unexpected symbol near '\\*'");
  assert_mistake("return 'open", "patch.lua:1: unfinished string");
}

static void files_that_are_not_patches(void **state) {
  (void)state;
  write_bytes("a.wav", "RIFF\x24\0\0\0WAVE", 12);
  assert_matches(load_file("a.wav").messages, "^a.wav: this is not a text file");
  write_bytes("a.luac", "\x1bLuaT\0", 6);
  assert_matches(load_file("a.luac").messages, "^a.luac: .*bytecode");
  write_text("a.rtf", "{\\rtf1\\ansi return 1}");
  assert_matches(load_file("a.rtf").messages, "^a.rtf: .*rich text");
  write_text("empty.lua", "");
  assert_matches(load_file("empty.lua").messages, "^empty.lua:1: .*returns nothing");
  assert_matches(load_file("absent.lua").messages, "^absent.lua: cannot read");
  assert_matches(load_file(".").messages, "^.: cannot read");
  assert_matches(load_file("/dev/zero").messages, "limit of 64 MB");
}

// Short strings of the bytes that the decoder treats specially. The target asserts by aborting.
static void awkward_bytes(void **state) {
  (void)state;
  static const uint8_t special[] = {0,    '\r', '\n', '#',  'a',  0x1a, 0xff, 0xfe,
                                    0xef, 0xbb, 0xbf, 0xd8, 0xdc, 0xe2, 0x80, 0x9c};
  for (uint64_t round = 0; round < 50000; round++) {
    const uint64_t bits = hash_mix(1, round);
    uint8_t bytes[14];
    for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = special[bits >> 4 * i & 15];
    assert_int_equal(LLVMFuzzerTestOneInput(bytes, round % (sizeof bytes + 1)), 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(unicode_in_every_form),      cmocka_unit_test(any_line_ends),
      cmocka_unit_test(code_pages_in_comments),     cmocka_unit_test(pasted_characters_are_named),
      cmocka_unit_test(files_that_are_not_patches), cmocka_unit_test(awkward_bytes),
  };
  return cmocka_run_group_tests(tests, folder_enter, folder_leave);
}
