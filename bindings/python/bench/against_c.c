/* The C side of against_c.py: what a C program would do to get every match of a primer. */

#include <stdlib.h>
#include <string.h>

#include "pkm.h"

static int count_match(void *count, const pkm_match *match) {
  (void)match;
  ++*(int64_t *)count;
  return 0;
}

/* The number of matches, or -1. `primer` has at most 256 letters, all of them A, C, G or T. */
int64_t search(const void *bases, uint64_t len, const char *primer, uint32_t k) {
  uint8_t packed[PKM_PACKED_SIZE(256, 2)];
  if (pkm_dna_pack(primer, strlen(primer), 0, packed, sizeof packed, NULL, 0, NULL)) return -1;

  const pkm_seq text = {.data = bases, .len = len, .bits = 2};
  const pkm_seq pattern = {.data = packed, .len = strlen(primer), .bits = 2};
  const pkm_query query = {.size = sizeof query, .pattern = pattern, .k = k};
  size_t size;
  if (pkm_searcher_size(&query, 1, NULL, &size)) return -1;

  void *memory = malloc(size);
  const pkm_searcher *searcher;
  int64_t count = 0;
  if (pkm_searcher_init(memory, size, &query, 1, NULL, &searcher) ||
      pkm_search_all(searcher, &text, count_match, &count))
    count = -1;
  free(memory);
  return count;
}
