/* Random texts and queries, kept unpacked beside their packed form, and what must match in them
 * by brute force. Part of conformance.c. */

enum { MAX_SET = 3, MAX_OFFSET = 9, TABLE_BYTES = 4 * MAX_PATTERN };

#define PACKED_BYTES(len) (4 * (MAX_OFFSET + (len)) + 1)
#define MASK_BYTES(len) ((MAX_OFFSET + (len)) / 8 + 2)

static struct {
  uint32_t symbols[MAX_TEXT];
  uint8_t unknown[MAX_TEXT];
  uint32_t len;
  uint8_t data[PACKED_BYTES(MAX_TEXT)], mask[MASK_BYTES(MAX_TEXT)];
} text;

static struct pattern {
  uint32_t symbols[MAX_PATTERN];
  uint8_t wild[MAX_PATTERN], strict[MAX_PATTERN];
  uint32_t table[TABLE_BYTES / 4]; /* deltas or classes */
  uint8_t data[PACKED_BYTES(MAX_PATTERN)], mask[MASK_BYTES(MAX_PATTERN)];
} patterns[MAX_SET];

static pkm_query queries[MAX_SET];
static uint32_t query_count, bits, sign, largest_symbol, random_state;

static uint32_t below(uint32_t limit) { return (next_random(&random_state) >> 4) % limit; }
static int one_in(uint32_t n) { return below(n) == 0; }
static uint32_t any_symbol(void) { return next_random(&random_state) & largest_symbol; }
static uint32_t any_order(void) { return one_in(2) ? PKM_MSB_FIRST : 0; }
static uint32_t class_bytes(void) { return ((1u << bits) + 7) / 8; }

static void put(uint8_t *bytes, uint32_t index, uint32_t width, uint32_t value, uint32_t order) {
  for (uint32_t i = 0, at = index * width; i < width; i++, at++) {
    uint32_t bit = value >> (order ? width - 1 - i : i) & 1, place = order ? 7 - at % 8 : at % 8;
    bytes[at / 8] = (uint8_t)((bytes[at / 8] & ~(1u << place)) | bit << place);
  }
}

/* Packs at a random alignment and offset, among whatever earlier cases left there. */
static pkm_seq pack(const uint32_t *symbols, const uint8_t *marks, uint32_t len, uint32_t order,
                    uint8_t *data, uint8_t *mask) {
  uint32_t offset = one_in(2) ? 0 : below(MAX_OFFSET + 1), marked = 0;
  data += below(2);
  for (uint32_t i = 0; i < len; i++) {
    put(data, offset + i, bits, symbols[i], order);
    put(mask, offset + i, 1, marks[i], order);
    marked |= marks[i];
  }
  return (pkm_seq){data, len, offset, bits, order | sign, marked ? mask : NULL};
}

static pkm_seq pack_text(uint32_t first, uint32_t len, uint32_t order) {
  return pack(text.symbols + first, text.unknown + first, len, order, text.data, text.mask);
}

/* Random or periodic, and now and then with unknown symbols. */
static void make_text(void) {
  static const uint8_t usual[] = {1, 1, 2, 2, 4, 8, 12, 16};
  bits = one_in(3) ? 1 + below(32) : usual[below(sizeof usual)];
  sign = one_in(3) ? PKM_SIGNED : 0;
  largest_symbol = UINT32_MAX >> (32 - bits);
  text.len = below(one_in(8) ? 40 : MAX_TEXT + 1);
  uint32_t period = one_in(4) ? 1 + below(5) : MAX_TEXT, masked = one_in(4);
  for (uint32_t i = 0; i < text.len; i++) {
    text.symbols[i] = i < period || one_in(20) ? any_symbol() : text.symbols[i - period];
    text.unknown[i] = masked && one_in(30);
  }
}

