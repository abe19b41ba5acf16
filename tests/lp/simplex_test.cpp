#include "resched/lp/simplex.hpp"

#include <cmath>
#include <csignal>
#include <sstream>

#include "resched/lp/detail/program_builder.hpp"
#include "resched/lp/write.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

#ifdef RESCHED_TEST_CLP
#include "resched/lp/clp.hpp"
#endif

using namespace resched;
using detail::ProgramBuilder;

namespace {

lp::Program program_of(const ProgramBuilder& builder) {
  lp::Program program;
  detail::fill(program, builder.build());
  return program;
}

/// Small whole coefficients make it degenerate; `spread` scales rows and columns by up to
/// 10^spread.
lp::Program random_program(int seed, int spread) {
  testing::Random random(seed);
  testing::Random scales(seed);
  const auto scale = [&] {
    return std::pow(10.0, static_cast<double>(scales.between(-spread, spread)));
  };
  const auto small = [&] { return random.below(7) - 3.0; };
  const int rows = 1 + random.below(25);
  const int columns = 1 + random.below(25);
  std::vector<double> row_scale(rows);
  for (double& factor : row_scale) factor = scale();
  std::vector<double> activity(rows);
  ProgramBuilder builder;
  for (int column = 0; column < columns; ++column) {
    const double unit = scale();
    const double point = small();
    const double cost = small() * unit;
    const double lower = random.below(6) == 0 ? -lp::infinity : point - random.below(2);
    builder.add_column(cost, lower / unit,
                       (random.below(3) == 0 ? lp::infinity : point + random.below(3)) / unit);
    for (int row = 0; row < rows; ++row) {
      const double entry = random.below(3) == 0 ? small() : 0;
      builder.put(row, column, entry * unit * row_scale[row]);
      activity[row] += entry * point;
    }
  }
  for (int row = 0; row < rows; ++row) {
    const double middle = activity[row] + (seed % 5 == 0 ? small() : 0);
    const double lower = random.below(3) == 0 ? -lp::infinity : middle - random.below(2);
    builder.add_row(
        lower * row_scale[row],
        (random.below(3) == 0 ? lp::infinity : middle + random.below(2)) * row_scale[row]);
  }
  return program_of(builder);
}

/// The least that factors . x can be within the bounds.
double least(const Eigen::VectorXd& factors, const Eigen::VectorXd& lower,
             const Eigen::VectorXd& upper) {
  double sum = 0;
  for (Eigen::Index index = 0; index < factors.size(); ++index)
    sum += std::abs(factors[index]) < 1e-8
               ? 0
               : factors[index] * (factors[index] > 0 ? lower : upper)[index];
  return sum;
}

}  // namespace

TEST_CASE("the duals prove each optimum, and scaling changes nothing") {
  std::map<lp::Status, int> verdicts;
  for (int seed = 0; seed < testing::setting("RESCHED_CASES", 2000) / 4; ++seed) {
    CAPTURE(seed);
    const lp::Program program = random_program(seed, 0);
    const lp::Solution solution = lp::simplex(program);
    const lp::Solution scaled = lp::simplex(random_program(seed, 6));
    ++verdicts[solution.status];
    REQUIRE(scaled.status == solution.status);
    if (solution.status != lp::Status::optimal) continue;
    const Eigen::VectorXd rows = program.matrix * solution.values;
    CHECK((rows - program.row_lower).minCoeff() > -1e-7);
    CHECK((program.row_upper - rows).minCoeff() > -1e-7);
    const double bound = least(program.cost - program.matrix.transpose() * solution.duals,
                               program.lower, program.upper) +
                         least(solution.duals, program.row_lower, program.row_upper);
    CHECK(program.cost.dot(solution.values) == Approx(bound).margin(1e-6));
    CHECK(scaled.objective == Approx(bound).margin(1e-6));
  }
  CHECK(verdicts[lp::Status::numerical_failure] == 0);
  for (const auto status : {lp::Status::optimal, lp::Status::infeasible, lp::Status::unbounded})
    CHECK(verdicts[status] > 10);
}

#ifdef RESCHED_TEST_CLP
TEST_CASE("the built-in solver agrees with Clp") {
  for (int seed = 0; seed < testing::setting("RESCHED_CASES", 2000) / 4; ++seed) {
    CAPTURE(seed);
    const lp::Program program = random_program(seed, 0);
    const lp::Solution ours = lp::simplex(program);
    const lp::Solution theirs = lp::clp(program);
    CHECK(ours.status == theirs.status);
    CHECK(ours.objective == Approx(theirs.objective).margin(1e-6));
  }
}
#endif

