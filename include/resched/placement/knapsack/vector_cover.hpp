// The cheapest set of items that covers a need in each of several dimensions, by depth-first
// search. It is for one machine's jobs, of which a few have to go, so the search stays shallow.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "resched/lowering/table.hpp"
#include "resched/search/control.hpp"

namespace resched::detail {

class VectorCover {
 public:
  using ItemSet = std::uint64_t;
  static constexpr Index most_items = 64;

  /// One call's question. `needs` is by dimension, and is left as it was.
  struct Request {
    std::span<Ticks> needs;
    ItemSet barred;
    Ticks ceiling;  ///< No higher price is of interest.
    Effort nodes;   ///< Counts down.
  };

  /// `sizes` is by item and dimension. Large items should come first.
  VectorCover(Index dimensions, std::vector<Ticks> prices, std::vector<Ticks> sizes)
      : dimensions_(dimensions), prices_(std::move(prices)), sizes_(std::move(sizes)) {
    rests_.resize(sizes_.size() + dimensions);
    for (Index cell = count_of(sizes_) - 1; cell >= 0; --cell) {
      const Ticks price = prices_[cell / dimensions];
      Rest& rest = rests_[cell] = rests_[cell + dimensions];
      if (rest.total == 0 || Wide{price} * rest.size < Wide{rest.price} * sizes_[cell])
        rest = {rest.total, price, sizes_[cell]};
      rest.total += sizes_[cell];
    }
  }

  /// The least price, or the ceiling if that is lower. 0 if the nodes ran out.
  [[nodiscard]] Ticks least_price(Request& request) const {
    if (is_met(request.needs)) return 0;
    extend(request, 0, 0);
    return request.nodes < 0 ? 0 : request.ceiling;
  }

 private:
  /// The items from one on, in one dimension: their total size, and the cheapest for its size.
  struct Rest {
    Ticks total = 0;
    Ticks price = 0;
    Ticks size = 0;
  };

  static bool is_met(std::span<const Ticks> needs) {
    return std::all_of(needs.begin(), needs.end(), [](Ticks need) { return need <= 0; });
  }

  [[nodiscard]] bool may_cover(std::span<const Ticks> needs, Index first, Ticks allowance) const {
    for (Index dimension = 0; dimension < dimensions_; ++dimension) {
      const Ticks need = needs[dimension];
      const Rest& rest = rests_[first * dimensions_ + dimension];
      if (need > 0 && (need > rest.total || Wide{need} * rest.price > Wide{allowance} * rest.size))
        return false;
    }
    return true;
  }

  void extend(Request& request, Index first, Ticks paid) const {
    const std::span<Ticks> needs = request.needs;
    for (Index item = first; may_cover(needs, item, request.ceiling - 1 - paid); ++item) {
      if ((request.barred >> item & 1U) != 0 || paid + prices_[item] >= request.ceiling) continue;
      if (--request.nodes < 0) return;
      const Ticks* sizes = &sizes_[item * dimensions_];
      bool helps = false;
      for (Index dimension = 0; dimension < dimensions_; ++dimension) {
        helps = helps || (needs[dimension] > 0 && sizes[dimension] > 0);
        needs[dimension] -= sizes[dimension];
      }
      if (is_met(needs)) {
        request.ceiling = paid + prices_[item];
      } else if (helps) {
        extend(request, item + 1, paid + prices_[item]);
      }
      for (Index dimension = 0; dimension < dimensions_; ++dimension)
        needs[dimension] += sizes[dimension];
    }
  }

  Index dimensions_;
  std::vector<Ticks> prices_;
  std::vector<Ticks> sizes_;
  Array<Rest> rests_;  ///< By first item and dimension, with a last row for no items.
};

}  // namespace resched::detail
