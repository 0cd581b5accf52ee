// Tests of pkm.hpp.

#include "pkm.hpp"

#include <cstdio>
#include <cstdlib>

namespace {

#define EXPECT(...) expect((__VA_ARGS__), #__VA_ARGS__, __LINE__)

void expect(bool holds, const char *condition, int line) {
  if (holds) return;
  std::fprintf(stderr, "%s:%d: expected %s\n", __FILE__, line, condition);
  std::exit(1);
}

template <class Exception, class Body> Exception thrown_by(Body body) {
  try {
    body();
  } catch (const Exception &exception) {
    return exception;
  }
  std::fprintf(stderr, "%s: expected an exception\n", __FILE__);
  std::exit(1);
}

using positions = std::vector<std::uint64_t>;

positions starts(const std::vector<pkm::match> &matches) {
  positions result;
  for (const pkm::match &match : matches) result.push_back(match.position);
  return result;
}

constexpr std::string_view letters = "ACGTTACCTTAGCT";
constexpr pkm_seq text = pkm::bytes(letters);
constexpr pkm_seq pattern = pkm::bytes("ACGT");
constexpr pkm_query query = pkm::query(pattern, 2);
const positions expected = {0, 5, 6, 10};

void results_come_in_vectors() {
  EXPECT(starts(pkm::search(text, pattern)) == positions{0});
  EXPECT(starts(pkm::search(text, pattern, 2)) == expected);

  const pkm::searcher searcher(query);
  EXPECT(starts(searcher.search(text)) == expected);
  EXPECT(searcher.search(text)[1].mismatches == 1);
  EXPECT(searcher.search(pkm::bytes({})).empty());
  EXPECT(searcher.count(text) == expected.size());
  EXPECT(searcher.best(pkm::bytes(letters.substr(1))).value().position == 4);
  EXPECT(!searcher.best(pkm::bytes("TTTTT")));
}

void queries_keep_their_index_and_model() {
  pkm_query near = pkm::query(pkm::bytes("BBB"));
  near.model = PKM_MODEL_DELTA;
  near.delta = 1;
  const auto matches = pkm::searcher({pkm::query(pkm::bytes("TT")), near}).search(text);
  EXPECT(starts(matches) == positions{3, 5, 8});
  EXPECT(matches[0].pattern == 0 && matches[1].pattern == 1 && matches[1].distance == 3);
}

void packed_views_keep_width_and_bit_order() {
  const std::uint8_t capture[] = {0x02, 0xDD, 0x40}, sync[] = {0x2D, 0xD4};
  const auto matches = pkm::search(pkm::packed(capture, 24, 1, PKM_MSB_FIRST),
                                   pkm::packed(sync, 16, 1, PKM_MSB_FIRST), 1);
  EXPECT(starts(matches) == positions{4});
}

void a_rival_is_of_another_group() {
  const pkm::searcher barcodes({pkm::query(pkm::bytes("AACC"), 2), pkm::query(pkm::bytes("AACG"), 2),
                                pkm::query(pkm::bytes("ATTG"), 2)});
  const pkm_seq read = pkm::bytes("AACG");
  const auto [best, rival] = barcodes.best_and_rival(read);
  EXPECT(best.value().pattern == 1 && rival.value().pattern == 0 && rival->mismatches == 1);
  EXPECT(barcodes.best_and_rival(read, {7, 7, 8}).rival.value().pattern == 2);

  const pkm::ranking alone = barcodes.best_and_rival(read, {7, 7, 7});
  EXPECT(alone.best && !alone.rival && !barcodes.best_and_rival(pkm::bytes("GGGA")).best);
  thrown_by<std::invalid_argument>([&] { return barcodes.best_and_rival(read, {7, 7}); });
}

void records_are_searched_each_by_itself() {
  // Each read is GTACGTAC: one match, and another across each seam.
  std::string reads;
  std::vector<pkm::record> records;
  for (std::uint64_t start = 0; start < 8000; start += 8) {
    reads += "GTACGTAC";
    records.push_back({start, start + 8});
  }
  const pkm::searcher searcher(pkm::query(pattern));
  const auto matches = searcher.search_records(pkm::bytes(reads), records);
  EXPECT(matches.size() == records.size());
  for (std::size_t i = 0; i < matches.size(); i++)
    EXPECT(matches[i].record == i && matches[i].match.position == 2);

  EXPECT(searcher.search_records(text, {}).empty());
  const auto outside = thrown_by<pkm::error>([&] { return searcher.search_records(text, records); });
  EXPECT(outside.status() == PKM_ERR_RECORDS);
}

pkm::flow stop_at_once(const pkm::match &) { return pkm::flow::stop; }

void any_callable_reports_and_can_stop() {
  const pkm::searcher searcher(query);
  int calls = 0;
  EXPECT(searcher.search(text, [&](pkm::match) { ++calls; }) == pkm::flow::go_on && calls == 4);

  auto move_only = [&, left = std::make_unique<int>(2)](const auto &) mutable {
    ++calls;
    return --*left ? pkm::flow::go_on : pkm::flow::stop;
  };
  EXPECT(searcher.search(text, move_only) == pkm::flow::stop && calls == 6);
  EXPECT(pkm::search(text, pattern, 0, stop_at_once) == pkm::flow::stop);
}

void exceptions_reach_the_caller() {
  int calls = 0;
  const auto report = [&](const pkm::match &match) {
    ++calls;
    if (match.position > 0) throw match;
  };
  const pkm::searcher searcher(query);
  pkm::stream stream(searcher);
  EXPECT(thrown_by<pkm::match>([&] { pkm::search(text, pattern, 2, report); }).position == 5);
  EXPECT(thrown_by<pkm::match>([&] { searcher.search(text, report); }).position == 5);
  EXPECT(thrown_by<pkm::match>([&] { stream.feed(text, report); }).position == 5);

  // Only a search that returned, and was not unwound, can have marked the stream as stopped.
  EXPECT(stream.feed(text, report) == pkm::flow::stop && calls == 6);
  thrown_by<std::logic_error>([&] { return stream.feed(text); });
  stream.reset();
  EXPECT(starts(stream.feed(text)) == expected);
}

void errors_name_their_cause() {
  const std::vector<pkm_query> queries = {query, pkm::query(pkm::bytes(""))};
  const auto refusal = thrown_by<pkm::error>([&] { return pkm::searcher(queries); });
  EXPECT(refusal.status() == PKM_ERR_PATTERN_LENGTH && refusal.query() == 1u);
  EXPECT(refusal.what() == "query 1: " + std::string(pkm_status_message(refusal.status())));

  const pkm_options options = {sizeof options, 99, 0, 0};
  const auto option = thrown_by<pkm::error>([&] { return pkm::searcher(query, &options); });
  EXPECT(option.status() == PKM_ERR_BACKEND && !option.query());

  const auto width =
      thrown_by<pkm::error>([] { return pkm::searcher(query).search(pkm::packed("A", 4, 2)); });
  EXPECT(width.status() == PKM_ERR_WIDTH_MISMATCH);
}

void streams_outlive_their_searcher_and_its_pattern() {
  auto first = [] {
    const std::string temporary = "ACGT";
    return pkm::stream(pkm::searcher(pkm::query(pkm::bytes(temporary), 2)));
  }();
  const pkm::searcher reuses_freed_memory(pkm::query(pkm::bytes("TTTT")));
  std::vector<pkm::match> matches = first.feed(pkm::bytes(letters.substr(0, 7)));

  pkm::stream second = std::move(first);
  for (const char &letter : letters.substr(7))
    second.feed(pkm::bytes({&letter, 1}), [&](pkm::match match) { matches.push_back(match); });
  EXPECT(starts(matches) == expected);
  EXPECT(thrown_by<pkm::error>([&] { first.reset(); }).status() == PKM_ERR_NULL);
}

static_assert(std::is_copy_constructible_v<pkm::searcher>);
static_assert(!std::is_copy_constructible_v<pkm::stream>);
static_assert(std::is_nothrow_move_assignable_v<pkm::stream>);

} // namespace

int main() {
  results_come_in_vectors();
  queries_keep_their_index_and_model();
  packed_views_keep_width_and_bit_order();
  a_rival_is_of_another_group();
  records_are_searched_each_by_itself();
  any_callable_reports_and_can_stop();
  exceptions_reach_the_caller();
  errors_name_their_cause();
  streams_outlive_their_searcher_and_its_pattern();
}
