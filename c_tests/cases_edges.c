/* Faults at the edges of buffers, words and counters. `examples` has one small case of each kind,
 * and each other test covers a kind at one width and bit order. */
#include "expect.h"

static pkm_seq bytes(const char *data, size_t len, uint32_t bits, uint32_t flags) {
  size_t size = PKM_PACKED_SIZE(len, bits);
  return view(memcpy(fenced(size), data, size), len, bits, flags);
}

static pkm_seq bit_string(const char *data, size_t len) {
  return bytes(data, len, 1, PKM_MSB_FIRST);
}

static pkm_query within(pkm_seq pattern, uint32_t delta) {
  pkm_query query = equal(pattern, 0);
  query.model = PKM_MODEL_DELTA;
  query.delta = delta;
  return query;
}

static list every(size_t count, size_t step, uint32_t mismatches) {
  list expected = none();
  for (size_t i = 0; i < count; i++) add(&expected, i * step, mismatches);
  return expected;
}

/* Streams `before`, resets, and expects these matches from the chunks. */
static void expect_stream(pkm_query query, pkm_seq before, const pkm_seq *chunks, size_t count,
                          list expected) {
  size_t keep = mapped;
  for (unsigned w = 0; w < BACKENDS; w++) {
    const pkm_searcher *searcher = searcher_for(&query, 1, w);
    if (!searcher) continue;
    pkm_stream *stream = stream_for(searcher);
    uint64_t ignored = 0;
    list found = none();
    OK(pkm_search_stream(stream, &before, tally, &ignored));
    OK(pkm_stream_reset(stream));
    for (size_t i = 0; i < count; i++) OK(pkm_search_stream(stream, &chunks[i], gather, &found));
    SAME(&found, &expected, w);
  }
  release(keep);
}

static void examples(void) {
  CONTEXT("last, partial byte");
  for (int i = 0; i < 2; i++) {
    pkm_seq text = bytes(i ? "\xF6\x7F" : "\xF6\x40", 5, 2, PKM_MSB_FIRST);
    EXPECT(equal(dna("CAC", PKM_DNA_UCSC), 0), text, one(2, 0));
    EXPECT(equal(dna("ACT", PKM_DNA_UCSC), 0), text, none());
    EXPECT(equal(dna("ACG", PKM_DNA_UCSC), 0), text, none());
  }
  CONTEXT("match at either end");
  EXPECT(equal(dna("GATTACA", 0), 0), dna("GATTACA", 0), one(0, 0));
  EXPECT(equal(dna("GATTACA", 0), 7), dna("GATTAC", 0), none());

  CONTEXT("overlaps");
  EXPECT(equal(dna("AAA", 0), 0), dna("AAAAAA", 0), matches("(0,0) (1,0) (2,0) (3,0)"));

  CONTEXT("an empty shift register");
  pkm_seq start = bit_string("\xD0", 8);
  EXPECT(equal(bit_string("\x0D", 8), 0), start, none());
  expect_stream(equal(bit_string("\x0D", 8), 0), start, &start, 1, none());

  CONTEXT("sync word over 64 bits");
  pkm_seq frame = bit_string("\xAA\x72\x38\xAF\x41\xCD\x16\x9E\x43\x40", 80);
  pkm_seq sync = bit_string("\xD3\x91\xC5\x7A\x0E\x68\xB4\xF2\x1B", 72);
  EXPECT(equal(sync, 2), frame, one(3, 2));
  EXPECT(equal(sync, 1), frame, none());

  CONTEXT("word split between buffers");
  pkm_seq chunks[] = {bit_string("\x02", 8), bit_string("\xDD", 8), bit_string("\x40", 8)};
  expect_stream(equal(bit_string("\x2D\xD4", 16), 1), start, chunks, 3, one(4, 0));

  CONTEXT("zero padding");
  EXPECT(equal(bytes("\0\0", 2, 8, 0), 1), bytes("AAAAAAAAAA", 10, 8, 0), none());

  CONTEXT("differences that wrap");
  EXPECT(within(bytes("\xFF", 1, 8, 0), 1), bytes("\0\xFF\1", 3, 8, 0), one(1, 0));
  EXPECT(within(bytes("\0", 1, 8, 0), 1), bytes("\0\xFF\1", 3, 8, 0), matches("(0,0) (2,0,1)"));

  CONTEXT("counters that wrap");
  pkm_seq a = packed(repeated('A', 300), 300, 8, 0), c = packed(repeated('C', 256), 256, 8, 0);
  EXPECT(equal(c, 0), a, none());
  EXPECT(equal(c, 256), a, every(45, 1, 256));
}

