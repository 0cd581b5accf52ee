// A user's program in C++.

#include <iostream>

#include <pkm.hpp>

int main() {
  const pkm::searcher searcher(pkm::query(pkm::bytes("ACGT"), 2));
  for (const pkm::match &match : searcher.search(pkm::bytes("ACGTTACCTTAGCT")))
    std::cout << match.position << ' ' << match.mismatches << '\n';
}
