/* A tree of equal-sized files to mirror, a thousand to a directory. Ten of them have versions. */
#include "driver.h"

#include <stdio.h>
#include <stdlib.h>

enum { FILES_PER_DIRECTORY = 1000, CHANGING_FILES = 10 };

static struct handle *directories;
static uint64_t next_file;
static uint64_t stride;

/* What a slot does: open a file, and move its next bytes. */
static void (*open_file)(struct slot *);
static void (*move_bytes)(struct slot *);

static uint64_t changing_stride(void) {
  return (settings.count + CHANGING_FILES - 1) / CHANGING_FILES;
}

static char *bytes_at(struct slot *slot) {
  uint64_t version = slot->number % changing_stride() == 0 ? settings.version : 0;
  return content(slot->number + (version << 40), slot->offset_bytes / CHUNK_BYTES);
}

/* Valid until the next call. */
static char *name_of(const char *kind, uint64_t number) {
  static char name[32];
  snprintf(name, sizeof name, "%s-%010llu", kind, (unsigned long long)number);
  return name;
}

static void start_file(struct slot *slot) {
  if (next_file < settings.count) {
    slot->number = next_file;
    slot->offset_bytes = 0;
    slot->length_bytes = 0;
    next_file += stride;
    open_file(slot);
  }
}

static void go_on(struct slot *slot) {
  slot->offset_bytes += slot->length_bytes;
  uint64_t left = settings.file_bytes - slot->offset_bytes;
  slot->length_bytes = left < CHUNK_BYTES ? left : CHUNK_BYTES;
  if (left > 0) {
    move_bytes(slot);
  } else {
    count_operation(slot);
    start_file(slot);
  }
}

static void on_created(struct rpc_context *rpc, int status, void *result, void *context) {
  struct slot *slot = context;
  received(status, result, "CREATE");
  keep_handle(&slot->handle, &((CREATE3res *)result)->CREATE3res_u.resok.obj.post_op_fh3_u.handle);
  go_on(slot);
}

static void create(struct slot *slot) {
  CREATE3args arguments =
      new_file(&directories[slot->number / FILES_PER_DIRECTORY], name_of("file", slot->number));
  queued(rpc_nfs3_create_async(slot->rpc, on_created, &arguments, slot));
}

static void on_found(struct rpc_context *rpc, int status, void *result, void *context) {
  struct slot *slot = context;
  received(status, result, "LOOKUP");
  LOOKUP3resok *found = &((LOOKUP3res *)result)->LOOKUP3res_u.resok;
  if (found->obj_attributes.post_op_attr_u.attributes.size != settings.file_bytes) {
    fail("%s has the wrong size", name_of("file", slot->number));
  }
  keep_handle(&slot->handle, &found->object);
  go_on(slot);
}

static void look_up(struct slot *slot) {
  struct handle *directory = &directories[slot->number / FILES_PER_DIRECTORY];
  LOOKUP3args arguments = {.what = {on_wire(directory), name_of("file", slot->number)}};
  queued(rpc_nfs3_lookup_async(slot->rpc, on_found, &arguments, slot));
}

static void on_written(struct rpc_context *rpc, int status, void *result, void *slot) {
  check_write(slot, status, result, UNSTABLE);
  go_on(slot);
}

static void write_next(struct slot *slot) {
  write_bytes(slot, &slot->handle, bytes_at(slot), UNSTABLE, on_written);
}

static void on_read(struct rpc_context *rpc, int status, void *result, void *slot) {
  check_read(slot, status, result, bytes_at(slot));
  go_on(slot);
}

static void read_next(struct slot *slot) { read_bytes(slot, &slot->handle, on_read); }

static void walk(void (*open)(struct slot *), void (*move)(struct slot *), uint64_t every) {
  uint64_t count = (settings.count + FILES_PER_DIRECTORY - 1) / FILES_PER_DIRECTORY;
  directories = calloc(count + 1, sizeof *directories);
  if (directories == NULL) {
    fail("there is no memory for so many directories");
  }
  for (uint64_t i = 0; i < count; i++) {
    directories[i] = make_directory(&settings.root, name_of("directory", i));
  }
  open_file = open;
  move_bytes = move;
  stride = every;
  start_clock();
  run_slots(start_file);
  stop_clock();
}

void make_tree(void) { walk(create, write_next, 1); }

void change_tree(void) { walk(look_up, write_next, changing_stride()); }

void check_tree(void) { walk(look_up, read_next, 1); }
