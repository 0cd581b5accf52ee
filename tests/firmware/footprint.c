/* The least that finds a sync word: in one call, or with -DSTREAM through a searcher and a stream.
 * With -DOWN_ROUTINES it also uses what the library must not bring a copy of. */
#include "pkm.h"

#define SEARCHER_SIZE PKM_SEARCHER_SIZE(1, 32, 1, PKM_MODEL_EQUAL)
#define STREAM_SIZE PKM_STREAM_SIZE(32, 1)

_Static_assert(SEARCHER_SIZE + STREAM_SIZE <= 256, "a 32-bit sync word must fit 256 bytes");

static const uint8_t received[] = {0x55, 0x1A, 0xCF, 0xFC, 0x1D};
static const pkm_seq text = {.data = received, .len = 40, .bits = 1, .flags = PKM_MSB_FIRST};
static const pkm_query query = {
    .size = sizeof query,
    .pattern = {.data = received + 1, .len = 32, .bits = 1, .flags = PKM_MSB_FIRST},
    .k = 3};

static int stop_at_marker(void *user, const pkm_match *match) {
  (void)user;
  return match->position == 8;
}

int main(void) {
#ifdef OWN_ROUTINES
  static volatile size_t size = 4;
  static volatile double number = 1.5;
  static char buffer[8];
  __builtin_memset(buffer, (int)(number * number), size);
  __builtin_memcpy(buffer + 4, buffer, size);
  if (buffer[7] != 2) return 1;
#endif
#ifdef STREAM
  static uint64_t searcher_memory[SEARCHER_SIZE / 8], stream_memory[STREAM_SIZE / 8];
  const pkm_searcher *searcher;
  pkm_stream *stream;
  return pkm_searcher_init(searcher_memory, SEARCHER_SIZE, &query, 1, NULL, &searcher) != PKM_OK ||
         pkm_stream_init(stream_memory, STREAM_SIZE, searcher, &stream) != PKM_OK ||
         pkm_stream_reset(stream) != PKM_OK ||
         pkm_search_stream(stream, &text, stop_at_marker, NULL) != PKM_STOPPED;
#else
  return pkm_search_mismatches(&text, &query.pattern, query.k, stop_at_marker, NULL) != PKM_STOPPED;
#endif
}
