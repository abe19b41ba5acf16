#include <sstream>

#include "resched/flow_time/solve.hpp"
#include "resched/io/csv.hpp"
#include "resched/io/html.hpp"
#include "resched/io/json.hpp"
#include "resched/io/read.hpp"
#include "resched/io/table.hpp"
#include "resched/io/verify.hpp"
#include "resched/model/generate.hpp"
#include "support/catch.hpp"

using namespace resched;

namespace {

Instance<> with_awkward_names() {
  Instance<> instance{"=cmd|'/c calc'!A1", "<b>", "idle, \"one\""};
  instance.close_machine("idle, \"one\"");
  for (const char* id : {"+1", "'-2", "'plain", "@a;b", " padded ", "two\nlines", "back\\slash",
                         "</svg><script>", "\x1b[2Jgone", "# hash", "\t=x", "id"})
    instance.add_job({.id = id, .length = 3, .machine = "<b>"});
  return instance;
}

}  // namespace

TEST_CASE("names survive a round trip through JSON and CSV") {
  const auto instance = with_awkward_names();
  const Result result = flow_time::solve(instance);
  std::stringstream json;
  std::stringstream csv;
  io::write_json(json, instance, result);
  io::write_csv(csv, instance, result);
  std::istringstream again(csv.str());
  CHECK(io::verify(instance, io::read_plan(json)).valid());
  CHECK(io::verify(instance, io::read_plan(csv)).flow_time == result.value);
  const auto next = io::read_problem(again);
  CHECK(next.machines().size() == 3);
  CHECK(evaluate(next, next.present()).flow_time == result.value);
  for (const JobId job : instance.jobs()) CHECK(next.find_job(instance.name(job)));
}

TEST_CASE("names stay text") {
  const auto instance = with_awkward_names();
  const Result result = flow_time::solve(instance);
  std::ostringstream csv;
  std::ostringstream page;
  std::ostringstream table;
  io::write_csv(csv, instance, result);
  io::write_html(page, instance, result);
  io::write_table(table, instance, result);
  const std::string cells = csv.str();
  for (detail::CsvRecords records(cells, ','); records.next();) {
    for (const auto& cell : records.cells()) CHECK(cell.find_first_of("=+-@\t") != 0);
  }
  CHECK(!mentions(page.str(), "<script"));
  CHECK(!mentions(page.str(), "<b>"));
  CHECK(mentions(page.str(), "&#60;b&#62;"));
  CHECK(!mentions(table.str() + page.str(), "\x1b"));
  CHECK(detail::printable("a\x1b\xc2\x9b\xffé") == "a\\x1b\\xc2\\x9b\\xffé");
}

TEST_CASE("a picture of many jobs stays small") {
  const auto instance =
      generate({.jobs = 20'000, .machines = 200, .added = 20, .dearest = 1, .extensions = false});
  std::ostringstream picture;
  io::write_svg(picture, instance, flow_time::solve(instance));
  CHECK(picture.str().size() < 100'000);
  CHECK(mentions(picture.str(), "6 machines"));
}

TEST_CASE("amounts and gaps have no exponent, and a bound is rounded to its safe side") {
  using detail::Round;
  CHECK(detail::percent_above(27, 10) == "170%");
  CHECK(detail::percent_above(1'000'001, 1'000'000) == "0.0001%");
  CHECK(detail::percent_above(1'000'000, 1) == "over 1000%");
  CHECK(detail::amount_text(3'640'410'894'540.8, {}, Round::up) == "3,640,410,894,541");
  CHECK(detail::amount_text(Number(1) / 3, {}, Round::up) == "0.333333334");
  CHECK(detail::overfill_text("length", {Dimension::size, 1, true}, 3'640'410'894'541,
                              3'640'410'894'540.8, false) ==
        "3.311 TiB of length, above its capacity of 3.311 TiB by 0.2 B");
}

TEST_CASE("a long name keeps what tells it from the others") {
  const auto shown = [](const std::string& first, const std::string& second) {
    detail::ShortNames names;
    names.see(first);
    names.see(second);
    return names(first, 11);
  };
  CHECK(shown("es-data-11.eu-west-1.internal", "es-data-21.eu-west-1.internal") == "es-data-11…");
  CHECK(shown("production-search-node-17", "production-search-node-18") == "…17");
  CHECK(shown("production-node-7.example.org", "production-node-8.example.org") == "…7…");
  CHECK(shown("éléphant-du-nord-1", "zebra") == "éléph…ord-1");
}
