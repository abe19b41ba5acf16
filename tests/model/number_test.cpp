#include "resched/model/number.hpp"

#include <cmath>

#include "resched/model/detail/name_index.hpp"
#include "resched/support/radix_order.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using resched::Number;

TEST_CASE("decimals are exact") {
  CHECK(Number(0.1) + 0.2 == Number(0.3));
  CHECK(Number::parse("1.50e3") == Number(1500));
  CHECK(Number::parse("0.0007311240769922733").value().to_string() == "0.0007311240769922733");
  CHECK(Number::parse("123456789012345678901234567890").value().to_string() ==
        "123456789012345678901234567890");
  CHECK(Number::parse("1e-400") == Number(0));
  CHECK((Number(-7) / 4).to_string() == "-1.75");
  CHECK((Number(1) / 3).to_string() == "0.3333333333333333");
  for (const char* text :
       {"", ".", "1e", "1.2.3", "nan", "1e36", "0x10", "1 ", "--1", "1e99999999999"})
    CHECK(!Number::parse(text));
  CHECK_THROWS_AS(Number(NAN), resched::InvalidInput);
}

TEST_CASE("fractions compare like their cross products") {
  testing::Random random(1);
  for (int round = 0; round < 2000; ++round) {
    const auto most = round % 2 == 0 ? 9 : 1'000'000'000;
    const std::array<std::int64_t, 4> part{random.between(-most, most), random.between(1, most),
                                           random.between(-most, most), random.between(1, most)};
    CHECK(((Number::fraction(part[0], part[1]) <=> Number::fraction(part[2], part[3])) ==
           (part[0] * part[3] <=> part[2] * part[1])));
  }
}

TEST_CASE("a sum that outgrows 128 bits stays close") {
  Number sum;
  double wanted = 0;
  for (int term = 1; term < 300; ++term) {
    sum += Number(1) / term;
    wanted += 1.0 / term;
  }
  CHECK(sum.to_double() == Approx(wanted).epsilon(1e-14));
}

TEST_CASE("names sort by the numbers in them") {
  const std::vector<std::string> names{"a",   "a-",    "a1",     "a1x", "a2", "a01",
                                       "a10", "a10b2", "a10b11", "aa",  "b"};
  for (const auto& left : names) {
    for (const auto& right : names)
      CHECK(resched::detail::name_before(left, right) == (&left < &right));
  }
}

TEST_CASE("an index lists its names in their order, also after it has changed") {
  using resched::detail::NameIndex;
  const auto check = [](const NameIndex& index, std::vector<std::string> wanted) {
    std::sort(wanted.begin(), wanted.end(), resched::detail::name_before);
    std::vector<std::string> listed;
    for (const auto number : index.numbers()) listed.push_back(index.name(number));
    CHECK(listed == wanted);
  };
  // Long runs of digits and NULs are what a sorting key cannot hold.
  const std::vector<std::string> pieces{
      "0", "1", "9", "/", ":", "a", "\xc3\xa9", "suite/case-", {'\0'}, std::string(127, '7')};
  const auto [prefix, draws] = GENERATE(table<std::string, int>(
      {{"", 4000}, {"", 4001}, {"", 4002}, {"a", 4000}, {"shard-1", 18'000}}));
  testing::Random random(draws);
  NameIndex index;
  std::vector<std::string> names;
  for (int draw = 0; draw < draws; ++draw) {
    std::string name = prefix;
    for (auto left = random.below(8); left > 0; --left) name += pieces[random.below(10)];
    if (index.find(name)) continue;
    index.add(name);
    names.push_back(name);
  }
  index.sort(2);
  check(index, names);
  NameIndex copy = index;
  copy.erase(0);
  copy.add("5 more");
  check(index, names);
  names.front() = "5 more";
  check(copy, names);
}

TEST_CASE("the radix order is that of a stable sort") {
  const auto most = GENERATE(std::int64_t{3}, std::int64_t{1} << 30, std::int64_t{1} << 61);
  testing::Random random(2);
  std::vector<std::int64_t> keys(GENERATE(3000, 200'000));
  for (auto& key : keys) key = random.between(0, random.below(2) == 0 ? most : 1000);
  auto wanted = resched::detail::indices(static_cast<int>(keys.size()));
  std::stable_sort(wanted.begin(), wanted.end(),
                   [&](int left, int right) { return keys[left] > keys[right]; });
  CHECK((resched::detail::descending_order(keys) == wanted));
}
