/* Positions past 2^32, and the most queries. The huge texts are pages of zeros that cost no memory. */
#include "expect.h"

#define FAR ((uint64_t)1 << 32)

enum { M = 64, SET = 24, NEAR = 3000 };

/* One match before position 2^32, one across it, and one at the very end of the text. */
static const uint64_t SITES[] = {FAR - 2000, FAR - M / 2, FAR + NEAR - M};

typedef struct {
  pkm_seq text;
  pkm_query queries[SET];
  list expected;
} scene;

static scene far_sites(uint32_t bits) {
  scene s;
  uint8_t *data = NEW(uint8_t, (size_t)((FAR + NEAR) * bits / 8));
  s.text = view(data, FAR + NEAR, bits, 0);
  s.expected = none();
  for (size_t q = 0; q < SET; q++) s.queries[q] = equal(random_seq(M, bits), 1);
  for (size_t i = 0; i < COUNT(SITES); i++) {
    memcpy(data + SITES[i] * bits / 8, s.queries[0].pattern.data, M * bits / 8);
    data[SITES[i] * bits / 8] ^= 1;
    add(&s.expected, SITES[i], 1);
  }
  return s;
}

static void cursors_and_offsets(uint32_t bits) {
  scene s = far_sites(bits);
  CONTEXT("%u bits", (unsigned)bits);
  for (unsigned w = 0; w < WAYS; w++) {
    for (size_t count = 1; count <= SET; count += SET - 1) {
      const pkm_searcher *searcher = searcher_for(s.queries, count, w);
      if (!searcher) continue;
      pkm_cursor cursor = {FAR - NEAR, 0};
      list found = none();
      for (size_t i = 0, n; i < COUNT(SITES); i++, found.len += n)
        GIVES(i + 1 < COUNT(SITES) ? PKM_STOPPED : PKM_OK,
              pkm_search_collect(searcher, &s.text, &cursor, found.at + i, 1, &n));
      SAME(&found, &s.expected, w);
    }
  }
  EXPECT(s.queries[0], part(s.text, FAR + 1, NEAR - 1), one(NEAR - M - 1, 1));
}

static void from_the_start(void) {
  scene s = far_sites(1);
  list found = none();
  CONTEXT("2^32 bits in one call");
  OK(pkm_search_mismatches(&s.text, &s.queries[0].pattern, 1, gather, &found));
  SAME(&found, &s.expected, 0);

  CONTEXT("2^32 bits in a stream");
  unsigned w = BACKENDS - 1;
  while (!searcher_for(s.queries, 1, w)) w--;
  pkm_stream *stream = stream_for(searcher_for(s.queries, 1, w));
  pkm_seq zeros = part(s.text, 0, 1 << 20);
  for (uint64_t fed = zeros.len; fed < FAR; fed += zeros.len)
    OK(pkm_search_stream(stream, &zeros, gather, &found));
  stream_in_steps(stream, part(s.text, FAR - zeros.len, zeros.len + NEAR), 1024, &found);
  SAME(&found, &s.expected, w);
}

/* Query q is the number q, as one symbol. */
static void the_most_queries(void) {
  uint32_t *numbers = NEW(uint32_t, PKM_MAX_QUERIES), sought[] = {PKM_MAX_QUERIES - 1, 0, 65536};
  pkm_query *queries = NEW(pkm_query, PKM_MAX_QUERIES);
  for (uint32_t q = 0; q < PKM_MAX_QUERIES; q++) numbers[q] = q;
  pkm_seq all = packed(numbers, PKM_MAX_QUERIES, 20, 0), text = packed(sought, 3, 20, 0);
  for (uint32_t q = 0; q < PKM_MAX_QUERIES; q++) queries[q] = equal(part(all, q, 1), 0);

  list found = none(), expected = none();
  for (size_t i = 0; i < COUNT(sought); i++) add(&expected, i, 0)->pattern = sought[i];
  CONTEXT("the most queries");
  OK(pkm_search_all(searcher_for(queries, PKM_MAX_QUERIES, 0), &text, gather, &found));
  SAME(&found, &expected, 0);
}

int main(void) {
  static const uint32_t WIDTHS[] = {1, 2, 3, 8};
  if (sizeof(size_t) < 8) return puts("skipped: these need a 64-bit address space"), 0;
  for (size_t i = 0; i < COUNT(WIDTHS); i++) cursors_and_offsets(WIDTHS[i]), release(0);
  from_the_start();
  the_most_queries();
  return 0;
}
