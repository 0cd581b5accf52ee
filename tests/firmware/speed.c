/* Counts the instructions of pkm and of the loops that one would write instead, and fails if pkm
 * misses its target. Setting up a searcher is not counted. */
#include "board.h"
#include "clock.h"
#include "pkm.h"

enum { BYTES = 6144, CHUNK_BYTES = 64 };
enum { SAMPLES = BYTES / 3 * 2, SHAPE_LEN = 16, QUIET_LEN = 32, DELTA = 60, GAMMA = 500 };

static const uint32_t SYNC = 0x1ACFFC1D;
static const uint64_t PRIMER = 0x9C63D2B4E1; /* 20 symbols of 2 bits */
/* A quiet passage, and then a shape. */
enum { ONSET_LEN = QUIET_LEN + SHAPE_LEN };
static const int32_t ONSET[ONSET_LEN] = {
    [QUIET_LEN] = 310, 1240, 1650, 820, -560, -1310, -1020, -130,
    640, 760, 290, -250, -430, -240, 50, 170};
static const int32_t *const SHAPE = ONSET + QUIET_LEN;

static uint8_t text[BYTES];
static uint32_t noise = 1, k;
static uint64_t searcher_memory[PKM_SEARCHER_SIZE(2, ONSET_LEN, 12, PKM_MODEL_DELTA) / 8];
static uint64_t stream_memory[PKM_STREAM_SIZE(32, 1) / 8];
static const pkm_searcher *searcher;
static pkm_stream *stream;
static pkm_seq seq;

/* Both sides report through this, and must agree. */
static struct tally {
  uint32_t count, sum;
} found;

static __attribute__((noinline)) void report(uint32_t position, uint32_t mismatches) {
  found.count++;
  found.sum += position * 31 + mismatches;
}

static int on_match(void *user, const pkm_match *match) {
  (void)user;
  report((uint32_t)match->position, match->mismatches);
  return 0;
}

