/* What the workloads share. */
#ifndef DRIVER_H
#define DRIVER_H

#include "client.h"

enum { BLOCK_BYTES = 4096, CHUNK_BYTES = 1 << 20 };

struct settings {
  struct handle root;
  int clients;
  int depth; /* Calls in flight for each client. */
  double seconds;
  uint64_t file_chunks;
  const char *directory;
  uint64_t first;
  uint64_t count;
  uint64_t file_bytes;
  uint64_t version;
};

extern struct settings settings;

/* One call in flight: each reply to it issues the next. */
struct slot {
  struct rpc_context *rpc;
  int client;
  int file;
  uint64_t number;
  uint64_t offset_bytes;
  uint32_t length_bytes;
  struct handle handle;
  double issued;
};

/* Starts every slot, and returns when all have stopped. */
void run_slots(void (*issue)(struct slot *));

/* The timed part of a run. Its end prints the figures. */
void start_clock(void);
bool time_is_up(void);
void count_operation(struct slot *slot);
void stop_clock(void);

/* SplitMix64's finalizer. */
uint64_t mix(uint64_t value);

uint64_t random_below(uint64_t bound);

/* A chunk of random bytes, chosen by two numbers. */
char *content(uint64_t stream, uint64_t index);

void write_bytes(struct slot *slot, struct handle *file, char *bytes, stable_how how, rpc_cb done);
void check_write(struct slot *slot, int status, void *result, stable_how how);
void read_bytes(struct slot *slot, struct handle *file, rpc_cb done);
void check_read(struct slot *slot, int status, void *result, const char *expected);
void commit(struct slot *slot, struct handle *file, rpc_cb done);
void check_commit(int status, void *result);

void sequential_write(void);
void sequential_read(void);
void random_read(void);
void random_write(void);
void get_attributes(void);

void fill_table(void);
void age_table(void);
void scan_table(void);

void make_tree(void);
void change_tree(void);
void check_tree(void);

void small_files(void);
void make_names(void);
void look_up_names(void);
void remove_names(void);

#endif
