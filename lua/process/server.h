// A small process with no threads, which forks a child for each load. Forking the
// program itself would stall its audio thread on copy-on-write faults.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

typedef struct Server {
  pid_t process;
  int control;
} Server;

typedef struct {
  int data;      // a socket, to the child and back
  int messages;  // the child's standard error
} Child;

// What each child runs on its end of `data`. It starts before it is taken, and returns the exit
// status.
typedef int ChildMain(int data);

// False with errno set. The server ignores the terminal's signals, holds none of the caller's
// files, and ends when the caller does.
bool server_fork(Server *server, ChildMain *child_main);  // before any thread exists
bool server_spawn(Server *server, const char *program, const char *argument);
void server_stop(const Server *server);

// What the spawned program runs, if it agrees to the argument. Returns its exit status.
int server_main(ChildMain *child_main);

// Between children: starts the next one, so that taking it need not wait.
void server_prepare_child(const Server *server);

// One child at a time. Reaping kills it if need be, and gives its status as from waitpid, or -1.
bool server_take_child(const Server *server, Child *child);
int server_reap_child(const Server *server, Child child);

// From any thread, with or without a child.
void server_kill_child(const Server *server);

// Raises no SIGPIPE.
bool send_all(int socket, const void *bytes, size_t size);
