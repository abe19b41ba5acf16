// Tables in the layouts that tools print.
#include <map>
#include <sstream>

#include "resched/io/read.hpp"
#include "support/catch.hpp"
#include "support/reading.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("every layout of a table reads alike, however it was saved") {
  const std::string text = GENERATE(
      as<std::string>(),
      " name | size | node\n------+------+------\n café | 1.5 kB | n 1\n x | 20 | b\n y | 3 |\n(3 "
      "rows)\n\nTime: 0.4 ms\n",
      "+------+------+------+\n| name | size | node |\n+------+------+------+\n| café | 1500 | n 1 "
      "|\n| x | 20 | b |\n| y | 3 | NULL |\n+------+------+------+\n3 rows in set (0.00 sec)\n",
      "┌──────┬──────┬──────┐\n│ name │ size │ node │\n╞══════╪══════╪══════╡\n│ café │ 1500 │ n 1 "
      "│\n├──────┼──────┼──────┤\n│ x │ 20 │ b │\n│ y │ 3 │ │\n└──────┴──────┴──────┘\n",
      "# Shards\n\n| **Name** | Size | Node |\n|:-|-:|:-:|\n| `café` | 1500 | n 1 |\nx | 20 | b\n| "
      "y | 3 | |\n\nAs of May.\n",
      "name|size|node\ncafé|1500|n 1\nx|20|b\ny|3|\n(3 Zeilen)\n",
      "name,size,node\n----,----,----\ncafé,1500,n 1\nx,20,b\ny,3,\n\n(3 rows affected)\n",
      "NAME   SIZE     NODE\ncafé   1.5 kB   n 1\nx      20       b\ny      3\n",
      "```\n$ list\nJob ID Host name   Size\n------ --------- ------\ncafé   n 1       1.5 kB\nx   "
      "   b             20\ny                     3\n```\n",
      "name  size  node\ncafé  1500  n 1\nx             20  b\ny  3  -\n",
      R"([{"name": "café", "size": 1500, "node": "n 1", "tags": [1]},
 {"node": "b", "size": "20", "name": "x"}, {"name": "y", "size": 3, "node": null}])",
      "{\"name\": \"café\", \"size\": 15e2, \"node\": \"n 1\"}\n{\"name\": \"x\", \"size\": 20, "
      "\"node\": \"b\"}\n{\"name\": \"y\", \"size\": 3}\n");
  for (const std::string& saved : everyday_variations(text)) {
    CAPTURE(saved);
    CHECK(digest(saved) == "café:1500@n 1 x:20@b y:3@ | b n 1");
  }
}

TEST_CASE("a listing's columns are told without guessing") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>({
      {"\x1b[1mname\x1b[0m  size  node\n\x1b[1;32mx\x1b[m     5     a\n", "x:5@a | a"},
      {"name size node\nabcd 10 b\nefgh 1000 b\n", "abcd:10@b efgh:1000@b | b"},
      {"Job   Machine  Duration (min)\nWO-1  Press 1  90\nWO-2  Press 2  1 h\n",
       "WO-1:90@Press 1 WO-2:60@Press 2 | Press 1 Press 2"},
      {"name   size node\nx         5 a\nmuch-too-long    70 b\n",
       "much-too-long:70@b x:5@a | a b"},
      {"name  note  size  node\nx           5     a\ny     7     6     b\n", "x:5@a y:6@b | a b"},
      {"name  size  node\n日本  5     a\nabcd  6     b\n", "abcd:6@b 日本:5@a | a b"},
      {"| id | size | node |\n|---|---|---|\n| a\\|b | 1 | n |\n| \"q | 2 | n |\n| # 3 | 3 | n |\n",
       "\"q:2@n # 3:3@n a|b:1@n | n"},
      {" node | id | size\n---+---+---\n    | x | 1\n a | y | 2\n", "x:1@ y:2@a | a"},
      {R"({"id": "x", "length": 3, "machine": "a"})", "x:3@a | a"},
      {"id,length,machine\n(4 rows),1,a\n--,2,a\n", "(4 rows):1@a --:2@a | a"},
  }));
  CHECK(digest(text) == expected);
}