/* The symbols just outside a view would complete a match. */
static void partial_bytes(uint32_t bits, uint32_t order) {
  for (size_t len = 2; len < 10; len++) {
    uint32_t outside = len % 2 ? all_ones(bits) : 0, *values = repeated(outside, len + 8);
    for (size_t i = 0; i < len; i++) values[len % 8 + i] = outside ^ 1;
    pkm_seq all = packed(values, len + 8, bits, order), text = part(all, len % 8, len);
    pkm_seq last_and_next = part(all, len % 8 + len - 1, 2);
    EXPECT(equal(last_and_next, 0), text, none());
    if (len % 8) EXPECT(equal(part(all, len % 8 - 1, 2), 0), text, none());
  }
}

/* Text that ends at a guard page, with a number of windows beside each power of two. */
static void either_end_and_zero_padding(uint32_t bits, uint32_t order) {
  size_t m = 5, largest = bits <= 2 ? 32768 : bits & (bits - 1) ? 64 : 4096;
  uint32_t ones = all_ones(bits);
  pkm_query zeros = equal(packed(repeated(0, m), m, bits, order), 0);
  EXPECT(zeros, zeros.pattern, one(0, 0));
  zeros.k = UINT32_MAX;
  EXPECT(zeros, part(zeros.pattern, 0, m - 1), none());
  EXPECT(zeros, view(NULL, 0, bits, order), none());

  for (size_t power = 16; power <= largest; power *= 2) {
    for (size_t windows = power - 1; windows <= power + 1; windows++) {
      size_t keep = mapped, len = windows + m - 1;
      uint32_t *values = repeated(ones, len);
      zeros.k = (uint32_t)m - 1;
      if (windows % 2) EXPECT(zeros, packed(values, len, bits, order), none());

      for (size_t j = 0; j < m; j++) values[j] = values[len - 1 - j] = 0;
      zeros.k = 0;
      EXPECT(zeros, packed(values, len, bits, order), every(2, windows - 1, 0));
      release(keep);
    }
  }
}

static void overlaps(uint32_t bits, uint32_t order) {
  for (size_t period = 1; period <= 3; period++) {
    size_t len = 300, m = period * period * 4;
    uint32_t *values = repeated(0, len);
    for (size_t i = 0; i < len; i += period) values[i] = all_ones(bits);
    pkm_seq text = packed(values, len, bits, order);
    EXPECT(equal(part(text, 0, m), 0), text, every((len - m) / period + 1, period, 0));
  }
}

/* The text starts with the pattern's end. Neither fresh state nor old text may supply its start. */
static void an_empty_shift_register(uint32_t bits, uint32_t order) {
  static const size_t MISSING[] = {1, 8, 39};
  for (size_t i = 0; i < COUNT(MISSING); i++) {
    size_t m = 40, missing = MISSING[i];
    uint32_t *values = repeated(0, 3 * m);
    values[m - 1] = 1;
    pkm_seq all = packed(values, 3 * m, bits, order), text = part(all, missing, 2 * m);
    pkm_query query = equal(part(all, 0, m), 0);
    EXPECT(query, text, none());
    expect_stream(query, part(all, 0, missing), &text, 1, none());
  }
}

/* Two errors, in the first and last symbol of a pattern that fills words, or just does not. */
static void patterns_past_a_word(uint32_t bits, uint32_t order) {
  for (size_t words = 1; words <= 8; words *= 2) {
    for (size_t m = 64 * words / bits + 1, tries = 3; tries-- && m > 2; m--) {
      size_t at = noise() % 9, len = at + m + noise() % 9;
      uint32_t *values = random_values(bits, len);
      pkm_seq pattern = packed(values + at, m, bits, order);
      values[at] ^= 1;
      values[at + m - 1] ^= 1u << (bits - 1);
      EXPECT(equal(pattern, 2), packed(values, len, bits, order), one(at, 2));
      EXPECT(equal(pattern, 1), packed(values, len, bits, order), none());
    }
  }
}

