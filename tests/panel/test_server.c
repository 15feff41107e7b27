// `play --panel` as its clients find it, well-behaved or not.
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/panel/tap.h"
#include "tests/live/testing.h"
#include "tests/panel/client.h"

#define PLAY "\"$INSTANTER\" play patch.lua --device null --backend interpreter "

static pid_t player;
static Address address;

static void play(const char *patch, const char *arguments) {
  write_file("patch.lua", "%s", patch);
  player = start("log", PLAY "%s", arguments);
  assert_true(await_in_log("log", "playing on", 1));
  address = address_in_log("log");
}

static int quit(void **state) {
  (void)state;
  const int status = player ? finish(player, SIGINT) : 0;
  if (status) fputs(read_log("log"), stderr);
  player = 0;
  return status;
}

static bool signal_reaches(int socket, uint32_t signal, double value) {
  for (const double deadline = seconds_now() + PATIENCE; seconds_now() < deadline;) {
    const Received received = client_receive(socket);
    if (!received.bytes) break;
    const Chunk *chunks = (const Chunk *)(const void *)received.bytes;
    for (size_t i = 0; received.topic == TOPIC_SOUND && i < received.size / sizeof *chunks; i++)
      if (chunks[i].signal == signal && fabs(chunks[i].samples[0] - value) < 1e-4) return true;
  }
  return false;
}

// The greatest error of the next response, in dB, from that of a trapezoidal one-pole low-pass.
static double response_error(int socket, double cutoff) {
  const char *at = client_await(socket, TOPIC_RESPONSE, "\"readings\":[[");
  if (!at) return INFINITY;
  double error = 0;
  for (at = strchr(at, '[') + 1; (at = strchr(at, '[')); at++) {
    char *comma = NULL;
    const double hz = strtod(at + 1, &comma), db = strtod(comma + 1, NULL);
    const double ratio = tan(M_PI * hz / 48000) / tan(M_PI * cutoff / 48000);
    if (hz < 23000) error = fmax(error, fabs(db + 10 * log10(1 + ratio * ratio)));
  }
  return error;
}

TEST(it_needs_the_token_its_own_host_and_its_own_origin) {
  play("return 0", "--panel");
  const char *host = address.host, *origin = address.origin;
  char rebound[64], rebound_origin[80], longer[400], wrong[TOKEN_LENGTH + 1];
  snprintf(rebound, sizeof rebound, "example.test:%d", address.port);
  snprintf(rebound_origin, sizeof rebound_origin, "http://%s", rebound);
  snprintf(longer, sizeof longer, "%s%0300d", origin, 0);
  snprintf(wrong, sizeof wrong, "%.*sx", TOKEN_LENGTH - 1, address.token);
  const char *token = address.token;
  const struct {
    const char *token, *name, *host, *origin;
    int status;
  } cases[] = {
      {token, "", host, NULL, 200},
      {token, "main.js", host, origin, 200},
      {token, "link", host, origin, 101},
      {token, "patch.lua", host, NULL, 404},
      {token, "../patch.lua", host, NULL, 403},
      {"", "", host, NULL, 403},
      {wrong, "", host, NULL, 403},
      {wrong, "link", host, origin, 403},
      {token, "", NULL, NULL, 403},
      {token, "", rebound, NULL, 403},
      {token, "link", rebound, rebound_origin, 403},
      {token, "", host, rebound_origin, 403},
      {token, "", host, longer, 403},
      {token, "link", host, "http://127.0.0.1", 403},
      {token, "link", host, "null", 403},
      {token, "link", host, NULL, 403},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    char path[128];
    snprintf(path, sizeof path, "/%s/%s", cases[i].token, cases[i].name);
    const bool upgrade = strcmp(cases[i].name, "link") == 0;
    const int status = client_request(&address, path, cases[i].host, cases[i].origin, upgrade);
    if (status != cases[i].status) fail_msg("case %zu: %d, not %d", i, status, cases[i].status);
  }
#ifdef __linux__
  const int listening =
      shell("grep -q ' 0100007F:%04X 00000000:0000 0A' /proc/net/tcp", address.port);
  assert_int_equal(listening, 0);
#endif
}

TEST(a_chosen_port_keeps_its_token_and_a_taken_one_is_an_error) {
  play("return 0", "--panel");
  const Address first = address;
  char arguments[32];
  snprintf(arguments, sizeof arguments, "--panel-port %d", first.port);
  assert_int_equal(shell(PLAY "%s 2>refusal", arguments), 1);
  assert_int_equal(count_in_log("refusal", "it is in use"), 1);
  assert_int_equal(quit(NULL), 0);
  play("return 0", arguments);
  const Address second = address;
  assert_int_equal(quit(NULL), 0);
  play("return 0", arguments);
  assert_string_not_equal(second.token, first.token);
  assert_string_equal(address.token, second.token);
}