TEST_CASE("--columns and machine files take every layout") {
  const auto instance = read_text(
      R"([{"vm": 101, "on": "a", "use": {"cpu": 2}, "demand": {"disk": "1gb"}, "release": "v1"}])",
      {.columns = {{"id", "vm"}, {"machine", "on"}, {"demand.cpu", "use.cpu"}, {"release", ""}},
       .machine_file = GENERATE(
           as<std::string>(),
           "NAME  capacity.cpu  capacity.disk  rack\na     4             2gb            r1\n",
           "id | capacity.cpu | capacity.disk | rack\n-+-\na | 4 | 2gb | r1\n(1 row)\n",
           R"([{"id": "a", "capacity": {"cpu": 4, "disk": "2gb"}, "rack": "r1"}])"),
       .lengths_optional = true});
  CHECK(instance.machines().size() == 1);
  CHECK(instance.machine(MachineId{0}).labels == Labels{{"rack", "r1"}});
  CHECK(instance.demand(instance.find_job("101").value()).size() == 2);
  CHECK(instance.machine(MachineId{0}).capacity.size() == 2);
}

TEST_CASE("clock times are hours, minutes and seconds") {
  CHECK(digest("Job,Machine,Duration\na,p,1:30:00\nb,p,0:00:01.25\nc,p,26:15:00\n") ==
        "a:5400@p b:1.25@p c:94500@p | p");
  CHECK(digest("id,node,time (min)\na,p,1:30:00\nb,p,5\n") == "a:90@p b:5@p | p");
  for (const char* text : {"1-02:00:00", "1 day 02:00:00", "1 day, 2:00:00"})
    CHECK(io::read_amount(text) == 26 * 3600);
  for (const char* text :
       {"1:60:00", "1:3:00", "-1:00:00", "1:00:00 PM", ":", "1:00:00:00", "1:00:00."})
    CHECK(mentions(error_of<InvalidInput>([&] { io::read_amount(text); }), "such as 1:30:00"));
}

TEST_CASE("a table that cannot be read says what to do") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"id,length,machine\nx,1:30,a\n", "line 2: job 'x': '1:30' is ambiguous"},
      {"Report\nname;port;Max mem;node\nx;80;5;a\n",
       "line 2: found no header with a column for 'length'; the headings are 'name', 'port', 'Max "
       "mem', 'node'; say which to use, as in --columns 'length=Max mem'"},
      {"POD   MILLICORES\nweb   250\n",
       "for 'id' and 'length'; the headings are 'POD', 'MILLICORES'"},
      {R"([{"pod": "web", "size": 3}])", "--columns id=pod"},
      {"x,1,a\n", "this row looks like data: 'x', '1', 'a'"},
      {"name size node\nx 1 a\ny 2 b c\n", "line 3: this row does not line up"},
      {"id|size\n-|-\nx|1|2\n", "line 3: 3 cells under a header of 2"},
      {"id|size\n-|-\nx|1\n\nnode|disk\n-|-\na|5\n", "line 5: a second table"},
      {"```json\n{\"a\": 1}\n```\n", "line 1: this looks like JSON"},
      {"\n// timings\n[{\"id\": \"x\", \"length\": 1}]", "line 2: this looks like JSON"},
      {"/* a\n b */ {\"jobs\": []}", "line 1: this looks like JSON"},
      {"# note\n[[\"a\", 1]]", "this looks like JSON"},
      {R"([{"id": "x", "size": 1, "node": ["a", "b"]}])", "'node' holds an array"},
      {R"([{"id": "x", "size": 1, "size": 2}])", "duplicate key 'size'"},
      {R"([{"id": "x", "size": 1}, 3])", "expected a record"},
      {R"([{"id": "x\u0000", "size": 1}])", "NUL"},
      {"{\"id\": \"x\", \"size\": 1}\n{\"id\": \"y\", \"size\": 1}\n{\"id\": \"z\",",
       "line 3: malformed JSON"},
      {"{\"id\": \"x\", \"size\": 1}\n\n{\"id\": \"y\"}\n", "line 3: job 'y': the length is empty"},
  }));
  CHECK(mentions(refusal(text), message));
}

TEST_CASE("records of ever new keys are refused, not read in square time") {
  std::string text;
  for (int row = 0; row < 600; ++row) text += "{\"key" + std::to_string(row) + "\": 1}\n";
  CHECK(mentions(refusal(text), "line 513: the records have more than the limit of 512"));
}

