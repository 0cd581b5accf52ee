/* Faults that DNA search tools have had. Each test starts with one small case, then covers its kind. */
#include "expect.h"

static const uint32_t LAYOUTS[] = {0, PKM_MSB_FIRST, PKM_DNA_UCSC, PKM_DNA_UCSC | PKM_MSB_FIRST};

static const struct {
  char letter, complement;
  const char *bases;
} CODES[] = {
    {'A', 'T', "A"},   {'C', 'G', "C"},   {'G', 'C', "G"},   {'T', 'A', "T"},
    {'U', 'A', "T"},   {'R', 'Y', "AG"},  {'Y', 'R', "CT"},  {'S', 'S', "CG"},
    {'W', 'W', "AT"},  {'K', 'M', "GT"},  {'M', 'K', "AC"},  {'B', 'V', "CGT"},
    {'D', 'H', "AGT"}, {'H', 'D', "ACT"}, {'V', 'B', "ACG"}, {'N', 'N', "ACGT"},
};

static char *run_of(char letter, size_t len) {
  return (char *)memset(NEW(char, len + 1), letter, len);
}

static void degenerate_bases_with_mismatches(uint32_t layout) {
  EXPECT(iupac("GAYT", layout, 0), dna("GACTTGATTCGAGT", layout), matches("(0,0) (5,0)"));
  EXPECT(iupac("GAYT", layout, 1), dna("GACTTGATTCGAGT", layout), matches("(0,0) (5,0) (10,1)"));

  /* Each code against each base, beside one certain mismatch. */
  for (size_t c = 0; c < COUNT(CODES); c++) {
    for (const char *base = "ACGT"; *base; base++) {
      char pattern[] = {'G', CODES[c].letter, 'T', 0}, text[] = {'G', *base, 'A', 0};
      uint32_t mismatches = strchr(CODES[c].bases, *base) ? 1 : 2;
      CONTEXT("%s in %s", pattern, text);
      EXPECT(iupac(pattern, layout, mismatches), dna(text, layout), one(0, mismatches));
      EXPECT(iupac(pattern, layout, mismatches - 1), dna(text, layout), none());
    }
  }
}

static void n_packed_as_a_real_base(uint32_t layout) {
  for (size_t c = 0; c < COUNT(CODES); c++) {
    if (strlen(CODES[c].bases) == 1) continue;
    char text[] = "CCNNNNCC";
    memset(text + 2, CODES[c].letter, 4);
    for (const char *base = "AGT"; *base; base++) {
      pkm_query query = equal(dna(run_of(*base, 4), layout), 1);
      CONTEXT("%c in %s", *base, text);
      EXPECT(query, dna(text, layout), none());
      query.on_unknown = PKM_UNKNOWN_MATCH;
      EXPECT(query, dna(text, layout), matches("(1,1) (2,0) (3,1)"));
    }
  }

  /* A gap of any length in the very base that is sought, under each rule, with any stored value. */
  static const size_t GAPS[] = {1, 2, 7, 63, 64, 65, 257};
  for (size_t g = 0; g < COUNT(GAPS); g++) {
    size_t gap = GAPS[g], m = 5, len = 9 + gap + 9;
    char *letters = run_of('G', len);
    pkm_seq text = dna((char *)memset(letters + 9, 'N', gap) - 9, layout);
    text.data = dna(run_of("ACGT"[g % 4], len), layout).data;
    for (uint32_t rule = PKM_UNKNOWN_MISMATCH; rule <= PKM_UNKNOWN_REJECT; rule++) {
      pkm_query query = equal(dna(run_of("ACGT"[g % 4], m), layout), 2);
      list expected = none();
      for (size_t start = 0; start + m <= len; start++) {
        uint32_t unknown = 0;
        for (size_t j = 0; j < m; j++) unknown += letters[start + j] == 'N';
        if (rule == PKM_UNKNOWN_MATCH) unknown = 0;
        if (unknown <= (rule == PKM_UNKNOWN_REJECT ? 0 : query.k)) add(&expected, start, unknown);
      }
      query.on_unknown = rule;
      CONTEXT("gap of %zu, rule %u", gap, (unsigned)rule);
      EXPECT(query, text, expected);
    }
  }
  EXPECT(iupac("ANT", layout, 0), dna("ANT", layout), one(0, 0));
  EXPECT(iupac("ABT", layout, 0), dna("ANT", layout), none());
}

