// Tables that could be read as another problem than the one that was meant.
#include "resched/io/csv.hpp"
#include "resched/model/detail/amount_text.hpp"
#include "support/reading.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("a heading's unit holds for plain numbers, and other amounts are converted to it") {
  const std::string minutes =
      "Job,Machine,Duration (min),extension (s),remaining\na,P1,90,30,1h\nb,P1,2h\n";
  CHECK(digest(minutes) == "a:90@P1 b:120@P1 | P1");
  const auto instance = read_text(minutes);
  CHECK(instance.extensions().usual({}) == 0.5);
  CHECK(instance.remaining({}) == 60);
  CHECK(io::read_amount_in(instance.units().length, "2h") == 120);
  CHECK(io::read_amount_in(instance.units().length, "2") == 2);
  CHECK_THROWS_AS(io::read_amount_in(instance.units().length, "2gb"), InvalidInput);
  CHECK(mentions(refusal("id,size (GB),node\na,1,n\nb,5s,n\n"),
                 "line 3: job 'b': '5s' mixes sizes with times"));
  CHECK(digest("id,size (GB),node\na,2gb,n\n") == "a:2000000000@n | n");
  CHECK(digest("id,size_gb,node\na,2,n\nb,,n\n",
               {.default_length = 5e8, .default_length_dimension = Dimension::size}) ==
        "a:2@n b:0.5@n | n");
}

TEST_CASE("the units of lengths and costs are found") {
  const auto scales = [](const std::string& text, io::CostRule rule = io::CostRule::as_written) {
    const Units units = read_text(text, {.machines = 1, .cost = rule}).units();
    return std::pair(units.length.scale, units.cost.scale);
  };
  using Scales = std::pair<Number, Number>;
  CHECK(scales("id,size [GiB]\na,1\n", io::CostRule::length) == Scales{1 << 30, 1 << 30});
  CHECK(scales("id,duration_ms,cost (MB)\na,1,1\n") == Scales{0.001, 1e6});
  CHECK(scales("id,seconds,cost\na,1,2gb\n") == Scales{1, 1});
  CHECK(scales("id,seconds,cost\na,1,2gb\n", io::CostRule::unit) == Scales{1, 0});
  CHECK(scales("id,length\na,1\n") == Scales{0, 0});
  CHECK(scales(R"({"a": 1})") == Scales{1, 0});
  CHECK(read_text(R"({"a": "1gb"})", {.machines = 1}).units().length.dimension == Dimension::size);
}

