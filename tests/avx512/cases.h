/* Seeded random searches. */
#ifndef CASES_H
#define CASES_H

#include "machine.h"
#include "pkm.h"

/* Regions of machine.h. */
enum { TEXT_REGION, MASK_REGION, SEARCHER_REGION, STREAM_REGION };

typedef struct {
  uint32_t low, high;
} range;

/* The limits within which cases are drawn. Sizes are drawn evenly over their logarithm. */
typedef struct {
  const char *name;
  uint64_t budget; /* millions of instructions */
  range len, m, queries;
  bool dna;   /* 2 bits, equality or classes, a small k */
  bool paper; /* forces one of the paper's algorithms */
} family;

typedef struct {
  pkm_seq text;
  const pkm_query *queries;
  size_t count;
  uint32_t algorithm;
} search_case;

void seed(uint64_t value);
uint32_t below(uint64_t bound);

/* The case is valid until the next is drawn. */
search_case draw_case(const family *limits);

#endif