TEST_CASE("Beale's cycling program ends, from any start") {
  ProgramBuilder builder;
  builder.add_row(-lp::infinity, 0);
  builder.add_row(-lp::infinity, 0);
  for (const auto& [cost, first, second] :
       {std::array{-0.75, 0.25, 0.5}, {20.0, -8.0, -12.0}, {-0.5, -1.0, -0.5}, {6.0, 9.0, 3.0}}) {
    const int column = builder.add_column(cost, 0, cost == -0.5 ? 1 : lp::infinity);
    builder.put(0, column, first);
    builder.put(1, column, second);
  }
  lp::Program program = program_of(builder);
  CHECK(lp::simplex(program).objective == Approx(-1.25));
  CHECK(lp::simplex(program, {{std::vector(4, lp::Place::basic)}}).objective == Approx(-1.25));
  CHECK(lp::simplex(program, {.stopped = [] { return true; }}).status == lp::Status::stopped);
  program.cost[0] = NAN;
  CHECK_THROWS_AS(lp::simplex(program), InvalidInput);
}

TEST_CASE("a program is written in LP format") {
  ProgramBuilder builder;
  builder.put(builder.add_row(1, 2.5), builder.add_column(-3, -lp::infinity, 4), 2);
  std::ostringstream text;
  lp::write(text, program_of(builder), {"y"});
  CHECK(text.str() ==
        "Minimize\n objective:\n  - 3 y\nSubject To\n least0:\n  + 2 y\n  >= 1\n most0:\n  + 2 y\n "
        " <= 2.5\nBounds\n -inf <= y <= 4\nEnd\n");
}

TEST_CASE("names that LP readers reject are mended, and stay different") {
  const std::string overlong(300, 'a');
  CHECK(detail::lp_names(
            {"a b", "a-b", "2x", ".5", "e1", "End", "FREE", "inflow", "", "x10", "x[1]", overlong},
            13) == std::vector<std::string>{"a_b", "a_b#1", "_2x", "_.5", "_e1", "_End", "_FREE",
                                            "_inflow", "x8", "x10", "x_1_", overlong.substr(0, 80),
                                            "x12"});
  CHECK(detail::lp_names({"x1"}, 2) == std::vector<std::string>{"x1", "x1#1"});
}

#ifdef RESCHED_TEST_CLP
TEST_CASE("Clp leaves the handler of SIGINT alone while it solves") {
  ProgramBuilder builder;
  detail::Random random(3);
  for (int line = 0; line < 30; ++line) {
    builder.add_row(1, lp::infinity);
    builder.add_column(1);
  }
  for (int cell = 0; cell < 900; ++cell) builder.put(cell / 30, cell % 30, random.fraction());
  const auto before = std::signal(SIGINT, SIG_IGN);
  int looks = 0;
  int taken = 0;
  const auto look = [&] {
    ++looks;
    taken += std::signal(SIGINT, SIG_IGN) == SIG_IGN ? 0 : 1;
    return false;
  };
  lp::clp(program_of(builder), {.stopped = look});
  std::signal(SIGINT, before);
  CHECK(looks > 0);
  CHECK(taken == 0);
}
#endif

TEST_CASE("the sparse LU solves both ways, and knows a singular matrix") {
  detail::Random random(1);
  for (int size = 1; size < 40; ++size) {
    ProgramBuilder builder;
    std::vector<int> rows = detail::indices(size);
    random.shuffle(rows);
    for (int line = 0; line < size; ++line) builder.add_row(0, 0);
    for (int column = 0; column < size; ++column) {
      builder.add_column(0);
      for (int row = 0; row < size; ++row)
        builder.put(row, column,
                    row == rows[column] ? 1 + random.fraction()
                                        : (random.below(5) == 0 ? 4 * random.fraction() - 2 : 0));
    }
    const detail::SparseLines columns = builder.build().columns;
    std::vector<double> wanted(size);
    for (double& value : wanted) value = random.fraction();
    std::vector<double> by_row(size);
    std::vector<double> by_column(size);
    for (int column = 0; column < size; ++column) {
      for (const auto& entry : columns[column]) {
        by_row[entry.index] += entry.value * wanted[column];
        by_column[column] += entry.value * wanted[entry.index];
      }
    }
    detail::SparseLu factors;
    REQUIRE(factors.factorise(columns));
    std::vector<double> found;
    factors.solve(by_row, found);
    for (int line = 0; line < size; ++line) CHECK(found[line] == Approx(wanted[line]).margin(1e-8));
    factors.solve_transposed(by_column, found);
    for (int line = 0; line < size; ++line) CHECK(found[line] == Approx(wanted[line]).margin(1e-8));
  }
  detail::SparseLines twins;
  for (int column = 1; column <= 2; ++column) {
    twins.entries.push_back({0, 0.1 * column});
    twins.entries.push_back({1, 0.3 * column});
    twins.end_line();
  }
  CHECK(!detail::SparseLu().factorise(twins));
}
