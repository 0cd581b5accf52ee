#include "cases.h"

enum { MOST_QUERIES = 256, MOST_PLANTS = 6 };

static uint64_t state;
static uint8_t pool[1 << 20] __attribute__((aligned(8)));
static size_t pool_used;

void seed(uint64_t value) { state = value; }

/* SplitMix64. */
static uint64_t next(void) {
  uint64_t x = state += 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

uint32_t below(uint64_t bound) { return (uint32_t)(next() % bound); }

static bool one_in(uint32_t n) { return below(n) == 0; }

static uint32_t draw_size(range limits) {
  uint64_t from = limits.low;
  int doublings = __builtin_clz(limits.low) - __builtin_clz(limits.high);
  from <<= below(doublings ? doublings : 1);
  uint64_t to = 4 * from > limits.high ? limits.high : 2 * from;
  return (uint32_t)from + below(to - from + 1);
}

static void *take_zeroed(size_t size) {
  uint8_t *start = pool + pool_used;
  pool_used += (size + 7) / 8 * 8;
  if (pool_used > sizeof pool) fail("the queries outgrew their pool");
  return __builtin_memset(start, 0, size);
}

static uint32_t largest(const pkm_seq *seq) { return UINT32_MAX >> (32 - seq->bits); }

static uint32_t get(const pkm_seq *seq, uint64_t index) {
  pkm_seq one = *seq;
  uint32_t symbol;
  one.offset += index, one.len = 1;
  if (pkm_unpack(&one, &symbol, 1) != PKM_OK) fail("pkm_unpack refused a view");
  return symbol & largest(seq);
}

static void set(const pkm_seq *seq, uint64_t index, uint32_t symbol) {
  bool msb_first = seq->flags & PKM_MSB_FIRST;
  uint64_t at = (seq->offset + index) * seq->bits;
  for (uint32_t bit = 0; bit < seq->bits; bit++, at++) {
    uint8_t *byte = (uint8_t *)seq->data + at / 8, place = msb_first ? 0x80 >> at % 8 : 1 << at % 8;
    bool value = symbol >> (msb_first ? seq->bits - 1 - bit : bit) & 1;
    *byte = value ? *byte | place : *byte & ~place;
  }
}

/* Noise, or a short unit repeated with a few flaws, which makes filters give up. */
static void fill_text(uint8_t *data, size_t size, uint32_t bits) {
  size_t unit = one_in(4) ? bits * (1 + below(3)) : size, at = 0;
  for (; at + 8 <= size && at < unit; at += 8) __builtin_memcpy(data + at, &(uint64_t){next()}, 8);
  for (; at < size && at < unit; at++) data[at] = (uint8_t)next();
  if (unit >= size) return;
  for (at = unit; at < size; at++) data[at] = data[at - unit];
  for (size_t flaws = size >> (2 + below(6)); flaws--;) data[below(size)] ^= 1 << below(8);
}

/* Single marks and runs of them. */
static const uint8_t *fill_mask(uint8_t *mask, size_t size) {
  __builtin_memset(mask, 0, size);
  for (size_t marks = 1 + (size >> (2 + below(8))); marks--;)
    mask[below(size)] |= one_in(8) ? 0xff : 1 << below(8);
  return mask;
}

static pkm_seq draw_text(const family *limits) {
  static const uint32_t common[] = {1, 2, 2, 4, 8, 12, 16, 32};
  pkm_seq text = {.len = draw_size(limits->len)};
  text.bits = limits->dna ? 2 : one_in(2) ? common[below(8)] : 1 + below(32);
  text.flags = one_in(2) ? PKM_MSB_FIRST : 0;
  text.flags |= one_in(3) ? PKM_SIGNED : 0;
  text.offset = one_in(2) ? below(8) : 0;
  size_t symbols = text.offset + text.len, size = PKM_PACKED_SIZE(symbols, text.bits);
  uint8_t *data = guarded(TEXT_REGION, size, !one_in(4));
  fill_text(data, size, text.bits);
  text.data = data;
  size = PKM_PACKED_SIZE(symbols, 1);
  if (one_in(4)) text.unknown = fill_mask(guarded(MASK_REGION, size, !one_in(4)), size);
  return text;
}

/* A piece of the text, in either bit order. */
static pkm_seq draw_pattern(const pkm_seq *text, uint32_t m) {
  pkm_seq pattern = {.data = take_zeroed(PKM_PACKED_SIZE(m, text->bits)), .len = m};
  pattern.bits = text->bits;
  pattern.flags = text->flags ^ (one_in(4) ? PKM_MSB_FIRST : 0);
  uint64_t from = below(text->len);
  for (uint32_t j = 0; j < m; j++) set(&pattern, j, get(text, (from + j) % text->len));
  return pattern;
}

/* Copies of the pattern with about k symbols changed, some of them at the text's two ends. */
static void plant(const pkm_seq *text, const pkm_seq *pattern, uint32_t k, uint32_t copies) {
  if (pattern->len > text->len) return;
  uint64_t last = text->len - pattern->len;
  while (copies--) {
    uint64_t at = one_in(4) ? last * below(2) : below(last + 1);
    for (uint64_t j = 0; j < pattern->len; j++) set(text, at + j, get(pattern, j));
    for (uint32_t changes = one_in(2) ? k + below(3) : below(k + 1); changes--;) {
      uint64_t j = below(pattern->len);
      set(text, at + j, one_in(2) ? get(pattern, j) + 1 + below(3) : (uint32_t)next());
    }
  }
}

static void add_classes(pkm_query *query) {
  pkm_seq *pattern = &query->pattern;
  size_t size = ((1u << pattern->bits) + 7) / 8;
  uint8_t *classes = take_zeroed(pattern->len * size), *class = classes;
  for (uint64_t j = 0; j < pattern->len; j++, class += size) {
    uint32_t symbol = get(pattern, j);
    do {
      class[symbol / 8] |= 1 << symbol % 8;
      symbol = below(1u << pattern->bits);
    } while (one_in(5));
  }
  query->classes = classes;
  pattern->data = NULL;
}

static void add_deltas(pkm_query *query) {
  uint64_t m = query->pattern.len;
  uint32_t scale = largest(&query->pattern) >> below(query->pattern.bits);
  if (one_in(4)) {
    uint32_t *deltas = take_zeroed(m * sizeof *deltas);
    for (uint64_t j = 0; j < m; j++) deltas[j] = below(scale / 4 + 2);
    query->deltas = deltas;
  } else {
    query->delta = below(scale / 4 + 2);
  }
  if (one_in(2)) {
    query->flags |= PKM_USE_GAMMA;
    query->gamma = next() % (m * scale / 8 + (query->k + 1ull) * largest(&query->pattern) / 2 + 1);
  }
  if (one_in(3)) query->flags |= PKM_GAMMA_SKIPS_MISMATCHES;
}

static uint32_t draw_model(const family *limits, uint32_t bits) {
  if (one_in(2)) return PKM_MODEL_EQUAL;
  if (limits->dna || (bits <= 8 && one_in(3))) return PKM_MODEL_CLASSES;
  return !one_in(3) ? PKM_MODEL_DELTA : one_in(2) ? PKM_MODEL_LESS_THAN : PKM_MODEL_GREATER_THAN;
}

static pkm_query draw_query(const family *limits, const pkm_seq *text, uint32_t copies) {
  uint32_t m = draw_size(limits->m);
  pkm_query query = {.size = sizeof query, .model = draw_model(limits, text->bits)};
  query.pattern = draw_pattern(text, m);
  range k_plus_one = {1, (one_in(8) ? m : m / 4) + 2};
  query.k = limits->dna ? below(m / 8 + 2) : draw_size(k_plus_one) - 1;
  query.on_unknown = below(3);
  plant(text, &query.pattern, query.k, copies);

  if (one_in(8) && !limits->dna) {
    query.flags |= PKM_USE_WILDCARD;
    query.wildcard = get(text, below(text->len));
  }
  if (one_in(8)) query.pattern.unknown = fill_mask(take_zeroed((m + 7) / 8), (m + 7) / 8);
  if (one_in(5)) {
    uint8_t *strict = take_zeroed(m);
    for (uint32_t count = 1 + below(4); count--;)
      strict[one_in(2) ? below(m) : m - 1 - count % m] = 1;
    query.strict = strict;
  }
  if (query.model == PKM_MODEL_CLASSES) add_classes(&query);
  if (query.model == PKM_MODEL_DELTA) add_deltas(&query);
  return query;
}

search_case draw_case(const family *limits) {
  static pkm_query queries[MOST_QUERIES];
  pool_used = 0;
  search_case drawn = {.text = draw_text(limits), .queries = queries};
  drawn.count = draw_size(limits->queries);
  if (drawn.count > MOST_QUERIES) fail("too many queries");
  if (limits->paper) drawn.algorithm = PKM_ALGORITHM_POPCOUNT + below(5);
  uint32_t copies = drawn.count > 1 || limits->m.low > 128 ? 2 : MOST_PLANTS;
  for (size_t i = 0; i < drawn.count; i++)
    queries[i] = draw_query(limits, &drawn.text, below(copies + 1));
  return drawn;
}