/* A window of the text, often the first or last, with about as many changes as are allowed. */
static void make_query(pkm_query *query, struct pattern *pattern, uint32_t order) {
  uint32_t model = !MODELS || one_in(3) ? PKM_MODEL_EQUAL : below(5);
  if (model == PKM_MODEL_CLASSES && bits > 8) model = PKM_MODEL_DELTA;
  uint32_t len = 1 + below(one_in(3) ? MAX_PATTERN : 36), extras = one_in(3);
  if (model == PKM_MODEL_CLASSES && len * class_bytes() > TABLE_BYTES) {
    len = TABLE_BYTES / class_bytes();
  }
  *query = (pkm_query){.size = sizeof *query, .model = model};
  query->k = one_in(40) ? UINT32_MAX : below(one_in(4) ? len + 1 : 5);
  uint32_t delta = model == PKM_MODEL_DELTA ? any_symbol() >> below(bits) >> 1 : 0;

  uint32_t last = text.len > len ? text.len - len : 0;
  uint32_t from = one_in(4) ? last * below(2) : below(last + 1);
  uint32_t masked = extras && one_in(2);
  for (uint32_t j = 0; j < len; j++) {
    uint32_t symbol = from + j < text.len ? text.symbols[from + j] : any_symbol();
    uint32_t drift = one_in(2) ? delta : below(delta + 1);
    symbol = (one_in(2) ? symbol + drift : symbol - drift) & largest_symbol;
    pattern->symbols[j] = below(len) < query->k ? any_symbol() : symbol;
    pattern->wild[j] = masked && one_in(6);
    pattern->strict[j] = one_in(8) ? (uint8_t)(1 + below(255)) : 0;
    pattern->table[j] = one_in(4) ? below(delta + 1) : delta;
  }
  query->pattern = pack(pattern->symbols, pattern->wild, len, order, pattern->data, pattern->mask);

  if (model == PKM_MODEL_CLASSES) {
    uint8_t *classes = (uint8_t *)pattern->table;
    for (uint32_t j = 0; j < len; j++) {
      uint32_t full = one_in(12), size = class_bytes();
      for (uint32_t s = 0; s < size * 8; s++) {
        put(classes + j * size, s, 1, full || s == pattern->symbols[j] || one_in(size * 8), 0);
      }
    }
    query->classes = classes;
  }
  if (model == PKM_MODEL_DELTA) {
    query->delta = delta;
    if (one_in(4)) query->deltas = pattern->table;
    if (one_in(4)) query->flags |= PKM_GAMMA_SKIPS_MISMATCHES;
    if (one_in(2)) query->flags |= PKM_USE_GAMMA;
    if (query->flags & PKM_USE_GAMMA) query->gamma = (uint64_t)(delta + 1) * below(2 * len) >> 1;
  }
  if (extras && one_in(2)) query->strict = pattern->strict;
  if (extras && one_in(2)) {
    query->flags |= PKM_USE_WILDCARD;
    query->wildcard = pattern->symbols[below(len)];
  }
  if (one_in(2)) query->on_unknown = below(3);
}

static int64_t value_of(uint32_t symbol) {
  return sign && symbol > largest_symbol / 2 ? (int64_t)symbol - largest_symbol - 1 : symbol;
}

static int in_class(const pkm_query *query, uint32_t j, uint32_t symbol) {
  return query->classes[j * class_bytes() + symbol / 8] >> symbol % 8 & 1;
}

static int is_wildcard(const pkm_query *query, uint32_t symbol) {
  return query->flags & PKM_USE_WILDCARD && symbol == query->wildcard;
}

static int is_wild(const pkm_query *query, const struct pattern *pattern, uint32_t j) {
  if (pattern->wild[j]) return 1;
  if (query->model != PKM_MODEL_CLASSES) return is_wildcard(query, pattern->symbols[j]);
  for (uint32_t symbol = 0; symbol <= largest_symbol; symbol++) {
    if (!in_class(query, j, symbol)) return 0;
  }
  return 1;
}

/* Whether query `index` matches at `at`, as the header defines it. */
static int matches(uint32_t index, uint32_t at, pkm_match *match) {
  const pkm_query *query = &queries[index];
  const struct pattern *pattern = &patterns[index];
  *match = (pkm_match){.position = at, .pattern = index};
  for (uint32_t j = 0; j < query->pattern.len; j++) {
    uint32_t symbol = text.symbols[at + j], mismatch = 0;
    if (text.unknown[at + j]) {
      if (query->on_unknown == PKM_UNKNOWN_REJECT) return 0;
      mismatch = query->on_unknown == PKM_UNKNOWN_MISMATCH && !is_wild(query, pattern, j);
    } else if (!is_wild(query, pattern, j) && !is_wildcard(query, symbol)) {
      int64_t t = value_of(symbol), p = value_of(pattern->symbols[j]), gap = t > p ? t - p : p - t;
      switch (query->model) {
      case PKM_MODEL_EQUAL: mismatch = t != p; break;
      case PKM_MODEL_CLASSES: mismatch = !in_class(query, j, symbol); break;
      case PKM_MODEL_LESS_THAN: mismatch = !(p <= t); break;
      case PKM_MODEL_GREATER_THAN: mismatch = !(p >= t); break;
      default:
        mismatch = gap > (query->deltas ? query->deltas[j] : query->delta);
        if (mismatch && query->flags & PKM_GAMMA_SKIPS_MISMATCHES) gap = 0;
        match->distance += (uint64_t)gap;
      }
    }
    match->mismatches += mismatch;
    if (match->mismatches > query->k || (mismatch && query->strict && query->strict[j])) return 0;
  }
  return !(query->flags & PKM_USE_GAMMA) || match->distance <= query->gamma;
}

/* Reports, in order, the matches whose last symbol is one of `first` to `end - 1`. */
static void brute_force(uint32_t first, uint32_t end, pkm_reporter report, void *user) {
  for (uint32_t at = first > MAX_PATTERN ? first - MAX_PATTERN : 0; at < end; at++) {
    for (uint32_t index = 0; index < query_count; index++) {
      uint32_t last = at + (uint32_t)queries[index].pattern.len - 1;
      pkm_match match;
      if (last >= first && last < end && matches(index, at, &match) && report(user, &match)) return;
    }
  }
}
