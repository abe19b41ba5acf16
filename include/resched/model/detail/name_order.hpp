// The order of names, in which everything is numbered so that nothing depends on the order of
// adding.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "resched/support/array.hpp"
#include "resched/support/order.hpp"
#include "resched/support/parallel.hpp"

namespace resched::detail {

inline bool is_digit(char symbol) { return symbol >= '0' && symbol <= '9'; }

inline std::size_t digits_at(std::string_view name, std::size_t place) {
  std::size_t end = place;
  while (end < name.size() && is_digit(name[end])) ++end;
  return end - place;
}

/// Orders names as people do ("m2" before "m10"); only equal names tie.
inline bool name_before(std::string_view left, std::string_view right) {
  std::size_t place = 0;
  while (place < left.size() && place < right.size() && left[place] == right[place]) ++place;
  const bool in_number = place > 0 && is_digit(left[place - 1]);
  const std::size_t left_run = digits_at(left, place);
  const std::size_t right_run = digits_at(right, place);
  if (left_run != right_run && (in_number || (left_run > 0 && right_run > 0)))
    return left_run < right_run;
  return left.substr(place) < right.substr(place);
}

/// Sorts many names without fetching them for each comparison. Each is read as a key whose bytes
/// are in that order, with its length in front of each number, and the keys are sorted a word at a
/// time.
class NameSorter {
 public:
  explicit NameSorter(const std::vector<std::string>& names) : names_(names) {
    // What all begin with decides nothing, unless it ends within a number.
    std::string_view shared = names.front();
    for (const std::string& name : names) {
      if (!name.starts_with(shared))
        shared = shared.substr(0, std::ranges::mismatch(shared, name).in1 - shared.begin());
    }
    while (!shared.empty() && is_digit(shared.back())) shared.remove_suffix(1);
    reserve_large(entries_, names.size());
    for (Index number = 0; number < count_of(names); ++number)
      entries_.push_back({0, names[number].c_str() + shared.size(), number});
  }

  /// The names' places, in their order. There must be some.
  std::vector<Index> run(int threads) && {
    Entry* const middle =
        threads > 1 && entries_.size() >= threaded_names ? split() : entries_.end();
    in_parallel(middle == entries_.end() ? 1 : 2, threads, [&](Index half) {
      sort(half == 0 ? Run{entries_.begin(), middle} : Run{middle, entries_.end()});
    });
    std::vector<Index> order = large_vector<Index>(entries_.size());
    for (std::size_t place = 0; place < order.size(); ++place)
      order[place] = entries_[place].number;
    return order;
  }

 private:
  using Word = std::uint64_t;
  static constexpr std::size_t longest_number = 255;
  /// Fewer are sorted before a second thread has started.
  static constexpr std::size_t threaded_names = 10'000;

  struct Entry {
    Word word;
    const char* rest;  ///< Of its name.
    Index number;
    bool is_in_number = false;
  };
  /// Entries whose keys are equal so far.
  struct Run {
    Entry* begin;
    Entry* end;
  };

  /// A key stops short at what it cannot hold: a NUL, or the digits of a very long number. It is
  /// filled up with zeros.
  static void take_word(Entry& entry) {
    Word word = 0;
    int shift = 8 * sizeof(Word);
    const auto put = [&](std::size_t byte) { word |= Word{byte} << (shift -= 8); };
    for (; shift > 0 && *entry.rest != 0; ++entry.rest) {
      if (is_digit(*entry.rest) && !entry.is_in_number) {
        std::size_t digits = 1;
        while (digits < longest_number && is_digit(entry.rest[digits])) ++digits;
        put('0');
        if (shift > 0) put(digits);
        // A number that finds no room begins again in the next word.
        if (shift == 0 || digits == longest_number) break;
      }
      entry.is_in_number = is_digit(*entry.rest);
      put(static_cast<unsigned char>(*entry.rest));
    }
    entry.word = word;
  }

  /// Puts about half of the entries before the others, and gives the first of those.
  Entry* split() {
    constexpr Index samples = 101;
    const auto sample = [&](Index place) -> const std::string& {
      return names_[names_.size() / samples * place];
    };
    const std::vector<Index> order = order_by(
        samples, [&](Index left, Index right) { return name_before(sample(left), sample(right)); });
    const std::string& median = sample(order[samples / 2]);
    return std::partition(entries_.begin(), entries_.end(), [&](const Entry& entry) {
      return !name_before(median, names_[entry.number]);
    });
  }

  void sort(const Run& whole) const {
    for (Array<Run> open(1, whole); !open.empty();) {
      const Run run = open.back();
      open.pop_back();
      refine(run, open);
    }
  }

  void refine(const Run& run, Array<Run>& open) const {
    bool differ = false;
    for (Entry* entry = run.begin; entry != run.end; ++entry) {
      constexpr std::ptrdiff_t lead = 8;
      if (run.end - entry > lead) __builtin_prefetch(entry[lead].rest);
      take_word(*entry);
      differ = differ || entry->word != run.begin->word;
    }
    // Keys that are equal to their end leave it to the names.
    const auto has_ended = [](const Entry& entry) { return (entry.word & 0xffU) == 0; };
    const auto before = [&](const Entry& left, const Entry& right) {
      if (left.word != right.word) return left.word < right.word;
      return has_ended(left) && name_before(names_[left.number], names_[right.number]);
    };
    if (differ || has_ended(*run.begin)) std::sort(run.begin, run.end, before);
    for (Entry *first = run.begin, *last = first; first != run.end; first = last) {
      while (last != run.end && last->word == first->word) ++last;
      if (last - first > 1 && !has_ended(*first)) open.push_back({first, last});
    }
  }

  const std::vector<std::string>& names_;
  Array<Entry> entries_;
};

}  // namespace resched::detail
