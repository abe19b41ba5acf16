// The units of all that one file measures: lengths, costs, and each resource.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "resched/io/text/quantity.hpp"
#include "resched/model/detail/named_values.hpp"
#include "resched/model/error.hpp"

namespace resched::detail {

struct Measures {
  Measure lengths;
  Measure costs;
  std::map<std::string, Measure> resources;

  Measure& of(const std::string& resource) {
    if (resource == length_resource) return lengths;
    if (resources.size() > resource_limit)
      throw InvalidInput("more than the limit of 256 resources");
    return resources[resource];
  }
};

/// Kubernetes writes half a core as "500m". In a length or a time, that may be minutes.
inline bool is_thousandths(std::string_view resource, const Unit& unit, std::string_view amount) {
  return amount.ends_with('m') && split_unit(amount).second == "m" &&
         amount.find(':') == std::string_view::npos && resource != length_resource &&
         unit.dimension != Dimension::time;
}

[[noreturn]] inline void refuse_containers(std::string_view amount) {
  throw InvalidInput(cited(amount) +
                     " is ambiguous: it may be one amount, or one for each container, as kubectl "
                     "lists them; add those up, and write any decimals with a point");
}

inline Quantity read_resource(std::string_view resource, const Measure& measure,
                              std::string_view text, DecimalMark mark) {
  const std::string_view amount = trimmed(text);
  if (!is_thousandths(resource, measure.unit(), amount)) return read_quantity(text, mark);
  if (amount.find(',') != std::string_view::npos) refuse_containers(amount);
  return {(read_quantity(amount.substr(0, amount.size() - 1), mark).amount / 1000).reduced()};
}

/// A cell's amount in the measure's unit. The heading's unit counts only if the measure has one.
inline Number take_under(const Unit& heading, Quantity quantity, std::string_view cell,
                         Measure& measure) {
  if (quantity.dimension == Dimension::none && heading.known() && measure.unit().known()) {
    quantity = {quantity.amount * heading.scale, heading.dimension};
    const bool is_decimal = heading.dimension == Dimension::size && !heading.binary;
    for (Number scale = heading.scale; is_decimal && scale >= 1000; scale = scale / 1000)
      ++quantity.thousands;
  }
  return measure.take(quantity, cell);
}

}  // namespace resched::detail