/* Three chunks, of which the middle one may be empty or lie within the match. */
static void split_between_buffers(uint32_t bits, uint32_t order) {
  size_t at = 4, m = 24 / bits + 4, len = at + m + 4;
  uint32_t *values = random_values(bits, len);
  pkm_query query = equal(packed(values + at, m, bits, order), 1);
  values[at + 1] ^= 1;
  for (size_t first = 0; first + 3 <= len; first++) {
    size_t second = first + first % 4;
    pkm_seq chunks[] = {packed(values, first, bits, order),
                        packed(values + first, second - first, bits, order ^ PKM_MSB_FIRST),
                        packed(values + second, len - second, bits, order)};
    expect_stream(query, chunks[2], chunks, 3, one(at, 1));
  }
}

/* The least and the greatest value are neighbours only in arithmetic that wraps. */
static void differences_that_wrap(uint32_t bits, uint32_t order) {
  for (uint32_t sign = 0; sign <= PKM_SIGNED; sign += PKM_SIGNED) {
    uint32_t span = all_ones(bits), least = sign ? ~(span / 2) : 0;
    uint32_t values[] = {least, least + span};
    pkm_seq text = packed(values, 2, bits, order | sign);
    for (uint32_t end = 0; end < 2; end++) {
      pkm_query query = within(part(text, end, 1), span - 1);
      list both = every(2, 1, 0);
      EXPECT(query, text, one(end, 0));

      both.at[!end].distance = query.delta = span;
      EXPECT(query, text, both);
      query.flags = PKM_USE_GAMMA;
      query.gamma = span - 1;
      EXPECT(query, text, one(end, 0));

      query = equal(query.pattern, 0);
      query.model = end ? PKM_MODEL_LESS_THAN : PKM_MODEL_GREATER_THAN;
      EXPECT(query, text, one(end, 0));
      query.model = end ? PKM_MODEL_GREATER_THAN : PKM_MODEL_LESS_THAN;
      EXPECT(query, text, every(2, 1, 0));
    }
  }
}

/* Every position mismatches, by as much as it can. */
static void counters_that_wrap(uint32_t bits, uint32_t order) {
  size_t longest = (bits == 1 || bits == 32) && !order ? PKM_MAX_PATTERN_LEN : 256;
  for (uint32_t m = 4; m <= longest; m *= m < 256 ? 2 : 16) {
    pkm_seq text = packed(repeated(all_ones(bits), m + 1), m + 1, bits, order);
    pkm_seq pattern = packed(repeated(0, m), m, bits, order);
    EXPECT(equal(pattern, m % 3 == 1 ? 0 : m / 2), text, none());
    EXPECT(equal(pattern, m - 1), text, none());
    EXPECT(equal(pattern, m), text, every(2, 1, m));

    pkm_query query = within(pattern, UINT32_MAX);
    list both = every(2, 1, 0);
    query.flags = PKM_USE_GAMMA;
    query.gamma = both.at[0].distance = both.at[1].distance = (uint64_t)m * all_ones(bits);
    EXPECT(query, text, both);
    query.gamma--;
    EXPECT(query, text, none());
  }
}

int main(void) {
  void (*tests[])(uint32_t, uint32_t) = {
      partial_bytes,        either_end_and_zero_padding, overlaps,
      an_empty_shift_register, patterns_past_a_word,     split_between_buffers,
      differences_that_wrap, counters_that_wrap};
  examples();
  for (size_t t = 0; t < COUNT(tests); t++) {
    for (uint32_t bits = 1; bits <= 32; bits++) {
      /* Both orders where the width has kernels of its own; elsewhere they take turns. */
      int both = (bits & (bits - 1)) == 0;
      for (uint32_t order = 0; order <= PKM_MSB_FIRST; order++) {
        if (!both && order != (bits + t) % 2) continue;
        CONTEXT("%u bits, order %u", (unsigned)bits, (unsigned)order);
        tests[t](bits, order);
        release(0);
      }
    }
  }
  return 0;
}
