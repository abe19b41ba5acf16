// Finds the rows of a table that hold a total or a subtotal, and would double the work.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/io/text/decoder.hpp"
#include "resched/model/detail/name_index.hpp"
#include "resched/model/detail/words.hpp"

namespace resched::detail {

/// A row is refused if it is labelled as a total, and its length is the sum of other rows.
class TotalRows {
 public:
  /// `noun` says what a row is.
  explicit TotalRows(std::string_view noun = "job") : noun_(noun) {}

  /// Throws InvalidInput if the row sums up rows above it.
  void add(std::size_t line, const std::string& id, const std::string& machine, double length) {
    const Label label = label_of(id);
    if (label.says_total || (machine.empty() && machines_.find(id))) {
      const Suspect suspect{line, id, machine, label.says_total ? label.rest : id, length, all_};
      if (sums_up(suspect, all_) || sums_up(suspect, run_) || sums_up_machine(suspect))
        throw InvalidInput(refusal(suspect));
      suspects_.push_back(suspect);
      return;
    }
    if (machine != run_machine_) {
      run_ = {};
      run_machine_ = machine;
    }
    all_.add(length);
    run_.add(length);
    if (machine.empty()) return;
    const Index number = machines_.number_of(machine);
    by_machine_.resize(machines_.size());
    by_machine_[number].add(length);
  }

  /// Fails at the first row that sums up rows below it.
  void finish() const {
    for (std::size_t index = 0; index < suspects_.size(); ++index) {
      const Suspect& suspect = suspects_[index];
      const Sum& next = index + 1 < suspects_.size() ? suspects_[index + 1].above : all_;
      const Sum below{next.length - suspect.above.length, next.rows - suspect.above.rows};
      const bool plain = suspect.subject.empty();
      if ((plain && (sums_up(suspect, all_) || sums_up(suspect, below))) ||
          sums_up_machine(suspect))
        fail_at(suspect.line, refusal(suspect));
    }
  }

 private:
  struct Sum {
    double length = 0;
    std::size_t rows = 0;

    void add(double more) {
      length += more;
      ++rows;
    }
  };

  struct Label {
    bool says_total = false;
    std::string rest{};  ///< "P1" in "P1 Total".
  };

  struct Suspect {
    std::size_t line;
    std::string id;
    std::string machine;
    std::string subject;
    double length;
    Sum above;
  };

  /// Each word for a total has "ot", "um", "mt" or "bn" in it, and few names do.
  static bool may_say_total(std::string_view id) {
    const auto is_telling = [](char left, char right) {
      const int first = left | ' ';
      const int second = right | ' ';
      return (second == 't' && (first == 'o' || first == 'm')) || (first == 'u' && second == 'm') ||
             (first == 'b' && second == 'n');
    };
    return std::adjacent_find(id.begin(), id.end(), is_telling) != id.end();
  }

  static Label label_of(std::string_view id) {
    constexpr std::size_t longest = 80;
    constexpr std::string_view totals =
        " total totals subtotal subtotals sub-total sum summe zwischensumme gesamt ergebnis "
        "gesamtergebnis totale sous-total ";
    Label label;
    if (id.size() > longest || !may_say_total(id)) return label;
    for (std::size_t begin = 0; begin < id.size();) {
      const std::size_t end = std::min(id.find_first_of(" :()", begin), id.size());
      const std::string_view word = id.substr(begin, end - begin);
      const std::string lower = lowered_case(word);
      if (is_among(lower, totals)) {
        label.says_total = true;
      } else if (!word.empty() && !is_among(lower, " grand sub of for all - ")) {
        label.rest.append(label.rest.empty() ? "" : " ").append(word);
      }
      begin = end + 1;
    }
    return label;
  }

  /// Equal to one row is no sign, unless the label leaves no doubt.
  [[nodiscard]] bool sums_up(const Suspect& suspect, const Sum& sum) const {
    constexpr double display_rounding = 1e-3;
    const bool clear = suspect.subject.empty() ? suspect.machine.empty()
                                               : machines_.find(suspect.subject).has_value();
    const bool on_machine = !suspect.subject.empty() && !clear && !suspect.machine.empty();
    return !on_machine && sum.rows >= (clear ? 1 : 2) && sum.length > 0 &&
           std::abs(suspect.length - sum.length) <= display_rounding * sum.length;
  }

  [[nodiscard]] bool sums_up_machine(const Suspect& suspect) const {
    const std::optional<Index> found =
        machines_.find(suspect.subject.empty() ? suspect.machine : suspect.subject);
    return found && sums_up(suspect, by_machine_[*found]);
  }

  [[nodiscard]] std::string refusal(const Suspect& suspect) const {
    return cited(suspect.id) + " looks like the sum of other rows; delete the row, or rename the " +
           std::string(noun_);
  }

  std::string_view noun_;
  Sum all_;
  Sum run_;  ///< Of the last rows that share a machine.
  std::string run_machine_;
  NameIndex machines_;
  std::vector<Sum> by_machine_;
  std::vector<Suspect> suspects_;
};

}  // namespace resched::detail
