/* Workloads on four large files. */
#include "driver.h"

#include <stdio.h>
#include <stdlib.h>

enum { FILES = 4, BLOCKS_PER_CHUNK = CHUNK_BYTES / BLOCK_BYTES };

static struct handle files[FILES];
static char names[FILES][32];
static uint64_t next_chunk[FILES];
static uint64_t chunks_written[FILES];
static bool reading_again;

/* For each block of the random writes, the number of its last write; 0 if it has had none. */
static uint64_t *last_writes;
static uint64_t next_to_verify;

static uint64_t total_blocks(void) { return FILES * settings.file_chunks * BLOCKS_PER_CHUNK; }

static char *original(struct slot *slot) {
  return content(slot->file, slot->offset_bytes / CHUNK_BYTES) + slot->offset_bytes % CHUNK_BYTES;
}

/* Gives the slot the next chunk of its client's file, or of another once that is done. */
static bool take_chunk(struct slot *slot) {
  for (int i = 0; i < FILES; i++) {
    slot->file = (slot->client + i) % FILES;
    if (reading_again || next_chunk[slot->file] < settings.file_chunks) {
      slot->offset_bytes = next_chunk[slot->file]++ % settings.file_chunks * CHUNK_BYTES;
      slot->length_bytes = CHUNK_BYTES;
      return true;
    }
  }
  return false;
}

static void take_block(struct slot *slot, uint64_t block) {
  slot->number = block;
  slot->file = block / (total_blocks() / FILES);
  slot->offset_bytes = block % (total_blocks() / FILES) * BLOCK_BYTES;
  slot->length_bytes = BLOCK_BYTES;
}

static void pass_over_files(void (*issue)(struct slot *)) {
  for (int i = 0; i < FILES; i++) {
    next_chunk[i] = 0;
  }
  run_slots(issue);
}

static void write_chunk(struct slot *slot);

static void on_committed(struct rpc_context *rpc, int status, void *result, void *slot) {
  check_commit(status, result);
  write_chunk(slot);
}

static void on_chunk_written(struct rpc_context *rpc, int status, void *result, void *context) {
  struct slot *slot = context;
  check_write(slot, status, result, UNSTABLE);
  count_operation(slot);
  if (++chunks_written[slot->file] == settings.file_chunks) {
    commit(slot, &files[slot->file], on_committed);
  } else {
    write_chunk(slot);
  }
}

static void write_chunk(struct slot *slot) {
  if (take_chunk(slot)) {
    write_bytes(slot, &files[slot->file], original(slot), UNSTABLE, on_chunk_written);
  }
}

static void read_chunk(struct slot *slot);

static void on_chunk_read(struct rpc_context *rpc, int status, void *result, void *slot) {
  check_read(slot, status, result, original(slot));
  count_operation(slot);
  read_chunk(slot);
}

static void read_chunk(struct slot *slot) {
  if (!(reading_again && time_is_up()) && take_chunk(slot)) {
    read_bytes(slot, &files[slot->file], on_chunk_read);
  }
}

/* Opens a set of files, and returns whether it had to make them, empty. */
static bool open_files(const char *set) {
  bool made = false;
  for (int i = 0; i < FILES; i++) {
    snprintf(names[i], sizeof names[i], "%s-%d", set, i);
    if (!find(&settings.root, names[i], &files[i])) {
      files[i] = make_file(&settings.root, names[i]);
      made = true;
    }
  }
  return made;
}

static void open_full_files(const char *set) {
  if (open_files(set)) {
    pass_over_files(write_chunk);
  }
}

void sequential_write(void) {
  open_files("new");
  start_clock();
  pass_over_files(write_chunk);
  stop_clock();
  pass_over_files(read_chunk);
  for (int i = 0; i < FILES; i++) {
    remove_file(&settings.root, names[i]);
  }
}

void sequential_read(void) {
  open_full_files("read");
  pass_over_files(read_chunk);
  reading_again = true;
  start_clock();
  pass_over_files(read_chunk);
  stop_clock();
}

static void read_block(struct slot *slot);

static void on_block_read(struct rpc_context *rpc, int status, void *result, void *slot) {
  check_read(slot, status, result, original(slot));
  count_operation(slot);
  read_block(slot);
}

static void read_block(struct slot *slot) {
  if (!time_is_up()) {
    take_block(slot, random_below(total_blocks()));
    read_bytes(slot, &files[slot->file], on_block_read);
  }
}

void random_read(void) {
  open_full_files("read");
  pass_over_files(read_chunk);
  start_clock();
  run_slots(read_block);
  stop_clock();
}

static void write_block(struct slot *slot);

static void on_block_written(struct rpc_context *rpc, int status, void *result, void *slot) {
  check_write(slot, status, result, FILE_SYNC);
  count_operation(slot);
  write_block(slot);
}

/* Each client has blocks of its own and one call in flight, so a block's last write is known. */
static void write_block(struct slot *slot) {
  if (!time_is_up()) {
    uint64_t row = random_below(total_blocks() / settings.clients);
    take_block(slot, row * settings.clients + slot->client);
    last_writes[slot->number] = 1 + random_below(UINT32_MAX);
    char *bytes = content(FILES, last_writes[slot->number]);
    write_bytes(slot, &files[slot->file], bytes, FILE_SYNC, on_block_written);
  }
}

static void verify_block(struct slot *slot);

static void on_block_verified(struct rpc_context *rpc, int status, void *result, void *context) {
  struct slot *slot = context;
  check_read(slot, status, result, content(FILES, last_writes[slot->number]));
  verify_block(slot);
}

static void verify_block(struct slot *slot) {
  while (next_to_verify < total_blocks() && last_writes[next_to_verify] == 0) {
    next_to_verify++;
  }
  if (next_to_verify < total_blocks()) {
    take_block(slot, next_to_verify++);
    read_bytes(slot, &files[slot->file], on_block_verified);
  }
}

void random_write(void) {
  last_writes = calloc(total_blocks(), sizeof *last_writes);
  if (last_writes == NULL || settings.depth != 1) {
    fail("random writes need memory, and a depth of 1");
  }
  open_full_files("overwrite");
  start_clock();
  run_slots(write_block);
  stop_clock();
  run_slots(verify_block);
}

static void ask_attributes(struct slot *slot);

static void on_attributes(struct rpc_context *rpc, int status, void *result, void *slot) {
  received(status, result, "GETATTR");
  fattr3 *attributes = &((GETATTR3res *)result)->GETATTR3res_u.resok.obj_attributes;
  if (attributes->size != settings.file_chunks * CHUNK_BYTES) {
    fail("GETATTR gave the wrong size");
  }
  count_operation(slot);
  ask_attributes(slot);
}

static void ask_attributes(struct slot *slot) {
  if (!time_is_up()) {
    GETATTR3args arguments = {on_wire(&files[random_below(FILES)])};
    queued(rpc_nfs3_getattr_async(slot->rpc, on_attributes, &arguments, slot));
  }
}

void get_attributes(void) {
  open_full_files("read");
  start_clock();
  run_slots(ask_attributes);
  stop_clock();
}
