// pkm for C++17: objects that own their memory, lambdas as reporters, vectors of matches and
// exceptions. pkm.h says what matches; its structs and constants are used here as they are.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     pkm::searcher searcher(pkm::query(pkm::bytes("ACGT"), 1));
//     for (pkm::match match : searcher.search(pkm::bytes("ACGTTACCTTAGCT")))
//       std::cout << match.position << '\n';
//
// A reporter is anything that can be called with a match and returns void or pkm::flow. If it
// throws, the search stops and the exception reaches the caller.

#ifndef PKM_HPP
#define PKM_HPP

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "pkm.h"

namespace pkm {

using match = pkm_match;
using record = pkm_record;
using record_match = pkm_record_match;

/// The best match, and the best of any other query or group of queries.
struct ranking {
  std::optional<match> best, rival;
};

/// What a reporter may return, and whether a search ran to its end.
enum class flow { go_on, stop };

/// A negative status of the C interface.
class error : public std::runtime_error {
public:
  explicit error(pkm_status status, std::optional<std::size_t> query = std::nullopt)
      : std::runtime_error((query ? "query " + std::to_string(*query) + ": " : std::string()) +
                           pkm_status_message(status)),
        status_(status), query_(query) {}

  /// A PKM_ERR_* value.
  pkm_status status() const noexcept { return status_; }

  /// The index of the query that a searcher refused, if a single one is at fault.
  std::optional<std::size_t> query() const noexcept { return query_; }

private:
  pkm_status status_;
  std::optional<std::size_t> query_;
};

/// Throws if `status` is an error. For calls to the C interface, such as pkm_dna_pack.
inline flow check(pkm_status status) {
  if (status < 0) throw error(status);
  return status == PKM_STOPPED ? flow::stop : flow::go_on;
}

/// A view of `len` symbols of `bits` bits each. It borrows `data`.
constexpr pkm_seq packed(const void *data, std::uint64_t len, std::uint32_t bits,
                         std::uint32_t flags = 0) noexcept {
  return {data, len, 0, bits, flags, nullptr};
}

/// A view of 8-bit symbols. It borrows the characters.
constexpr pkm_seq bytes(std::string_view text) noexcept {
  return packed(text.data(), text.size(), 8);
}

/// A query for `pattern` with at most `k` mismatches. Set its other fields for other models.
constexpr pkm_query query(const pkm_seq &pattern, std::uint32_t k = 0) noexcept {
  pkm_query result{};
  result.size = sizeof result;
  result.pattern = pattern;
  result.k = k;
  return result;
}

namespace detail {

/// Memory that is aligned to 8 and never moves.
using memory = std::shared_ptr<std::uint64_t[]>;

inline memory allocate(std::size_t size) { return memory(new std::uint64_t[(size + 7) / 8]); }

/// Calls `search(callback, user)`. An exception must not unwind through the library, so the
/// callback keeps it and stops the search, and it is thrown again from here.
template <class Reporter, class Search> flow run(Reporter &report, Search search) {
  using result = std::invoke_result_t<Reporter &, const match &>;
  static_assert(std::is_void_v<result> || std::is_same_v<result, flow>,
                "a reporter returns void or pkm::flow");

  struct state {
    Reporter &report;
    std::exception_ptr thrown;
  } current{report, nullptr};

  const pkm_reporter callback = [](void *user, const match *found) noexcept -> int {
    state &self = *static_cast<state *>(user);
    try {
      if constexpr (std::is_void_v<result>) {
        std::invoke(self.report, *found);
        return 0;
      } else {
        return std::invoke(self.report, *found) == flow::stop;
      }
    } catch (...) {
      self.thrown = std::current_exception();
      return 1;
    }
  };

  const pkm_status status = search(callback, &current);
  if (current.thrown) std::rethrow_exception(current.thrown);
  return check(status);
}

/// Room for this many matches is made at first, and it doubles whenever it is full.
inline constexpr std::size_t first_batch = 64;

inline auto append_to(std::vector<match> &matches) {
  return [&matches](const match &found) { matches.push_back(found); };
}

} // namespace detail

/// Compiled queries, which need not outlive it. It is immutable: threads can share it, and its
/// copies share its memory.
class searcher {
public:
  searcher(const pkm_query *queries, std::size_t count, const pkm_options *options = nullptr)
      : count_(count) {
    std::size_t size = 0;
    if (const pkm_status status = pkm_searcher_size(queries, count, options, &size); status < 0) {
      std::size_t refused = count;
      pkm_searcher_check(queries, count, options, &refused);
      throw refused < count ? error(status, refused) : error(status);
    }
    const detail::memory memory = detail::allocate(size);
    const pkm_searcher *handle = nullptr;
    check(pkm_searcher_init(memory.get(), size, queries, count, options, &handle));
    handle_ = std::shared_ptr<const pkm_searcher>(memory, handle);
  }

  explicit searcher(const pkm_query &one, const pkm_options *options = nullptr)
      : searcher(&one, 1, options) {}

  explicit searcher(const std::vector<pkm_query> &queries, const pkm_options *options = nullptr)
      : searcher(queries.data(), queries.size(), options) {}

  explicit searcher(std::initializer_list<pkm_query> queries, const pkm_options *options = nullptr)
      : searcher(queries.begin(), queries.size(), options) {}