TEST_CASE("a long table reads alike on two threads, and its first fault is told") {
  constexpr int rows = 7000;
  const auto table_with = [](const std::map<int, std::string>& changed) {
    std::string text = "id;length;machine;position;label.topic\n";
    for (int line = 2; line <= rows; ++line) {
      std::ostringstream usual;
      usual << 'j' << line << ';' << line << ";m" << line % 7;
      if (line < 100) usual << ';' << line << ";t";
      text.append(changed.contains(line) ? changed.at(line) : usual.str()).append("\n");
    }
    return text;
  };
  // Only the later row shows that the point separates thousands.
  const std::string text = table_with({{3000, "x;1.234;m1"}, {5000, ";;idle"}, {6500, "y;0,5;"}});
  const io::FileInstance instance = read_text(text, {.threads = 2});
  CHECK(digest(instance) == digest(text, {.threads = 1}));
  CHECK(instance.length(instance.find_job("x").value(), {}) == 1234);
  CHECK((instance.jobs().size() == rows - 2 && instance.find_machine("idle")));
  CHECK(std::ranges::count_if(instance.jobs(), [&](JobId job) {
          return instance.position(job) || !instance.labels(job).empty();
        }) == 98);

  const auto fault_in = [&](const std::map<int, std::string>& changed) {
    return error_of<InvalidInput>([&] { read_text(table_with(changed), {.threads = 2}); });
  };
  CHECK(fault_in({{4000, "j9;1;m1"}, {4200, "z;many;m1"}}) == "line 4000: job 'j9': duplicate id");
  CHECK(fault_in({{4200, "z;many;m1"}, {4300, "j9;1;m1"}}).starts_with("line 4200: job 'z'"));
}

namespace {

/// Each row with its line, or the fault without the text that the parser quotes.
std::string records_in(const std::string& text, int threads, std::size_t block_bytes) {
  std::istringstream bytes(text);
  detail::Decoder input(bytes);
  try {
    detail::Rows rows(detail::JsonRecords::read(input, threads, block_bytes));
    std::string found = "under " + std::to_string(rows.line()) + ": ";
    for (std::size_t place = 0; place < rows.header().size(); ++place)
      found += rows.header()[place] + (rows.holds_lists(place) ? "[] " : " ");
    while (rows.next()) found += std::to_string(rows.line()) + ": " + detail::joined(rows.cells());
    return found;
  } catch (const InvalidInput& error) {
    const std::string message = error.what();
    return message.substr(0, message.find("; last read"));
  }
}

}  // namespace

TEST_CASE("JSON records read alike wherever they are cut into blocks, and so do their faults") {
  const bool in_array = GENERATE(true, false);
  const auto [changed, outcome] = GENERATE(table<std::string, std::string>({
      {R"({"id": "f"})", "under 1: id length demand.cpu machine tags[] late 1: a, 1"},
      {R"({"id": "f", "id": "g"})", "line 7: duplicate key 'id'"},
      {R"({"id": "f}, {"id": "g"})", "line 7: malformed JSON"},
      {R"({"id": "f"}})", "line 7: malformed JSON"},
      {R"({"id": "f"},,)", "line 7: malformed JSON"},
      {R"({"id": "f"}])", "line 7: malformed JSON"},
      {R"("{")", "line 7: expected a record"},
  }));
  const std::vector<std::string> records{R"({"id": "a", "length": 1})",
                                         R"({"id": "b\"}, {", "length": 2.5})",
                                         R"({"length": 3, "id": "c\\"})",
                                         "{\"id\": \"é\",\r\n \"demand\": {\"cpu\": 4}}",
                                         R"({"machine": "m", "tags": [{}, {"a": "]"}], "id": "e"})",
                                         changed,
                                         R"({"id": "h", "length": 7})",
                                         R"({"late": true, "id": "i"})",
                                         R"({"id": "j", "length": 9})"};
  std::string text;
  for (const std::string& record : records)
    text += (text.empty() ? "" : (in_array ? ",\n" : "\n")) + record;
  if (in_array) text = "[" + text + "]";

  const std::string expected = records_in(text, 1, 1);
  CHECK(expected.starts_with(outcome));
  for (std::size_t bytes = 1; bytes <= text.size(); ++bytes) {
    CAPTURE(text, bytes);
    REQUIRE(records_in(text, 2, bytes) == expected);
  }
}

TEST_CASE("the limit on keys is told at the same line when records are read in blocks") {
  std::string text;
  for (int row = 0; row < 2000; ++row) text += "{\"key" + std::to_string(row) + "\": 1}\n";
  for (const std::size_t bytes : {1000, 5000, 7000, 10'000})
    CHECK(records_in(text, 2, bytes).starts_with("line 513: the records have more than the limit"));
}
