// The least that shows that the headers are found.
#include "resched/model/number.hpp"

int main() { return resched::Number(0.1) + 0.2 == 0.3 ? 0 : 1; }
