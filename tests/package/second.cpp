#include "resched/resched.hpp"

resched::Result plan_for(const resched::Instance<>& instance) {
  return resched::flow_time::spt(instance);
}
