// libwebsockets, loaded when it is first needed. Linked in, it and OpenSSL beneath it would add
// about 5 ms to the start of every command.
#pragma once

#include <libwebsockets.h>
#include <stdbool.h>

#include "engine/base/report.h"

#define WEBSOCKETS_FUNCTIONS(X) \
  X(add_http_common_headers)    \
  X(add_http_header_by_name)    \
  X(callback_on_writable)       \
  X(context_destroy)            \
  X(create_context)             \
  X(create_vhost)               \
  X(finalize_write_http_header) \
  X(get_vhost_listen_port)      \
  X(hdr_copy)                   \
  X(http_transaction_completed) \
  X(is_final_fragment)          \
  X(rx_flow_control)            \
  X(set_log_level)              \
  X(write)

// `lws.write` is `lws_write`.
typedef struct {
#define MEMBER(name) __typeof__(lws_##name) *name;  // NOLINT(bugprone-macro-parentheses)
  WEBSOCKETS_FUNCTIONS(MEMBER)
#undef MEMBER
} Websockets;

// False after reporting an error.
bool websockets_load(Websockets *lws, Report *report);
