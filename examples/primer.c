/* Finds a primer on both strands of each record of a FASTA file, and marks the mismatches.
 *
 *     primer [file [pattern [k]]]
 */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <pkm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *primer;
  size_t m;
  const uint8_t *classes; /* of the plus strand */
  const char *bases;      /* the record that is being searched */
  uint64_t in_record, in_file;
} search;

static void die(const char *what, const char *why) {
  fprintf(stderr, "%s: %s\n", what, why);
  exit(EXIT_FAILURE);
}

static void check(const char *what, pkm_status status) {
  if (status < 0) die(what, pkm_status_message(status));
}

static void *resize(void *memory, size_t size) {
  memory = realloc(memory, size + 1);
  if (!memory) die("primer", "out of memory");
  return memory;
}

/* Prints a match as it reads on its own strand, with mismatches in lower case and a ^ under each. */
static int print_match(void *user, const pkm_match *match) {
  static const char CODES[] = "ACGTURYKMBVDHSWN", COMPLEMENTS[] = "TGCAAYRMKVBHDSWN";
  search *s = user;
  int minus = match->pattern == 1;
  char *marks = resize(NULL, s->m);
  size_t marked = 0;

  if (s->in_record++ == 0) printf("  position  strand  mismatches  %s\n", s->primer);
  printf("%10" PRIu64 "  %6c  %10" PRIu32 "  ", match->position, "+-"[minus], match->mismatches);
  for (size_t j = 0; j < s->m; j++) {
    char base = s->bases[match->position + (minus ? s->m - 1 - j : j)];
    if (minus) base = COMPLEMENTS[strchr(CODES, base) - CODES];
    /* A, C, G and T are the symbols 0 to 3. Any other base is unknown, and matches only N. */
    size_t symbol = (size_t)(strchr(CODES, base == 'U' ? 'T' : base) - CODES);
    int agrees = symbol < 4 ? s->classes[j] >> symbol & 1 : s->classes[j] == 15;
    putchar(agrees ? base : tolower(base));
    marks[j] = agrees ? ' ' : '^';
    if (!agrees) marked = j + 1;
  }
  putchar('\n');
  if (marked) printf("%32s%.*s\n", "", (int)marked, marks);
  free(marks);
  return 0;
}

/* Packs one record to 2 bits a base, with a mask for its Ns, and searches it. */
static void search_record(const pkm_searcher *searcher, search *s, const char *name, size_t len) {
  size_t size = PKM_PACKED_SIZE(len, 2), mask_size = PKM_PACKED_SIZE(len, 1), refused;
  void *data = resize(NULL, size), *mask = resize(NULL, mask_size);
  pkm_status status = pkm_dna_pack(s->bases, len, 0, data, size, mask, mask_size, &refused);
  if (status < 0) fprintf(stderr, "base %zu of ", refused + 1);
  check(name, status);

  printf("%s: %zu bases in %zu bytes\n", name, len, size);
  pkm_seq text = {.data = data, .len = len, .bits = 2, .unknown = mask};
  s->in_record = 0;
  check(name, pkm_search_all(searcher, &text, print_match, s));
  s->in_file += s->in_record;
  free(data);
  free(mask);
}

static void search_file(const pkm_searcher *searcher, search *s, const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) die(path, strerror(errno));
  char *all = NULL;
  size_t size = 0;
  for (size_t room = 1 << 16; !feof(file); room *= 2) {
    all = resize(all, room);
    size += fread(all + size, 1, room - size, file);
    if (ferror(file)) die(path, strerror(errno));
  }
  fclose(file);
  all[size] = 0;
  if (strlen(all) < size) die(path, "not a plain text file");

  char *at = all + (strncmp(all, "\xEF\xBB\xBF", 3) ? 0 : 3), *bases = resize(NULL, size);
  at += strspn(at, " \t\r\n");
  if (!*at) die(path, "no sequence");
  for (s->bases = bases; *at;) {
    const char *name = path;
    size_t len = 0;
    if (*at == '>') {
      name = ++at;
      at += strcspn(at, "\r\n");
      if (*at) *at++ = 0;
    }
    for (; *at && *at != '>'; at++)
      if (!isspace((unsigned char)*at)) bases[len++] = (char)toupper((unsigned char)*at);
    search_record(searcher, s, name, len);
  }
  free(bases);
  free(all);
}

int main(int argc, char **argv) {
  const char *path = argc > 1 ? argv[1] : "examples/data/lambda.fa";
  char *primer = argc > 2 ? argv[2] : (char[]){"ATACCACTGGCGGTGATACT"}, *end;
  const char *given_k = argc > 3 ? argv[3] : "5";
  unsigned long long k = strtoull(given_k, &end, 10);
  if (argc > 4 || path[0] == '-') die("usage", "primer [file [pattern [k]]]");
  if (!isdigit((unsigned char)*given_k) || *end || k > UINT32_MAX)
    die(given_k, "k must be a whole number from 0 to 4294967295");

  /* One query for each strand. */
  size_t m = strlen(primer), size, refused;
  uint8_t *classes = resize(NULL, 2 * m);
  pkm_query queries[2];
  for (size_t j = 0; j < m; j++) primer[j] = (char)toupper((unsigned char)primer[j]);
  for (size_t minus = 0; minus < 2; minus++) {
    uint32_t flags = minus ? PKM_DNA_REVERSE_COMPLEMENT : 0;
    pkm_status status = pkm_dna_classes(primer, m, flags, classes + minus * m, m, &refused);
    if (status < 0) fprintf(stderr, "letter %zu of ", refused + 1);
    check("the pattern", status);
    queries[minus] = (pkm_query){.size = sizeof(pkm_query),
                                 .model = PKM_MODEL_CLASSES,
                                 .pattern = {.len = m, .bits = 2},
                                 .classes = classes + minus * m,
                                 .k = (uint32_t)k};
  }

  const pkm_searcher *searcher;
  check("the pattern", pkm_searcher_size(queries, 2, NULL, &size));
  void *memory = resize(NULL, size);
  check("the pattern", pkm_searcher_init(memory, size, queries, 2, NULL, &searcher));

  search s = {.primer = primer, .m = m, .classes = classes};
  search_file(searcher, &s, path);
  printf("Matches with k = %llu: %" PRIu64 "\n", k, s.in_file);
  free(memory);
  free(classes);
  if (fflush(stdout) || ferror(stdout)) die("output", strerror(errno));
  return EXIT_SUCCESS;
}
