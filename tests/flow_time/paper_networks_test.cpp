#include "resched/flow_time/paper_networks.hpp"

#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("the paper's networks can be looked at and solved") {
  auto instance = placed(2, {1, 2, 3, 4, 5, 6}, {0, 0, 0, 0, 0, 0});
  const flow_time::Network network = flow_time::position_network(instance);
  CHECK(boost::num_edges(network.graph) == 6 + 6 * 12 + 12);
  CHECK(evaluate(instance, flow_time::cheapest_schedule(network).value()).flow_time == 34);
  instance.close_machine("m0");
  CHECK(evaluate(instance,
                 flow_time::cheapest_schedule(flow_time::new_machines_network(instance, 2)).value())
            .flow_time == 35);
  instance.remove_machine("m0");
  CHECK(!flow_time::cheapest_schedule(flow_time::new_machines_network(instance, 2)));
  instance.resize_job("j0", Int{1} << 55);
  CHECK_THROWS_AS(flow_time::position_network(instance), Unsupported);
}
