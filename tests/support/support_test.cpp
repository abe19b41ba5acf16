// The small containers, against those of the standard library.
#include <algorithm>
#include <set>
#include <stdexcept>

#include "resched/support/heap.hpp"
#include "resched/support/order.hpp"
#include "resched/support/parallel.hpp"
#include "resched/support/random.hpp"
#include "support/catch.hpp"

using namespace resched;

TEST_CASE("an Array does what a vector does") {
  detail::Random random(1);
  detail::Array<int> array;
  std::vector<int> vector;
  for (int step = 0; step < 2000; ++step) {
    const int place = random.below(detail::count_of(vector) + 1);
    const int kind = random.below(8);
    if (kind < 3) {
      array.push_back(step);
      vector.push_back(step);
    } else if (kind < 5) {
      array.insert(array.begin() + place, step);
      vector.insert(vector.begin() + place, step);
    } else if (kind == 5 && place < detail::count_of(vector)) {
      array.erase(array.begin() + place);
      vector.erase(vector.begin() + place);
    } else if (kind == 6) {
      array.resize(place + 3);
      vector.resize(place + 3);
    } else if (vector.size() < 100) {
      const auto copy = array;
      array.append(copy);
      vector.insert(vector.end(), copy.begin(), copy.end());
    }
    REQUIRE(std::vector(array.begin(), array.end()) == vector);
  }
}

TEST_CASE("a Heap gives its entries in order") {
  detail::Random random(2);
  detail::Heap<int> heap;
  std::set<std::pair<int, int>> sorted;
  for (int step = 0; step < 1000 || !sorted.empty(); ++step) {
    if (step < 1000 && (sorted.empty() || random.below(3) > 0)) {
      const int key = random.below(50);
      heap.push({key, step});
      sorted.emplace(key, step);
      continue;
    }
    REQUIRE(std::pair(heap.top().key, heap.top().index) == *sorted.begin());
    heap.pop();
    sorted.erase(sorted.begin());
  }
  CHECK(heap.empty());
}

TEST_CASE("sort_by is a stable sort") {
  for (int count = 0; count < 70; ++count) {
    const auto before = [](int left, int right) { return left * 7 % 5 < right * 7 % 5; };
    std::vector<int> wanted = detail::indices(count);
    std::stable_sort(wanted.begin(), wanted.end(), before);
    CHECK(detail::order_by(count, before) == wanted);
    CHECK(std::ssize(detail::groups_by(count, before)) == std::min(count, 5));
  }
}

TEST_CASE("a task's exception reaches the caller") {
  const auto task = [](int item) {
    if (item == 5) throw std::runtime_error("five");
  };
  CHECK(error_of<std::runtime_error>([&] { detail::in_parallel(9, 3, task); }) == "five");
}
