// Equal jobs that arrive over time, on machines of different speeds, with interruptions allowed.
#include <iostream>

#include "resched/preemptive/solve.hpp"

int main() {
  resched::Instance<> shop{"slow"};
  shop.add_machine({.id = "fast", .speed = 2});
  for (const int release : {0, 1, 4})
    shop.add_job({.id = "at" + std::to_string(release), .length = 6, .release = release});

  const resched::Timetable timetable = resched::preemptive::solve(shop);
  for (const resched::Piece& piece : timetable.pieces)
    std::cout << shop.name(piece.machine) << " runs " << shop.name(piece.job) << " from "
              << piece.start << " to " << piece.end << '\n';
  std::cout << "flow time " << timetable.value << '\n';
}
