/* A user's program. It calls fmod, which Cargo's own archive has too. */

#include <math.h>
#include <stdio.h>

#include <pkm.h>

#ifdef NEIGHBOUR
int neighbour_catches_a_panic(void);
#endif

static int print(void *user, const pkm_match *match) {
  (void)user;
  return printf("%d %d\n", (int)match->position, (int)match->mismatches) < 0;
}

int main(void) {
  const pkm_seq text = {.data = "ACGTTACCTTAGCT", .len = 14, .bits = 8};
  const pkm_seq pattern = {.data = "ACGT", .len = 4, .bits = 8};
  volatile double seven = 7;
#ifdef NEIGHBOUR
  if (!neighbour_catches_a_panic()) return 1;
#endif
  return pkm_search_mismatches(&text, &pattern, (uint32_t)fmod(seven, 5), print, NULL);
}
