// The server takes orders of one byte. The end of its control socket tells it that the program
// has gone, however that happened.
#include "lua/process/server.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

// Where these exist, no other thread's child can inherit a descriptor before it is marked.
#ifndef SOCK_CLOEXEC
#define SOCK_CLOEXEC 0
#define MSG_CMSG_CLOEXEC 0
#endif

extern char **environ;  // NOLINT(readability-redundant-declaration): not on every system

typedef enum { PREPARE, TAKE, KILL, REAP } Order;

// A byte, with room for a Child's descriptors beside it.
typedef struct {
  struct msghdr message;
  struct iovec part;
  char byte;
  alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(Child))];
} Envelope;

static void envelope_open(Envelope *envelope) {
  *envelope = (Envelope){.part = {&envelope->byte, 1},
                         .message = {.msg_iov = &envelope->part,
                                     .msg_iovlen = 1,
                                     .msg_control = envelope->control,
                                     .msg_controllen = sizeof envelope->control}};
}

bool send_all(int socket, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t count = send(socket, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) done += (size_t)count;
  }
  return true;
}

static bool receive(int socket, void *bytes, size_t size) {
  ssize_t count;
  do count = recv(socket, bytes, size, MSG_WAITALL);
  while (count < 0 && errno == EINTR);
  return count == (ssize_t)size;
}

static int wait_for(pid_t process) {
  int status = -1;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) continue;
  return status;
}

static void close_ends(Child child) {
  close(child.data);
  close(child.messages);
}

// In the server.

static void send_child(int control, Child child) {
  Envelope envelope;
  envelope_open(&envelope);
  struct cmsghdr *header = CMSG_FIRSTHDR(&envelope.message);
  *header = (struct cmsghdr){
      .cmsg_len = CMSG_LEN(sizeof child), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
  memcpy(CMSG_DATA(header), &child, sizeof child);
  sendmsg(control, &envelope.message, MSG_NOSIGNAL);
}

typedef struct {
  pid_t process;  // -1: there is none
  Child ends;     // the program's, until it takes them
  bool taken;
} Worker;

// The sockets are made here, where no other thread can leak the child's ends to a compiler.
static Worker spawn(int control, ChildMain *child_main) {
  int data[] = {-1, -1}, messages[] = {-1, -1};
  const bool connected = socketpair(AF_UNIX, SOCK_STREAM, 0, data) == 0 && pipe(messages) == 0;
  const Worker worker = {.process = connected ? fork() : -1, .ends = {data[0], messages[0]}};
  if (worker.process == 0) {
    dup2(messages[1], STDERR_FILENO);
    close_ends(worker.ends);
    close(control);
    _exit(child_main(data[1]));
  }
  close_ends((Child){data[1], messages[1]});
  if (worker.process < 0) close_ends(worker.ends);
  return worker;
}

static void hand_over(int control, Worker *worker) {
  if (worker->process < 0) {
    send_all(control, "", 1);
    return;
  }
  send_child(control, worker->ends);
  close_ends(worker->ends);
  worker->taken = true;
}

static int reap(Worker worker) {
  if (worker.process < 0) return -1;
  kill(worker.process, SIGKILL);
  return wait_for(worker.process);
}

// A child that is forked ahead of its load is ready when that comes.
static void serve(int control, ChildMain *child_main) {
  Worker worker = spawn(control, child_main);
  for (char order; receive(control, &order, 1);) {
    if (order == KILL) {
      if (worker.taken) kill(worker.process, SIGKILL);
      continue;
    }
    // A child is still taken at TAKE if the program had no room for its descriptors.
    if (worker.taken || order == REAP) {
      const int status = reap(worker);
      if (order == REAP) send_all(control, &status, sizeof status);
      worker = (Worker){.process = -1};
    }
    if (order != REAP && worker.process < 0) worker = spawn(control, child_main);
    if (order == TAKE) hand_over(control, &worker);
  }
  reap(worker);
}

static void leave_terminal(void) {
  setsid();
  // Ignoring a signal first discards one that came since the fork.
  for (int number = 1; number < NSIG; number++) {
    signal(number, SIG_IGN);
    signal(number, SIG_DFL);
  }
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
}

// Leaves only the socket, and returns its new number.
static int drop_files(int socket) {
  const int kept = STDERR_FILENO + 1;
  dup2(socket, kept);
  const int null = open("/dev/null", O_RDWR);
  for (int standard = 0; standard < kept; standard++) dup2(null, standard);
  DIR *listing = opendir("/dev/fd");
  long highest = listing ? kept : FD_SETSIZE;
  for (const struct dirent *entry; listing && (entry = readdir(listing));) {
    const long file = strtol(entry->d_name, NULL, 10);
    if (file > highest) highest = file;
  }
  if (listing) closedir(listing);
  for (int file = kept + 1; file <= highest; file++) close(file);
  return kept;
}

int server_main(ChildMain *child_main) {
  leave_terminal();
  const int control = drop_files(STDIN_FILENO);
  if (!send_all(control, "", 1)) return 1;
  serve(control, child_main);
  return 0;
}

// In the program.

// Keeps the program's end, off the standard streams, should one of them have been closed.
static bool connect_to(Server *server, const int ends[2]) {
  server->control = server->process > 0 ? fcntl(ends[0], F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1;
  const int error = errno;
  close(ends[0]);
  close(ends[1]);
  if (server->control < 0 && server->process > 0) wait_for(server->process);
  errno = error;
  return server->control >= 0;
}

bool server_fork(Server *server, ChildMain *child_main) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) return false;
  sigset_t all, before;
  sigfillset(&all);
  sigprocmask(SIG_SETMASK, &all, &before);
  server->process = fork();
  if (server->process == 0) {
    leave_terminal();
    serve(drop_files(ends[1]), child_main);
    _exit(0);
  }
  sigprocmask(SIG_SETMASK, &before, NULL);
  return connect_to(server, ends);
}

