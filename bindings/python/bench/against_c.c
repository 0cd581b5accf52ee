/* The C side of against_c.py: what a C program would do to get every match of some primers. */

#include <stdlib.h>
#include <string.h>

#include "pkm.h"

static int count_match(void *count, const pkm_match *match) {
  (void)match;
  ++*(int64_t *)count;
  return 0;
}

enum { LONGEST_PRIMER = 256, MOST_PRIMERS = 96 };

/* A searcher to free, or NULL. The primers have only the letters A, C, G and T. */
void *compile(const char *const *primers, size_t count, uint32_t k) {
  static uint8_t packed[MOST_PRIMERS][PKM_PACKED_SIZE(LONGEST_PRIMER, 2)];
  static pkm_query queries[MOST_PRIMERS];
  if (count > MOST_PRIMERS) return NULL;
  for (size_t i = 0; i < count; i++) {
    const pkm_seq pattern = {.data = packed[i], .len = strlen(primers[i]), .bits = 2};
    if (pkm_dna_pack(primers[i], pattern.len, 0, packed[i], sizeof packed[i], NULL, 0, NULL))
      return NULL;
    queries[i] = (pkm_query){.size = sizeof(pkm_query), .pattern = pattern, .k = k};
  }
  size_t size;
  if (pkm_searcher_size(queries, count, NULL, &size)) return NULL;
  void *memory = malloc(size);
  const pkm_searcher *searcher;
  if (pkm_searcher_init(memory, size, queries, count, NULL, &searcher) == PKM_OK) return memory;
  free(memory);
  return NULL;
}

void release(void *searcher) { free(searcher); }

/* Each of the rest returns the number of matches, or -1. */

int64_t search(const void *bases, uint64_t len, const char *primer, uint32_t k) {
  const pkm_seq text = {.data = bases, .len = len, .bits = 2};
  void *searcher = compile(&primer, 1, k);
  int64_t count = 0;
  if (pkm_search_all(searcher, &text, count_match, &count)) count = -1;
  free(searcher);
  return count;
}

enum { LONGEST_READ = 256, BATCH = 1024, ROOM = BATCH * LONGEST_READ };

static char letters[ROOM];
static uint8_t bases[PKM_PACKED_SIZE(ROOM, 2)], unknown[PKM_PACKED_SIZE(ROOM, 1)];

/* Packs into the buffers above. The view has a mask only if it needs one. */
static pkm_status pack(const char *from, size_t len, pkm_seq *text) {
  *text = (pkm_seq){.data = bases, .len = len, .bits = 2};
  const pkm_status status = pkm_dna_pack(from, len, 0, bases, sizeof bases, NULL, 0, NULL);
  if (status != PKM_ERR_AMBIGUOUS) return status;
  text->unknown = unknown;
  return pkm_dna_pack(from, len, 0, bases, sizeof bases, unknown, sizeof unknown, NULL);
}

int64_t search_each_read(const pkm_searcher *searcher, const char *const *reads,
                         const size_t *lens, size_t count) {
  int64_t total = 0;
  for (size_t i = 0; i < count; i++) {
    pkm_seq text;
    if (pack(reads[i], lens[i], &text) || pkm_search_all(searcher, &text, count_match, &total))
      return -1;
  }
  return total;
}

int64_t search_records(const pkm_searcher *searcher, const char *const *reads, const size_t *lens,
                       size_t count) {
  static pkm_record records[BATCH];
  static pkm_record_match matches[BATCH];
  int64_t total = 0;
  for (size_t next = 0; next < count;) {
    size_t taken = 0, end = 0, found;
    for (; taken < BATCH && next < count; taken++, end += lens[next++]) {
      if (lens[next] > LONGEST_READ) return -1;
      memcpy(letters + end, reads[next], lens[next]);
      records[taken] = (pkm_record){end, end + lens[next]};
    }
    pkm_seq text;
    pkm_cursor cursor = {0, 0};
    pkm_status status = pack(letters, end, &text);
    if (status) return -1;
    do {
      status = pkm_search_records(searcher, &text, records, taken, &cursor, matches, BATCH, &found);
      total += (int64_t)found;
    } while (status == PKM_STOPPED);
    if (status) return -1;
  }
  return total;
}
