/* PKM_SEARCHER_SIZE and PKM_STREAM_SIZE are constants, and bound what is really needed. */
#include "support.h"

static const size_t LENS[] = {1, 2, 7, 8, 9, 16, 20, 23, 32, 33, 64, 65, 150, 257, 1025, 65536};
static const size_t COUNTS[] = {1, 2, 7, 8, 9, 33, 100, 1025, 20000};

static void static_buffers(void) {
  static uint64_t searcher_memory[PKM_SEARCHER_SIZE(1, 32, 1, PKM_MODEL_EQUAL) / 8];
  static uint64_t stream_memory[PKM_STREAM_SIZE(32, 1) / 8];
  pkm_query query = equal(view("\x1A\xCF\xFC\x1D", 32, 1, PKM_MSB_FIRST), 3);
  const pkm_searcher *searcher;
  pkm_stream *stream;
  uint64_t count = 0;
  OK(pkm_searcher_init(searcher_memory, sizeof searcher_memory, &query, 1, NULL, &searcher));
  OK(pkm_stream_init(stream_memory, sizeof stream_memory, searcher, &stream));
  OK(pkm_search_stream(stream, &query.pattern, tally, &count));
  CHECK(count == 1);
}

static void searcher_bound(pkm_query query, size_t count) {
  size_t len = (size_t)query.pattern.len, size;
  uint32_t bits = query.pattern.bits;
  size_t bound = PKM_SEARCHER_SIZE(count, len, bits, query.model);
  /* "At most len symbols": a longer limit must serve as well. */
  CHECK(bound % 8 == 0 && bound <= PKM_SEARCHER_SIZE(count, len + 1, bits, query.model));

  pkm_query *queries = (pkm_query *)malloc(count * sizeof query);
  CHECK(queries);
  for (size_t q = 0; q < count; q++) queries[q] = query;
  for (unsigned w = 0; w < (count == 1 ? WAYS : BACKENDS); w++) {
    pkm_options options = way(w);
    pkm_status status = pkm_searcher_size(queries, count, &options, &size);
    if (status == PKM_ERR_UNSUPPORTED && w > 0) continue;
    OK(status);
    if (size > bound)
      FAIL(__FILE__, __LINE__, "%zu queries with k = %u need %zu bytes, but the bound is %zu", count,
           (unsigned)query.k, size, bound);
  }
  free(queries);
}

static void stream_bound(pkm_seq pattern) {
  pkm_query set[] = {equal(part(pattern, 0, 1), 0), equal(pattern, 1)};
  size_t bound = PKM_STREAM_SIZE(pattern.len, pattern.bits), size;
  OK(pkm_stream_size(searcher_for(set, 2, 0), &size));
  CHECK(size <= bound && bound % 8 == 0 && bound <= PKM_STREAM_SIZE(pattern.len + 1, pattern.bits));
}

static void bounds(uint32_t bits, size_t len) {
  pkm_seq pattern = random_seq(len, bits);
  stream_bound(pattern);
  for (uint32_t model = PKM_MODEL_EQUAL; model <= PKM_MODEL_GREATER_THAN; model++) {
    if (model == PKM_MODEL_CLASSES && bits > 8) continue;
    for (int extras = 0; extras < 2; extras++) {
      pkm_query query = modelled(model, pattern, 0, extras);
      uint32_t ks[] = {0, 1, 2, 3, 4, (uint32_t)len / 16, (uint32_t)len / 5, (uint32_t)len};
      CONTEXT("%u bits, %zu symbols, model %u, extras %d", (unsigned)bits, len, (unsigned)model, extras);
      /* Each count that is quick to try, and a sample of the others. */
      for (size_t c = 0; c < COUNT(COUNTS); c++) {
        size_t work = COUNTS[c] * len;
        query.k = ks[noise() % COUNT(ks)];
        if (noise() % work < (bits == 2 ? 40000 : 300)) searcher_bound(query, COUNTS[c]);
      }
    }
  }
  release(0);
}

int main(void) {
  static_buffers();
  for (uint32_t bits = 1; bits <= 32; bits++)
    for (size_t l = 0; l < COUNT(LENS); l++) bounds(bits, LENS[l]);
  return 0;
}