// The socket is its standard input, and it has no other stream. Returns an errno.
static int launch(pid_t *process, char *const *words, int socket) {
  posix_spawn_file_actions_t actions;
  int error = posix_spawn_file_actions_init(&actions);
  if (error) return error;
  error = posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
  for (int stream = STDOUT_FILENO; !error && stream <= STDERR_FILENO; stream++)
    error = posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_WRONLY, 0);
  if (!error) error = posix_spawn(process, words[0], &actions, NULL, words, environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

bool server_spawn(Server *server, const char *program, const char *argument) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return false;
  char *const words[] = {(char *)program, (char *)argument, NULL};
  errno = launch(&server->process, words, ends[1]);
  if (errno) server->process = -1;
  if (!connect_to(server, ends)) return false;
  char ready;
  if (receive(server->control, &ready, 1)) return true;
  server_stop(server);
  errno = ENOEXEC;
  return false;
}

void server_stop(const Server *server) {
  shutdown(server->control, SHUT_RDWR);
  close(server->control);
  wait_for(server->process);
}

static bool give(const Server *server, Order order) {
  return send_all(server->control, &(char){(char)order}, 1);
}

void server_prepare_child(const Server *server) { give(server, PREPARE); }

bool server_take_child(const Server *server, Child *child) {
  if (!give(server, TAKE)) return false;
  Envelope envelope;
  envelope_open(&envelope);
  ssize_t count;
  do count = recvmsg(server->control, &envelope.message, MSG_CMSG_CLOEXEC);
  while (count < 0 && errno == EINTR);
  const struct cmsghdr *header = count == 1 ? CMSG_FIRSTHDR(&envelope.message) : NULL;
  if (!header || header->cmsg_len != CMSG_LEN(sizeof *child)) return false;
  memcpy(child, CMSG_DATA(header), sizeof *child);
  fcntl(child->data, F_SETFD, FD_CLOEXEC);
  fcntl(child->messages, F_SETFD, FD_CLOEXEC);
  return true;
}

int server_reap_child(const Server *server, Child child) {
  int status;
  const bool answered = give(server, REAP) && receive(server->control, &status, sizeof status);
  close_ends(child);
  return answered ? status : -1;
}

void server_kill_child(const Server *server) { give(server, KILL); }