TEST_CASE("amounts print in the input's units, and a bound stays true") {
  using detail::amount_text;
  const Unit bytes{Dimension::size, 1};
  const Unit seconds{Dimension::time, 1};
  CHECK(amount_text(77'000'000'000, bytes) == "77 GB");
  CHECK(amount_text(1536, {Dimension::size, 1 << 20, true}) == "1.5 GiB");
  CHECK(amount_text(0, bytes) == "0 B");
  CHECK(amount_text(142, seconds) == "2 min 22 s");
  CHECK(amount_text(119.99, seconds) == "2 min");
  CHECK(amount_text(119.99, seconds, detail::Round::down) == "1 min 59.9 s");
  CHECK(amount_text(195, {Dimension::time, 60}) == "3 h 15 min");
  CHECK(amount_text(0.000004, seconds) == "4 µs");
  CHECK(amount_text(Number(2) / 3, {}, detail::Round::down) == "0.666666666");
  CHECK(amount_text(1234567, {}) == "1,234,567");
}

TEST_CASE("a placeholder is no machine") {
  const std::string table = "id,size,node\na,1,n\nb,2,null\nc,3,<none>\nd,4,-\ne,5,N/A\nf,6,NA\n";
  CHECK(digest(table) == "a:1@n b:2@ c:3@ d:4@ e:5@ f:6@NA | NA n");
  CHECK(mentions(remarks(table), "4 jobs with a machine such as 'null' counted as new"));
  CHECK(digest("id,length,machine,from\na,1,null,\n") == "a:1@null | null");
  CHECK(digest("id,size,node\na,1,none\n", {.machines = std::vector<std::string>{"none"}}) ==
        "a:1@none | none");
  CHECK(mentions(refusal("id,size,node\na,null,n\n"), "the length is empty"));
}

TEST_CASE("a job that is on its way is pinned at its destination") {
  const std::string table = "id,size,node\na,1,es-1 -> 192.0.2.3 AbCd es 3\nb,1,x -> y\n";
  CHECK(digest(table) == "a:1@es 3 b:1@y | es 3 es-1 x y");
  CHECK(read_text(table).pinned({}));
}

TEST_CASE("a row that holds a total is refused with its line") {
  const auto [rows, line] = GENERATE(table<std::string, std::string>({
      {"a,P1,90\nb,P1,45\nP1 Total,,135\nc,P2,60\n", "line 4"},
      {"a,P1,90\nb,P1,45\nSubtotal,P1,135\n", "line 4"},
      {"a,P1,90\nc,P2,60\nb,P1,45\nTotal for P2,,60\n", "line 5"},
      {"a,P1,90\nb,P1,45\nP1,,135\n", "line 4"},
      {"Total,,135\na,P1,90\nb,P2,45\n", "line 2"},
      {"Sum of P1,,135\na,P1,90\nb,P1,45\nc,P2,1\n", "line 2"},
  }));
  CHECK(mentions(refusal("job,machine,duration\n" + rows), line + ": '"));
}

TEST_CASE("a job may have a total in its name") {
  CHECK(refusal("id,node,size\na,n,5\ntest_total,n,5\ncart shows total,n,10\ntotal,n,7\n") ==
        "no error");
}

TEST_CASE("a comment may hold anything, and a name may start with a hash") {
  CHECK(digest("# name, size, node\nid,size,node\n# moved, 5, n\n#see a, b\n# "
               "\"open\n##x,1,n\n#17,2,n\n") == "#17:2@n | n");
  CHECK(digest("# id,size,node\na,1,n\n") == "a:1@n | n");
  CHECK(mentions(refusal("id,size,node\n# one\nx,y,n\n"), "line 3"));
  CHECK(mentions(remarks("id,size,node\n#17,2,n\n"), "line 2 starts with #"));
}

TEST_CASE("a broker is a machine, unless another column was before") {
  CHECK(digest("id,size,broker\na,1,7\n") == "a:1@7 | 7");
  CHECK(digest("id,size,broker,host\na,1,7,h\n") == "a:1@h | h");
  CHECK(mentions(remarks("id,size,broker\na,1,7\n", {.add_machines = 4}),
                 "--add-machine 4 adds the one named 4"));
  CHECK(digest("id,size,broker\na,1,7\n", {.add_named = {"4"}}) == "a:1@7 | 4 7");
}

TEST_CASE("an unused column of machines is warned of") {
  const io::ReadOptions options{.machines = std::vector<std::string>{"x", "y"}};
  CHECK(mentions(remarks("id,size,where\na,1,x\nb,1,y\n", options),
                 "warning: column 'where' holds the machines' names"));
  CHECK(!mentions(remarks("id,size,owner\na,1,p\nb,1,q\n", options), "warning"));
}

TEST_CASE("the jobs that came and went since an earlier plan are counted") {
  const io::Plan earlier{{{"m0", {"x", "old1", "old2"}}}};
  CHECK(mentions(remarks(R"({"x": 1, "y": 1})", {.from = earlier}), "1 job new, 2 gone, 1 kept"));
}

TEST_CASE("what CSV cannot hold is named") {
  CHECK(io::lost_in_csv(read_text(R"({"machines": [{"id": "a", "available": 100, "closed": true}],
      "jobs": [{"id": "x", "length": 5, "allowed": ["a"]}]})")) ==
        std::vector<std::string>{"available", "closed", "allowed"});
  CHECK(io::lost_in_csv(read_text("id,size,node,cost\na,1,n,2\n")).empty());
}

TEST_CASE("a heading that names a unit of time is a length, and goes before a weight") {
  for (const std::string heading : {"hours", "Seconds", "run_secs", "Estimate (h)", "duration"})
    CHECK(digest("job,weight," + heading + ",node\nx,1,8,a\n") == "x:8@a | a");
  for (const std::string heading : {"due (days)", "remaining_hours", "min", "ns"})
    CHECK(digest("job,weight," + heading + ",node\nx,1,8,a\n") == "x:1@a | a");
  CHECK(digest("job,size,days,node\nx,1,8,a\n") == "x:1@a | a");
  CHECK(read_text("job,hours,node\nx,8,a\n").units().length.scale == 3600);
  CHECK(mentions(refusal("job,hours,days,node\nx,1,8,a\n"), "both 'hours' and 'days'"));
}

TEST_CASE("in a named resource, m is a thousandth") {
  const io::ReadOptions options{.machine_file = "id,capacity.cpu\na,3500m\n"};
  for (const char* text :
       {"id,length,node,demand.cpu\nx,1,a,500m\n",
        R"({"jobs": [{"id": "x", "length": 1, "machine": "a", "demand": {"cpu": "500m"}}]})"}) {
    const io::FileInstance pods = read_text(text, options);
    CHECK(evaluate(pods, pods.present()).utilization == Number::fraction(1, 7));
  }
  for (const char* text : {"id,length,node\nx,5m,a\n", "id,length,node,demand.ram\nx,1,a,512M\n",
                           "id,length,node,demand.gpu (h)\nx,1,a,2\ny,1,a,30m\n"})
    CHECK(mentions(refusal(text), "ambiguous unit"));
}

TEST_CASE("a weight is the length only where nothing else could be") {
  for (const std::string heading : {"processing", "process_time", "proc_time", "CycleTime", "ptime",
                                    "PT", "p", "work", "size"}) {
    CHECK(digest("job,weight," + heading + ",node\nx,1,8,a\n") == "x:8@a | a");
    CHECK(digest("job," + heading + ",node\nx,8,a\n") == "x:8@a | a");
  }
  CHECK(mentions(remarks("job,weight,build_time,node\nx,1,8,a\n"),
                 "warning: the weight was taken for the length"));
  CHECK(digest("job,work,node\nx,paint,a\n", {.lengths_optional = true}) == "x:0@a | a");
}

TEST_CASE("a time of delivery, age or waiting is no length") {
  for (const std::string heading : {"DeliveryTime_days", "DELIVERY (h)", "DeadlineHours (h)",
                                    "OrderAge_days", "waiting_mins", "LeadTime (days)"})
    CHECK(mentions(refusal("OrderID," + heading + ",node\nx,8,a\n"),
                   "no header with a column for 'length';"));
  CHECK(digest("OrderID,stage_mins,node\nx,8,a\n") == "x:8@a | a");
}

TEST_CASE("a cell that lists several machines or amounts is refused") {
  for (const std::string cell : {"[1,2,3]p1", "{a,b}", "1,2", "es-1, es-2", "n1;n2"})
    CHECK(mentions(refusal("id,length,machine\nx,1,\"" + cell + "\"\n"), "lists several machines"));
  CHECK(mentions(remarks("id,length,machine\nx,1,\"ada,bob\"\n"), "warning: line 2: 'ada,bob'"));
  CHECK(digest("id,length,machine\nx,1,\"1,2\"\n", {.machine_file = "id\n\"1,2\"\n"}) ==
        "x:1@1,2 | 1,2");
  for (const std::string cell : {"2,50m", "1,500m", "1,2"})
    CHECK(mentions(refusal("id  length  node  demand.cpu\nx   1       a     " + cell + "\n"),
                   "one for each container"));
  CHECK(read_text("id;length;node;demand.cpu\nx;1;a;1,2\n").demand({}) == ByResource{{"cpu", 1.2}});
}

TEST_CASE("a frame may be drawn with any signs, and may hold the headings") {
  for (const std::string text :
       {"┌─name─┬─size─┬─host─┐\n│ a-b  │    7 │ m    "
        "│\n└──────┴──────┴──────┘\n┌─name─┬─size─┬─host─┐\n│ c    │    3 │ m    "
        "│\n└──────┴──────┴──────┘\n\n2 rows in set. Elapsed: 0.001 sec.\n",
        "   ┌─name─┬─size─┬─host─┐\n1. │ a-b  │    7 │ m    │\n2. │ c    │    3 │ m    │\n   "
        "└──────┴──────┴──────┘\n",
        "+-name-+-size-+-host-+\n| a-b  |    7 | m    |\n| c    |    3 | m    "
        "|\n+------+------+------+\n",
        "┏━━━━━━┳━━━━━━┳━━━━━━┓\n┃ name ┃ size ┃ host ┃\n┡━━━━━━╇━━━━━━╇━━━━━━┩\n│ a-b  │    7 │ m "
        "   │\n│ c    │    3 │ m    │\n└──────┴──────┴──────┘\n",
        "╭──────┬──────┬──────╮\n│ name ┆ size ┆ host │\n│ a-b  ┆    7 ┆ m    "
        "│\n├╌╌╌╌╌╌┼╌╌╌╌╌╌┼╌╌╌╌╌╌┤\n│ c    ┆    3 ┆ m    │\n╰──────┴──────┴──────╯\n"}) {
    for (const std::string& saved : everyday_variations(text))
      CHECK(digest(saved) == "a-b:7@m c:3@m | m");
  }
}

TEST_CASE("a note names the columns of a machine file that do nothing") {
  const std::string jobs = "id,length,machine\nx,1,a\n";
  CHECK(mentions(remarks(jobs, {.machine_file = "id,closed\na,yes\n"}),
                 "'closed' is a label; as a field"));
  CHECK(mentions(remarks(jobs, {.machine_file = R"([{"id": "a", "tags": ["x"]}])"}),
                 "column 'tags' is not used"));
  CHECK(mentions(
      remarks(jobs, {.machine_file =
                         "disk.indices disk.used disk.total write_load node\n1b 1b 9b 2 a\n"}),
      "column 'write_load' is not used"));
}
