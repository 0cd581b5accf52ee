/* pkm_search_records and pkm_search_best_and_rival against brute force, on reads and barcodes. */
#include "support.h"

enum { READS = 1500, LONGEST_READ = 40, MOST_BARCODES = 96, LONGEST_BARCODE = 12 };

/* Reads that lie in one text, and barcodes of different lengths. */
typedef struct {
  uint32_t *symbols;
  pkm_seq text;
  pkm_record reads[READS];
  uint32_t barcodes[MOST_BARCODES][LONGEST_BARCODE];
  pkm_query queries[MOST_BARCODES];
  size_t count;
} sample;

/* A barcode is a near copy of its neighbour or of a read, so that there are matches and ties. */
static void draw(sample *s, uint32_t bits, size_t count, uint32_t widest_gap) {
  uint64_t end = 0;
  for (size_t r = 0; r < READS; r++) {
    s->reads[r].start = end + noise() % (widest_gap + 1);
    s->reads[r].end = end = s->reads[r].start + noise() % (LONGEST_READ + 1);
  }
  s->symbols = random_values(bits, (size_t)end);
  s->count = count;
  for (size_t q = 0; q < count; q++) {
    size_t m = LONGEST_BARCODE - noise() % 3;
    const uint32_t *model = q % 2 ? s->barcodes[q - 1] : s->symbols + noise() % (end - 99);
    memcpy(s->barcodes[q], model, sizeof s->barcodes[q]);
    s->barcodes[q][noise() % m] ^= 1;
    s->queries[q] = equal(packed(s->barcodes[q], m, bits, 0), bits == 1 ? 1 : 2);
  }
  /* Barcodes at the start of a read, at its end, and one symbol over either. */
  for (size_t r = 1; r < READS && s->reads[r].end + LONGEST_READ < end; r += 2) {
    size_t q = noise() % count, m = (size_t)s->queries[q].pattern.len;
    uint64_t at = r % 4 == 1 ? s->reads[r].start - noise() % 2 : s->reads[r].end - m + noise() % 2;
    if (at < end) memcpy(s->symbols + at, s->barcodes[q], m * sizeof(uint32_t));
  }
  s->text = packed(s->symbols, (size_t)end, bits, PKM_MSB_FIRST);
}

static void brute_force(const sample *s, pkm_record read, list *found) {
  found->len = 0;
  for (uint64_t at = read.start; at < read.end; at++)
    for (size_t q = 0; q < s->count; q++) {
      uint64_t m = s->queries[q].pattern.len;
      uint32_t wrong = 0;
      if (at + m > read.end) continue;
      for (size_t j = 0; j < m && wrong <= s->queries[q].k; j++)
        wrong += s->symbols[at + j] != s->barcodes[q][j];
      if (wrong <= s->queries[q].k) add(found, at - read.start, wrong)->pattern = (uint32_t)q;
    }
}

/* The first with the fewest mismatches, and then the same among those of other groups. */
static void rank(const list *all, const uint32_t *groups, list *both) {
  both->len = 0;
  for (int round = 0; round < 2; round++) {
    const pkm_match *best = NULL;
    for (const pkm_match *m = all->at; m < all->at + all->len; m++) {
      uint32_t taken = both->at[0].pattern;
      if (round == 1 && (groups ? groups[m->pattern] == groups[taken] : m->pattern == taken))
        continue;
      if (!best || m->mismatches < best->mismatches) best = m;
    }
    if (best) gather(both, best);
  }
}

/* Returns the number of matches in all reads, taken `step` at a time. */
static size_t collect(const pkm_searcher *searcher, const sample *s, size_t step,
                      pkm_record_match *matches, size_t room) {
  pkm_cursor cursor = {0, 0};
  pkm_status status;
  size_t total = 0, found;
  do {
    CHECK(total + step <= room);
    status = pkm_search_records(searcher, &s->text, s->reads, READS, &cursor, matches + total, step,
                                &found);
    CHECK(status != PKM_STOPPED || found == step);
    total += found;
  } while (status == PKM_STOPPED);
  OK(status);
  return total;
}

static void agrees(const sample *s, unsigned backend, size_t step) {
  enum { ROOM = 50 * READS };
  const pkm_searcher *searcher = searcher_for(s->queries, s->count, backend);
  if (!searcher) return;
  uint32_t *pairs = NEW(uint32_t, s->count);
  for (size_t q = 0; q < s->count; q++) pairs[q] = UINT32_MAX - (uint32_t)q / 2;
  pkm_record_match *matches = NEW(pkm_record_match, ROOM);
  size_t total = collect(searcher, s, step, matches, ROOM), next = 0, rivals = 0;

  list expected = none(), both = none(), found = none();
  for (size_t r = 0; r < READS; r++) {
    brute_force(s, s->reads[r], &expected);
    for (; next < total && matches[next].record == r; next++) gather(&found, &matches[next].match);
    SAME(&found, &expected, backend);

    pkm_seq read = part(s->text, s->reads[r].start, s->reads[r].end - s->reads[r].start);
    for (int grouped = 0; grouped < 2; grouped++) {
      rank(&expected, grouped ? pairs : NULL, &both);
      OK(pkm_search_best_and_rival(searcher, &read, grouped ? pairs : NULL, found.at, &found.len));
      SAME(&found, &both, backend);
      rivals += both.len == 2;
    }
  }
  CHECK(next == total && total > READS / 20 && (rivals > 0) == (s->count > 1));
}

int main(void) {
  static const struct {
    uint32_t bits, widest_gap;
    size_t barcodes, step;
  } CASES[] = {{2, 0, 1, 1},  {2, 0, MOST_BARCODES, 1000}, {2, 700, 2, 7}, {2, 30, 24, 1},
               {1, 3, 4, 64}, {8, 0, 6, 5000},             {12, 9, 3, 2}};
  static sample s;
  for (size_t i = 0; i < COUNT(CASES); i++) {
    CONTEXT("case %u", (unsigned)i);
    draw(&s, CASES[i].bits, CASES[i].barcodes, CASES[i].widest_gap);
    for (unsigned backend = 0; backend < BACKENDS; backend++) agrees(&s, backend, CASES[i].step);
    release(0);
  }
  return 0;
}