static void lower_case_and_the_minus_strand(uint32_t layout) {
  uint32_t minus = layout | PKM_DNA_REVERSE_COMPLEMENT;
  pkm_query strands[] = {iupac("GTAACC", layout, 0), iupac("GTAACC", minus, 0)};
  EXPECT_SET(strands, dna("ttggttacgg", layout), matches("(2,0,0,1)"));
  EXPECT_SET(strands, dna("uuGguUAcgg", layout), matches("(2,0,0,1)"));

  pkm_query palindrome[] = {iupac("gaattc", layout, 0), iupac("gaattc", minus, 0)};
  EXPECT_SET(palindrome, dna("CGAATTCG", layout), matches("(1,0,0,0) (1,0,0,1)"));

  for (size_t c = 0; c < COUNT(CODES); c++) {
    char given[] = {(char)(CODES[c].letter + 'a' - 'A'), 'a', 'C', 0};
    char turned[] = {'G', 'T', CODES[c].complement, 0};
    CONTEXT("%s turned round", given);
    CHECK(!memcmp(iupac(given, minus, 0).classes, iupac(turned, layout, 0).classes, 3));
  }
}

static void an_exact_pam_or_3_prime_end(uint32_t layout) {
  static const uint8_t PAM[] = {0, 0, 0, 0, 0, 0, 1, 1};
  pkm_query guide = iupac("GACTTNGG", layout, 1);
  EXPECT(guide, dna("GACCTAGGTTGACTTACG", layout), matches("(0,1) (10,1)"));
  guide.strict = PAM;
  EXPECT(guide, dna("GACCTAGGTTGACTTACG", layout), matches("(0,1)"));

  /* A mismatch or an N, at a strict position or beside it; no k excuses the first. */
  static const size_t PLACES[] = {0, 1, 31, 32, 63, 64, 69};
  for (size_t p = 0; p < COUNT(PLACES); p++) {
    size_t m = 70, strict_at = PLACES[p];
    uint8_t *strict = NEW(uint8_t, m);
    strict[strict_at] = 0x80;
    for (size_t at = strict_at ? strict_at - 1 : 0; at <= strict_at + 1 && at < m; at++) {
      pkm_query primer = equal(dna(run_of('C', m), layout), p % 2 ? 1 : UINT32_MAX);
      char *text = run_of('C', m);
      primer.strict = strict;
      for (const char *wrong = "TN"; *wrong; wrong++) {
        text[at] = *wrong;
        CONTEXT("strict at %zu, %c at %zu", strict_at, *wrong, at);
        EXPECT(primer, dna(text, layout), at == strict_at ? none() : one(0, 1));
      }
    }
  }
}

static void no_match_across_records(uint32_t layout) {
  /* CCCGAT and TACCCC lie end to end in one buffer; so do all other pairs that split the site. */
  pkm_seq both = dna("CCCGATTACCCC", layout);
  pkm_query query = equal(dna("GATTAC", layout), 0);
  EXPECT(query, both, one(3, 0));
  for (uint64_t cut = 4; cut < 9; cut++) {
    pkm_seq first = part(both, 0, cut), second = part(both, cut, both.len - cut);
    CONTEXT("cut at %u", (unsigned)cut);
    EXPECT(query, first, none());
    EXPECT(query, second, none());

    pkm_stream *stream = stream_for(searcher_for(&query, 1, 0));
    uint64_t found = 0;
    OK(pkm_search_stream(stream, &first, tally, &found));
    OK(pkm_stream_reset(stream));
    OK(pkm_search_stream(stream, &second, tally, &found));
    CHECK(found == 0);
  }
  /* One unknown symbol between records keeps them apart, whatever k is. */
  query.k = 6;
  query.on_unknown = PKM_UNKNOWN_REJECT;
  EXPECT(query, dna("CCCGATNTACCCC", layout), matches("(0,5) (7,4)"));
}

int main(void) {
  void (*tests[])(uint32_t) = {degenerate_bases_with_mismatches, n_packed_as_a_real_base,
                               lower_case_and_the_minus_strand, an_exact_pam_or_3_prime_end,
                               no_match_across_records};
  for (size_t t = 0; t < COUNT(tests); t++) {
    for (size_t l = 0; l < COUNT(LAYOUTS); l++) {
      CONTEXT("flags %u", (unsigned)LAYOUTS[l]);
      tests[t](LAYOUTS[l]);
      release(0);
    }
  }
  return 0;
}
