// OSC packets, written out byte by byte from the specification, and the addresses of --osc.
#include <stdlib.h>

#include "cli/live/control/osc_packet.h"
#include "cli/live/control/osc_server.h"
#include "tests/live/testing.h"

#define BUNDLE "#bundle\0\0\0\0\0\0\0\0\1"
#define HALF "/a\0\0,f\0\0\x3f\0\0\0"
#define MINUS_TWO "/b/c\0\0\0\0,i\0\0\xff\xff\xff\xfe"
#define UNPACK(bytes) unpack(bytes, sizeof(bytes) - 1)

static void note_down(void *stream, const char *address, double value) {
  fprintf(stream, "%s=%g ", address, value);
}

// The packet is copied, so that a sanitizer sees any read past its end.
static const char *unpack(const char *bytes, size_t size) {
  static char text[200];
  text[0] = 0;
  uint8_t *packet = malloc(size ? size : 1);
  FILE *stream = fmemopen(text, sizeof text, "w");
  if (!osc_unpack(memcpy(packet, bytes, size), size, note_down, stream)) fputs("refused", stream);
  fclose(stream);
  free(packet);
  return text;
}

TEST(any_number_or_boolean_is_a_value) {
  assert_string_equal(UNPACK(HALF), "/a=0.5 ");
  assert_string_equal(UNPACK(MINUS_TWO), "/b/c=-2 ");
  assert_string_equal(UNPACK("/a\0\0,d\0\0\x40\x04\0\0\0\0\0\0"), "/a=2.5 ");
  assert_string_equal(UNPACK("/a\0\0,h\0\0\0\0\0\0\0\0\1\0"), "/a=256 ");
  assert_string_equal(UNPACK("/a\0\0,T\0\0"), "/a=1 ");
  assert_string_equal(UNPACK("/a\0\0,F\0\0"), "/a=0 ");
  assert_string_equal(UNPACK("/a\0\0,is\0\0\0\0\7hi\0\0"), "/a=7 ");
  assert_string_equal(UNPACK("/a\0\0,s\0\0hi\0\0"), "/a=nan ");
  assert_string_equal(UNPACK("/a\0\0,\0\0\0"), "/a=nan ");
}

TEST(bundles_nest) {
  assert_string_equal(UNPACK(BUNDLE), "");
  assert_string_equal(UNPACK(BUNDLE "\0\0\0\x20" BUNDLE "\0\0\0\x0c" HALF "\0\0\0\x10" MINUS_TWO),
                      "/a=0.5 /b/c=-2 ");
}

TEST(a_malformed_message_sets_nothing) {
  static const char whole[] = BUNDLE "\0\0\0\x10" MINUS_TWO;
  for (size_t size = 0; size < sizeof whole - 1; size++)
    assert_string_equal(unpack(whole, size), size == sizeof BUNDLE - 1 ? "" : "refused");
  assert_string_equal(UNPACK("/abc"), "refused");
  assert_string_equal(UNPACK("/a\0\0,f\0\0"), "refused");
}

TEST(a_message_of_no_use_costs_only_itself) {
#define THEN_HALF "\0\0\0\x0c" HALF
  assert_string_equal(UNPACK(BUNDLE "\0\0\0\x0c/t\0\0,r\0\0\1\2\3\4" THEN_HALF), "/t=nan /a=0.5 ");
  assert_string_equal(UNPACK(BUNDLE "\0\0\0\x08/t\0\0,b\0\0" THEN_HALF), "/t=nan /a=0.5 ");
  assert_string_equal(UNPACK(BUNDLE "\0\0\0\x08/t\0\0,f\0\0" THEN_HALF), "/a=0.5 refused");
  assert_string_equal(UNPACK(BUNDLE "\0\0\0\3???"
                                    "\0\0\0\0" THEN_HALF),
                      "/a=0.5 refused");
  assert_string_equal(UNPACK(BUNDLE THEN_HALF "\xff\xff\xff\xfc"), "/a=0.5 refused");
  assert_string_equal(UNPACK("/a\0\0,ib\0\0\0\0\7\xff\xff\xff\xfc"), "/a=7 ");
}

TEST(endless_nesting_is_refused) {
  enum { DEPTH = 3000, STEP = 20, SIZE = DEPTH * STEP - 4 };
  static char packet[DEPTH * STEP];
  for (size_t at = 0; at < SIZE; at += STEP) {
    const uint32_t rest = htonl((uint32_t)(SIZE - at - STEP));
    memcpy(packet + at, BUNDLE, sizeof BUNDLE);
    memcpy(packet + at + 16, &rest, sizeof rest);
  }
  assert_string_equal(unpack(packet, SIZE), "refused");
}

static const char *address_of(const char *text) {
  static char result[300];
  Report report = {.stream = fmemopen(result, sizeof result, "w")};
  OscAddress address;
  const bool valid = osc_address_parse(text, &address, &report);
  if (valid) fprintf(report.stream, "%s %s", address.host, address.port);
  fclose(report.stream);
  return valid ? result : "refused";
}

TEST(a_bare_port_is_on_loopback) {
  assert_string_equal(address_of("9000"), "127.0.0.1 9000");
  assert_string_equal(address_of("localhost:65535"), "localhost 65535");
  assert_string_equal(address_of("[::1]:1"), "::1 1");
  const char *const wrong[] = {":9000", "host:", "host", "65536", "-1", "90x", "000000000001"};
  for (size_t i = 0; i < COUNT_OF(wrong); i++) assert_string_equal(address_of(wrong[i]), "refused");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_number_or_boolean_is_a_value),
      cmocka_unit_test(bundles_nest),
      cmocka_unit_test(a_malformed_message_sets_nothing),
      cmocka_unit_test(a_message_of_no_use_costs_only_itself),
      cmocka_unit_test(endless_nesting_is_refused),
      cmocka_unit_test(a_bare_port_is_on_loopback),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