/* Neither core has the instruction, and this takes fewer than libgcc's __builtin_popcount. */
static inline uint32_t popcount_pairs(uint32_t pairs) {
  uint32_t fours = (pairs & 0x33333333) + (pairs >> 2 & 0x33333333);
  return ((fours + (fours >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

static void sync_by_hand(void) {
  uint32_t window = 0;
  for (uint32_t i = 0; i < BYTES; i++) {
    uint32_t byte = text[i];
    for (int bit = 7; bit >= 0; bit--) {
      window = window << 1 | (byte >> bit & 1);
      uint32_t x = window ^ SYNC, errors = popcount_pairs(x - (x >> 1 & 0x55555555));
      if (errors <= 3 && i * 8 + 7 - bit >= 31) report(i * 8 + 7 - bit - 31, errors);
    }
  }
}

static void polarities_by_hand(void) {
  uint32_t window = 0;
  for (uint32_t i = 0; i < BYTES; i++) {
    uint32_t byte = text[i];
    for (int bit = 7; bit >= 0; bit--) {
      window = window << 1 | (byte >> bit & 1);
      uint32_t x = window ^ SYNC, errors = popcount_pairs(x - (x >> 1 & 0x55555555));
      if ((errors <= 3 || errors >= 29) && i * 8 + 7 - bit >= 31) {
        report(i * 8 + 7 - bit - 31, errors <= 3 ? errors : 32 - errors);
      }
    }
  }
}

static void primer_by_hand(void) {
  uint64_t window = 0;
  for (uint32_t i = 0; i < BYTES; i++) {
    uint32_t byte = text[i];
    for (int bit = 6; bit >= 0; bit -= 2) {
      window = window << 2 | (byte >> bit & 3);
      uint32_t low = (uint32_t)(window ^ PRIMER), high = (uint32_t)((window ^ PRIMER) >> 32);
      uint32_t pairs = ((low | low >> 1) & 0x55555555) + ((high | high >> 1) & 0x55);
      uint32_t errors = popcount_pairs(pairs);
      if (errors <= 3 && i * 4 + 3 - bit / 2 >= 19) report(i * 4 + 3 - bit / 2 - 19, errors);
    }
  }
}

/* Unpacks each sample once, then leaves each window as soon as it has too many outliers. */
static inline __attribute__((always_inline)) void samples_by_hand(const int32_t *shape, uint32_t m) {
  static int16_t samples[SAMPLES / 4 + ONSET_LEN];
  for (uint32_t first = 0; first < SAMPLES; first += SAMPLES / 4) {
    uint32_t len = first + SAMPLES / 4 < SAMPLES ? SAMPLES / 4 + m : SAMPLES / 4;
    const uint8_t *in = text + first / 2 * 3;
    for (uint32_t i = 0; i < len; i += 2, in += 3) {
      samples[i] = (int16_t)(in[0] << 4 | in[1] << 12) >> 4;
      samples[i + 1] = (int16_t)(in[1] | in[2] << 8) >> 4;
    }
    uint32_t windows = len > SAMPLES / 4 ? SAMPLES / 4 : len - m + 1;
    for (uint32_t i = 0; i < windows; i++) {
      uint32_t outliers = 0, distance = 0, j;
      for (j = 0; j < m; j++) {
        uint32_t gap = (uint32_t)__builtin_abs(samples[i + j] - shape[j]);
        if (gap > DELTA && ++outliers > k) break;
        distance += gap;
      }
      if (j == m && distance <= GAMMA) report(first + i, outliers);
    }
  }
}

static void shape_by_hand(void) { samples_by_hand(SHAPE, SHAPE_LEN); }

static void onset_by_hand(void) { samples_by_hand(ONSET, ONSET_LEN); }

static void check(pkm_status status) {
  if (status == PKM_OK) return;
  board_print(pkm_status_message(status));
  board_exit(1);
}

static void in_chunks(void) {
  pkm_seq chunk = seq;
  chunk.len = CHUNK_BYTES * 8;
  for (uint32_t i = 0; i < BYTES; i += CHUNK_BYTES) {
    chunk.data = text + i;
    check(pkm_search_stream(stream, &chunk, on_match, NULL));
  }
}

static void at_once(void) { check(pkm_search_all(searcher, &seq, on_match, NULL)); }

/* Random bytes, and about every 512th of them the pattern, with up to four bits wrong. */
static void make_bits(uint64_t pattern, uint32_t len, uint32_t bits) {
  for (uint32_t i = 0; i < BYTES; i++) text[i] = (uint8_t)(next_random(&noise) >> 24);
  for (uint32_t start = 0; start < BYTES * 8; start += 4096) {
    uint32_t at = start + next_random(&noise) % 1024 * bits;
    uint64_t sent = pattern;
    for (uint32_t n = next_random(&noise) % 5; n > 0; n--) sent ^= 1u << next_random(&noise) % 32;
    for (uint32_t left = len * bits; left-- > 0; at++) {
      uint8_t bit = 0x80 >> at % 8;
      text[at / 8] = sent >> left & 1 ? text[at / 8] | bit : text[at / 8] & (uint8_t)~bit;
    }
  }
  seq = (pkm_seq){.data = text, .len = BYTES * 8 / bits, .bits = bits, .flags = PKM_MSB_FIRST};
}

/* Looks for the pattern, and with two `polarities` for its inverse too. */
static void look_for_bits(uint64_t pattern, uint32_t len, uint32_t polarities) {
  uint8_t bytes[2][8];
  pkm_query queries[2];
  for (int q = 0; q < 2; q++, pattern = ~pattern) {
    for (int i = 0; i < 8; i++) bytes[q][i] = (uint8_t)(pattern << (64 - len * seq.bits) >> (56 - 8 * i));
    queries[q] = (pkm_query){.size = sizeof *queries, .pattern = seq, .k = 3};
    queries[q].pattern.data = bytes[q], queries[q].pattern.len = len;
  }
  check(pkm_searcher_init(searcher_memory, sizeof searcher_memory, queries, polarities, NULL, &searcher));
  check(pkm_stream_init(stream_memory, sizeof stream_memory, searcher, &stream));
}

/* A signal that wanders by up to `step` at a time, and every 512 samples the shape, with noise. */
static void make_samples(int32_t step) {
  int32_t level = 0, pair[2];
  noise = 1;
  for (uint32_t i = 0; i < SAMPLES; i++) {
    uint32_t into = i % 512 - 200;
    level += (int32_t)(next_random(&noise) % (uint32_t)(2 * step + 1)) - step - level / 16;
    pair[i % 2] = into < SHAPE_LEN ? SHAPE[into] + (int32_t)(noise % 81) - 40 : level;
    if (i % 2) check(pkm_pack((uint32_t *)pair, 2, 12, PKM_SIGNED, text + i / 2 * 3, 3, NULL));
  }
  seq = (pkm_seq){.data = text, .len = SAMPLES, .bits = 12, .flags = PKM_SIGNED};
}

static void look_for_samples(const int32_t *shape, uint32_t m, uint32_t outliers) {
  uint8_t bytes[PKM_PACKED_SIZE(ONSET_LEN, 12)];
  check(pkm_pack((const uint32_t *)shape, m, 12, PKM_SIGNED, bytes, sizeof bytes, NULL));
  k = outliers;
  pkm_query query = {.size = sizeof query, .model = PKM_MODEL_DELTA, .pattern = seq, .k = k};
  query.flags = PKM_USE_GAMMA, query.delta = DELTA, query.gamma = GAMMA;
  query.pattern.data = bytes, query.pattern.len = m;
  check(pkm_searcher_init(searcher_memory, sizeof searcher_memory, &query, 1, NULL, &searcher));
}

static void print_hundredths(uint64_t numerator, uint64_t denominator, const char *after) {
  uint32_t hundredths = (uint32_t)(100 * numerator / denominator);
  print_field("", hundredths / 100, hundredths % 100 < 10 ? ".0" : ".");
  print_field("", hundredths % 100, after);
}

static int missed;

/* Returns pkm's ticks. It must take at least `target` times fewer instructions. */
static uint64_t race(const char *name, void (*by_hand)(void), void (*by_pkm)(void), uint32_t target) {
  uint64_t unit = ticks(known_loop) * seq.len;
  found = (struct tally){0};
  uint64_t theirs = ticks(by_hand);
  struct tally wanted = found;
  found = (struct tally){0};
  uint64_t ours = ticks(by_pkm);

  board_print(name);
  print_hundredths(ours * KNOWN_INSTRUCTIONS, unit, " instructions a symbol, by hand ");
  print_hundredths(theirs * KNOWN_INSTRUCTIONS, unit, ": ");
  print_hundredths(theirs, ours, " times fewer");
  print_field(" (target ", target, "), ");
  print_field("", found.count, " matches\n");
  int agree = found.count == wanted.count && found.sum == wanted.sum && found.count > 0;
  if (!agree) board_print("the matches differ\n");
  missed |= !agree || theirs < ours * target;
  return ours;
}

int main(void) {
  make_bits(SYNC, 32, 1);
  look_for_bits(SYNC, 32, 1);
  uint64_t one = race("sync word:       ", sync_by_hand, in_chunks, 3);
  /* The receiver loses its lock half way. */
  for (uint32_t i = BYTES / 2; i < BYTES; i++) text[i] ^= 0xFF;
  look_for_bits(SYNC, 32, 2);
  uint64_t both = race("both polarities: ", polarities_by_hand, in_chunks, 2);
  board_print("both polarities: ");
  print_hundredths(both, one, " times one (target 1.30)\n");
  missed |= 100 * both > 130 * one;

  make_bits(PRIMER, 20, 2);
  look_for_bits(PRIMER, 20, 1);
  race("2-bit text:      ", primer_by_hand, at_once, 2);

  make_samples(100);
  look_for_samples(SHAPE, SHAPE_LEN, 0);
  race("samples, k = 0:  ", shape_by_hand, at_once, 2);
  look_for_samples(SHAPE, SHAPE_LEN, 2);
  race("samples, k = 2:  ", shape_by_hand, at_once, 2);

  make_samples(1);
  look_for_samples(SHAPE, SHAPE_LEN, 0);
  race("silence:         ", shape_by_hand, at_once, 1);
  look_for_samples(ONSET, ONSET_LEN, 0);
  race("silence, onset:  ", onset_by_hand, at_once, 1);
  return missed;
}
