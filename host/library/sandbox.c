// instanter-sandbox: the helper program in which libinstanter runs each patch's Lua.
#include <stdio.h>
#include <string.h>

#include "lua/process/server.h"
#include "lua/process/transfer.h"
#include "lua/runtime/load.h"

int main(int count, char **words) {
  if (count == 2 && strcmp(words[1], transfer_edition().text) == 0) return server_main(load_serve);
  fputs("This program is run by the libinstanter that it was built with.\n", stderr);
  return 2;
}