TEST(params_probes_and_the_response_follow_moves_and_saves) {
  play(
      "local f = param('a \"b', 1000, { min = 100, max = 5000, unit = 'Hz' })\n"
      "probe(2 * f, 'twice')\n"
      "return rc(input(), f) + f / 10000",
      "--panel --set 'a \"b=500'");
  const int socket = client_connect(&address);
  const char *patch = client_await(socket, TOPIC_PATCH, "\"probes\":[\"twice\"]");
  assert_non_null(patch);
  assert_non_null(strstr(patch, "\"a \\u0022b\",\"unit\":\"Hz\",\"initial\":1000,\"min\":100,"));
  assert_true(response_error(socket, 500) < 1e-6);

  const char *const nonsense[] = {"",        "set",          "set nan a \"b",
                                  "set 1 a", "note 17 60 1", "note 1 -1 1"};
  for (size_t i = 0; i < COUNT_OF(nonsense); i++) client_send(socket, nonsense[i]);
  client_send(socket, "set 9000 a \"b");
  assert_non_null(client_await(socket, TOPIC_VALUES, "b\",5000]"));
  assert_true(response_error(socket, 5000) < 1e-6);
  assert_true(signal_reaches(socket, FIRST_PROBE, 10000));
  assert_true(signal_reaches(socket, 0, 0.5));

  // A slider shows where a slow param is going, or it would spring back from under the hand.
  write_file("patch.lua", "return param('slow', 0, { smooth = 3600 })");
  assert_non_null(client_await(socket, TOPIC_VALUES, "slow\",0]"));
  client_send(socket, "set 0.75 slow");
  assert_non_null(client_await(socket, TOPIC_VALUES, "slow\",0.75]"));

  write_file("patch.lua", "local x = input()\nreturn rc(x,, 1)\n");
  const char *notice = client_await(socket, TOPIC_NOTICE, "\"kind\":\"error\"");
  assert_non_null(notice);
  assert_non_null(
      strstr(notice, "\"line\":2,\"first\":1,\"source\":[\"local x = input()\",\"return"));
  write_file("patch.lua", "return rc(input(), 200)");
  assert_non_null(client_await(socket, TOPIC_PATCH, "\"params\":[]"));
  assert_non_null(client_await(socket, TOPIC_NOTICE, "reloaded in"));
  assert_true(response_error(socket, 200) < 1e-6);
  close(socket);
}

TEST(a_client_that_goes_leaves_no_note_hanging) {
  play("return midi(2, function(freq, gate) return gate * freq / 1000 end)", "--panel");
  const int playing = client_connect(&address), watching = client_connect(&address);
  client_send(playing, "note 1 69 100");
  assert_true(signal_reaches(watching, 0, 0.44));
  close(playing);
  assert_true(signal_reaches(watching, 0, 0));
  close(watching);
}

TEST(bad_clients_cost_the_others_and_the_sound_nothing) {
  play("return 0.3 * sine(440), param('a', 0) + 0 * param('b', 0)", "--panel --record take.wav");
  int deaf[MOST_CLIENTS - 2];
  for (size_t i = 0; i < COUNT_OF(deaf); i++) deaf[i] = client_connect(&address);
  const int wordy = client_connect(&address), good = client_connect(&address);
  char text[5000];
  snprintf(text, sizeof text, "/%s/link", address.token);
  assert_int_equal(client_request(&address, text, address.host, address.origin, true), 403);

  snprintf(text, sizeof text, "set 1 %04900d", 0);
  client_send(wordy, text);
  AWAIT(!client_receive(wordy).bytes);
  assert_null(client_receive(wordy).bytes);

  // More than the engine could hold, if they were let in as they come.
  for (size_t i = 0; i < COUNT_OF(deaf); i++)
    for (int n = 0; n < 2000 && client_send(deaf[i], "set 1 b");) n++;
  assert_non_null(client_await(good, TOPIC_VALUES, "[\"b\",1]"));
  client_send(good, "set 0.25 a");
  assert_true(signal_reaches(good, 1, 0.25));
  assert_int_equal(quit(NULL), 0);  // with them all still there
  for (size_t i = 0; i < COUNT_OF(deaf); i++) close(deaf[i]);
  close(wordy);
  close(good);

  const Sound take = read_sound("take.wav");
  const size_t fade = 2400;
  assert_true(take.frames > fade);
  for (size_t i = 0; i < take.frames - fade; i++)
    assert_near(take.samples[2 * i], 0.3 * sin(2 * M_PI * 440 * (double)i / 48000), 1e-5);
  free(take.samples);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_teardown(it_needs_the_token_its_own_host_and_its_own_origin, quit),
      cmocka_unit_test_teardown(a_chosen_port_keeps_its_token_and_a_taken_one_is_an_error, quit),
      cmocka_unit_test_teardown(params_probes_and_the_response_follow_moves_and_saves, quit),
      cmocka_unit_test_teardown(a_client_that_goes_leaves_no_note_hanging, quit),
      cmocka_unit_test_teardown(bad_clients_cost_the_others_and_the_sound_nothing, quit),
  };
  workbench_open();
  return cmocka_run_group_tests(tests, NULL, NULL);
}
