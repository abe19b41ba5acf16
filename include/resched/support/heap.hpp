#pragma once

#include <concepts>
#include <cstddef>
#include <utility>

#include "resched/support/array.hpp"

namespace resched::detail {

/// Indices by key: the least key is on top, and among equal keys the least index.
template <std::totally_ordered Key>
class Heap {
 public:
  struct Entry {
    Key key;
    int index;
  };

  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] const Entry& top() const { return entries_.front(); }
  void clear() { entries_.clear(); }

  void push(Entry entry) {
    std::size_t place = entries_.size();
    entries_.push_back(entry);
    for (; place > 0 && before(entry, entries_[(place - 1) / 2]); place = (place - 1) / 2)
      entries_[place] = entries_[(place - 1) / 2];
    entries_[place] = entry;
  }

  void pop() {
    const Entry last = entries_.back();
    entries_.pop_back();
    if (!empty()) replace_top(last);
  }

  void replace_top(Entry entry) {
    std::size_t place = 0;
    for (std::size_t child = 1; child < entries_.size(); child = 2 * place + 1) {
      if (child + 1 < entries_.size() && before(entries_[child + 1], entries_[child])) ++child;
      if (!before(entries_[child], entry)) break;
      entries_[place] = entries_[child];
      place = child;
    }
    entries_[place] = entry;
  }

 private:
  static bool before(const Entry& left, const Entry& right) {
    return left.key != right.key ? left.key < right.key : left.index < right.index;
  }

  Array<Entry> entries_;
};

}  // namespace resched::detail
