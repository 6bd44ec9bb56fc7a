#include "client.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

#include <nfsc/libnfs-raw-mount.h>

enum { REPLY_TIMEOUT_MILLISECONDS = 120000 };

static struct rpc_context *connections[MAX_CONNECTIONS];
static int connection_count;
static int outstanding;

void fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  fputs("driver: ", stderr);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  exit(1);
}

double now_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

nfs_fh3 on_wire(struct handle *handle) {
  return (nfs_fh3){.data = {handle->length, handle->bytes}};
}

void keep_handle(struct handle *handle, const nfs_fh3 *received) {
  if (received->data.data_len == 0 || received->data.data_len > sizeof handle->bytes) {
    fail("the server sent a handle of %u bytes", received->data.data_len);
  }
  handle->length = received->data.data_len;
  memcpy(handle->bytes, received->data.data_val, handle->length);
}

struct rpc_context *connection(int index) { return connections[index]; }

void queued(int result) {
  if (result != 0) {
    fail("libnfs could not queue a call");
  }
  outstanding++;
}

static void answered(int rpc_status, const void *result, const char *procedure) {
  outstanding--;
  if (rpc_status != RPC_STATUS_SUCCESS) {
    fail("%s: %s", procedure, rpc_status == RPC_STATUS_ERROR ? (const char *)result : "no reply");
  }
}

void received(int rpc_status, const void *result, const char *procedure) {
  answered(rpc_status, result, procedure);
  nfsstat3 status = *(const nfsstat3 *)result;
  if (status != NFS3_OK) {
    fail("%s: %s", procedure, nfsstat3_to_str(status));
  }
}

static void service(struct rpc_context *rpc, int events) {
  if (rpc_service(rpc, events) < 0) {
    fail("%s", rpc_get_error(rpc));
  }
}

void await_replies(void) {
  struct pollfd polled[MAX_CONNECTIONS];
  while (outstanding > 0) {
    for (int i = 0; i < connection_count; i++) {
      polled[i] = (struct pollfd){rpc_get_fd(connections[i]), rpc_which_events(connections[i]), 0};
    }
    if (poll(polled, connection_count, REPLY_TIMEOUT_MILLISECONDS) <= 0) {
      fail("the server does not answer");
    }
    for (int i = 0; i < connection_count; i++) {
      if (polled[i].revents == 0) {
        continue;
      }
      service(connections[i], polled[i].revents);
      /* What the callbacks queued need not wait for another poll. */
      if (!(polled[i].events & POLLOUT) && (rpc_which_events(connections[i]) & POLLOUT)) {
        service(connections[i], POLLOUT);
      }
    }
  }
}

static void on_connected(struct rpc_context *rpc, int status, void *result, void *unused) {
  answered(status, result, "connect");
  int on = 1;
  setsockopt(rpc_get_fd(rpc), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
}

static struct rpc_context *connect_to(int port, int program) {
  struct rpc_context *rpc = rpc_init_context();
  if (rpc == NULL) {
    fail("out of memory");
  }
  /* libnfs seeds every context of a process alike, and a server may take that for repeats. */
  rpc_set_next_xid(rpc, (uint32_t)(uint64_t)(now_seconds() * 1e9) * 2654435761u);
  connections[connection_count++] = rpc;
  queued(rpc_connect_port_async(rpc, "127.0.0.1", port, program, 3, on_connected, NULL));
  await_replies();
  return rpc;
}

static void on_mounted(struct rpc_context *rpc, int status, void *result, void *root) {
  received(status, result, "MNT");
  fhandle3 *handle = &((mountres3 *)result)->mountres3_u.mountinfo.fhandle;
  keep_handle(root, &(nfs_fh3){.data = {handle->fhandle3_len, handle->fhandle3_val}});
}

struct handle mount_export(int nfs_port, int mount_port, const char *path, int count) {
  struct handle root;
  struct rpc_context *mount = connect_to(mount_port, MOUNT_PROGRAM);
  queued(rpc_mount3_mnt_async(mount, on_mounted, (char *)path, &root));
  await_replies();
  rpc_destroy_context(mount);
  connection_count = 0;
  while (connection_count < count) {
    connect_to(nfs_port, NFS_PROGRAM);
  }
  return root;
}

static void on_found(struct rpc_context *rpc, int status, void *result, void *found) {
  LOOKUP3res *lookup = result;
  if (status == RPC_STATUS_SUCCESS && lookup->status == NFS3ERR_NOENT) {
    outstanding--;
    return;
  }
  received(status, result, "LOOKUP");
  keep_handle(found, &lookup->LOOKUP3res_u.resok.object);
}

bool find(struct handle *directory, const char *name, struct handle *found) {
  LOOKUP3args arguments = {.what = {on_wire(directory), (char *)name}};
  found->length = 0;
  queued(rpc_nfs3_lookup_async(connections[0], on_found, &arguments, found));
  await_replies();
  return found->length > 0;
}

static void on_done(struct rpc_context *rpc, int status, void *result, void *procedure) {
  received(status, result, procedure);
}

struct handle make_directory(struct handle *parent, const char *name) {
  struct handle made;
  if (!find(parent, name, &made)) {
    MKDIR3args arguments = {.where = {on_wire(parent), (char *)name}};
    arguments.attributes.mode = (set_mode3){1, {0755}};
    queued(rpc_nfs3_mkdir_async(connections[0], on_done, &arguments, "MKDIR"));
    await_replies();
    find(parent, name, &made);
  }
  return made;
}

CREATE3args new_file(struct handle *directory, const char *name) {
  CREATE3args arguments = {.where = {on_wire(directory), (char *)name}, .how.mode = GUARDED};
  arguments.how.createhow3_u.g_obj_attributes.mode = (set_mode3){1, {0644}};
  return arguments;
}

struct handle make_file(struct handle *directory, const char *name) {
  struct handle made;
  CREATE3args arguments = new_file(directory, name);
  queued(rpc_nfs3_create_async(connections[0], on_done, &arguments, "CREATE"));
  await_replies();
  find(directory, name, &made);
  return made;
}

void remove_file(struct handle *directory, const char *name) {
  REMOVE3args arguments = {.object = {on_wire(directory), (char *)name}};
  queued(rpc_nfs3_remove_async(connections[0], on_done, &arguments, "REMOVE"));
  await_replies();
}
