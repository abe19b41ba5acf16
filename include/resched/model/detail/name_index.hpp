#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/detail/name_order.hpp"
#include "resched/support/integers.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// Numbers names in the order of adding. An erased name keeps its number and may be added anew.
class NameIndex {
 public:
  [[nodiscard]] Index size() const { return count_of(names_); }
  [[nodiscard]] const std::string& name(std::size_t number) const { return names_.at(number); }
  [[nodiscard]] bool holds(std::size_t number) const {
    return number < names_.size() && erased_[number] == 0;
  }
  void erase(std::size_t number) {
    erased_[number] = 1;
    --live_;
  }
  [[nodiscard]] Index live() const { return live_; }

  [[nodiscard]] std::optional<Index> find(std::string_view name) const {
    const Slot hash = hash_of(name);
    for (Slot slot = hash & mask(); slots_[slot] != 0; slot = (slot + 1) & mask()) {
      if ((slots_[slot] & ~mask()) != (hash & ~mask())) continue;
      const Index number = static_cast<Index>(slots_[slot] & mask()) - 1;
      if (names_[number] == name && erased_[number] == 0) return number;
    }
    return std::nullopt;
  }

  /// The name's number, which it gets now if it has none.
  Index number_of(const std::string& name) {
    const std::optional<Index> known = find(name);
    return known ? *known : add(name);
  }

  Index add(std::string name) {
    if (order_ || (!names_.empty() && !name_before(names_.back(), name)))
      order_ = std::make_shared<Order>();
    make_slots(names_.size() + 1);
    names_.push_back(std::move(name));
    erased_.push_back(0);
    ++live_;
    enter(size() - 1);
    return size() - 1;
  }

  void reserve(std::size_t count) {
    reserve_large(names_, count);
    make_slots(count);
  }
  /// For a name that will soon be looked for.
  void prefetch(std::string_view name) const {
    __builtin_prefetch(&slots_[hash_of(name) & mask()]);
  }

  /// Does now what numbers() would have to.
  void sort(int threads) const {
    if (order_)
      std::call_once(order_->once, [&] { order_->numbers = NameSorter(names_).run(threads); });
  }

  /// The numbers in use, in the order of their names.
  [[nodiscard]] std::vector<Index> numbers() const {
    std::vector<Index> used;
    reserve_large(used, live_);
    sort(1);
    for (Index rank = 0; rank < size(); ++rank) {
      const Index number = order_ ? order_->numbers[rank] : rank;
      if (live_ == size() || erased_[number] == 0) used.push_back(number);
    }
    return used;
  }

  template <class Id>
    requires std::is_enum_v<Id>
  [[nodiscard]] std::vector<Id> ordered() const {
    const std::vector<Index> used = numbers();
    std::vector<Id> ids = large_vector<Id>(used.size());
    for (std::size_t place = 0; place < ids.size(); ++place) ids[place] = Id{used[place]};
    return ids;
  }

 private:
  /// 0 if free. Otherwise a number plus one, under the top bits of its name's hash, which spare a
  /// search from fetching most of the names that it passes.
  using Slot = std::uint32_t;
  /// Sorted when it is first asked for, by whichever thread. Copies share it until they change.
  struct Order {
    std::once_flag once;
    std::vector<Index> numbers;
  };

  static Slot hash_of(std::string_view name) {
    return static_cast<Slot>(std::hash<std::string_view>{}(name));
  }
  [[nodiscard]] Slot mask() const { return static_cast<Slot>(slots_.size() - 1); }

  void make_slots(std::size_t names) {
    if (2 * names <= slots_.size()) return;
    slots_ = large_vector<Slot>(std::bit_ceil(2 * names));
    for (Index number = 0; number < size(); ++number) enter(number);
  }

  void enter(Index number) {
    const Slot hash = hash_of(names_[number]);
    Slot slot = hash & mask();
    while (slots_[slot] != 0) slot = (slot + 1) & mask();
    slots_[slot] = (hash & ~mask()) | static_cast<Slot>(number + 1);
  }

  std::vector<std::string> names_;
  std::vector<char> erased_;
  Index live_ = 0;
  std::vector<Slot> slots_ = std::vector<Slot>(8);
  std::shared_ptr<Order> order_;  ///< Null while the names come in order.
};

}  // namespace resched::detail