  /// Reports each match, ordered by position and then by pattern.
  template <class Reporter> flow search(const pkm_seq &text, Reporter &&report) const {
    return detail::run(report, [&](pkm_reporter callback, void *user) {
      return pkm_search_all(get(), &text, callback, user);
    });
  }

  /// All matches, ordered by position and then by pattern.
  [[nodiscard]] std::vector<match> search(const pkm_seq &text) const {
    std::vector<match> matches;
    search(text, detail::append_to(matches));
    return matches;
  }

  /// The number of matches.
  [[nodiscard]] std::uint64_t count(const pkm_seq &text) const {
    std::uint64_t total = 0;
    check(pkm_search_count(get(), &text, &total));
    return total;
  }

  /// The match with the fewest mismatches; among those the least distance; among those the first.
  [[nodiscard]] std::optional<match> best(const pkm_seq &text) const {
    match winner{};
    std::size_t found = 0;
    check(pkm_search_best(get(), &text, &winner, &found));
    return found ? std::optional(winner) : std::nullopt;
  }

  /// The best match together with the best of any other query. `groups` is empty, or has a number
  /// for each query: those with the same number are not each other's rivals.
  [[nodiscard]] ranking best_and_rival(const pkm_seq &text,
                                       const std::vector<std::uint32_t> &groups = {}) const {
    if (!groups.empty() && groups.size() != count_)
      throw std::invalid_argument(std::to_string(groups.size()) + " groups were given for " +
                                  std::to_string(count_) + " queries");
    match both[2]{};
    std::size_t found = 0;
    check(pkm_search_best_and_rival(get(), &text, groups.empty() ? nullptr : groups.data(), both,
                                    &found));
    ranking result;
    if (found > 0) result.best = both[0];
    if (found > 1) result.rival = both[1];
    return result;
  }

  /// All matches in each of `records`, which are parts of `text`, in order and with no overlap.
  /// For short records this is faster than a search of each.
  [[nodiscard]] std::vector<record_match> search_records(const pkm_seq &text,
                                                         const std::vector<record> &records) const {
    std::vector<record_match> matches;
    pkm_cursor cursor{};
    for (flow state = flow::stop; state == flow::stop;) {
      const std::size_t held = matches.size(), room = held + detail::first_batch;
      std::size_t found = 0;
      matches.resize(held + room);
      state = check(pkm_search_records(get(), &text, records.data(), records.size(), &cursor,
                                       matches.data() + held, room, &found));
      matches.resize(held + found);
    }
    return matches;
  }

  /// For calls to the C interface. NULL after a move.
  const pkm_searcher *get() const noexcept { return handle_.get(); }

private:
  std::shared_ptr<const pkm_searcher> handle_;
  std::size_t count_;
};

/// A search of text that arrives in chunks. It keeps its searcher alive. One user at a time.
class stream {
public:
  explicit stream(searcher compiled) : searcher_(std::move(compiled)) {
    std::size_t size = 0;
    check(pkm_stream_size(searcher_.get(), &size));
    const detail::memory memory = detail::allocate(size);
    pkm_stream *handle = nullptr;
    check(pkm_stream_init(memory.get(), size, searcher_.get(), &handle));
    handle_ = std::shared_ptr<pkm_stream>(memory, handle);
  }

  stream(stream &&) noexcept = default;
  stream &operator=(stream &&) noexcept = default;

  /// Reports the matches whose last symbol is in `chunk`. Once a reporter has stopped the stream
  /// or thrown, every call reports nothing and returns flow::stop until `reset`.
  template <class Reporter> flow feed(const pkm_seq &chunk, Reporter &&report) {
    return detail::run(report, [&](pkm_reporter callback, void *user) {
      return pkm_search_stream(get(), &chunk, callback, user);
    });
  }

  /// The matches whose last symbol is in `chunk`. A stopped stream throws std::logic_error, as an
  /// empty vector would say that there are none.
  [[nodiscard]] std::vector<match> feed(const pkm_seq &chunk) {
    std::vector<match> matches;
    if (feed(chunk, detail::append_to(matches)) == flow::stop)
      throw std::logic_error("the pkm::stream was stopped and has not been reset");
    return matches;
  }

  /// Forgets all text: the stream is at position 0 again, and no longer stopped.
  void reset() { check(pkm_stream_reset(get())); }

  /// For calls to the C interface. NULL after a move.
  pkm_stream *get() noexcept { return handle_.get(); }

private:
  searcher searcher_;
  std::shared_ptr<pkm_stream> handle_;
};

/// Reports each window of `text` that differs from `pattern` in at most `k` symbols.
template <class Reporter>
flow search(const pkm_seq &text, const pkm_seq &pattern, std::uint32_t k, Reporter &&report) {
  return detail::run(report, [&](pkm_reporter callback, void *user) {
    return pkm_search_mismatches(&text, &pattern, k, callback, user);
  });
}

/// Each window of `text` that differs from `pattern` in at most `k` symbols.
[[nodiscard]] inline std::vector<match> search(const pkm_seq &text, const pkm_seq &pattern,
                                               std::uint32_t k = 0) {
  std::vector<match> matches;
  search(text, pattern, k, detail::append_to(matches));
  return matches;
}

} // namespace pkm

#endif // PKM_HPP
