// The formats that list a plan's steps: moves, one machine's jobs, and the commands of
// Elasticsearch and Kafka.
#include <algorithm>
#include <sstream>

#include "commands.hpp"
#include "resched/io/csv.hpp"
#include "resched/io/elasticsearch.hpp"
#include "resched/io/kafka.hpp"
#include "resched/io/timings/job_names.hpp"

namespace cli {

bool wants_steps(const Arguments& arguments) {
  return resched::detail::is_among(format_of(arguments), " moves only elasticsearch kafka ");
}

void check_steps(const Arguments& arguments, const Loaded& loaded) {
  using resched::InvalidInput;
  const resched::io::FileInstance& instance = loaded.instance;
  if (arguments.wave && (arguments.only || !wants_steps(arguments)))
    throw InvalidInput("--wave needs --format moves, elasticsearch or kafka");
  if (arguments.only) resched::detail::check_job_names(instance, *arguments.only);
  if (format_of(arguments) == "elasticsearch") {
    for (const resched::JobId job : instance.jobs()) resched::detail::shard_fields(instance, job);
  }
  if (format_of(arguments) != "kafka") return;
  if (loaded.kafka.current.empty())
    throw InvalidInput(
        "--format kafka needs the current assignment, as the problem or with --from, since the "
        "first replica leads");
  for (const resched::MachineId machine : instance.machines())
    const resched::detail::KafkaPlace checked(instance.name(machine), loaded.kafka.disks);
}

std::string steps_text(const Arguments& arguments, const Loaded& loaded,
                       const resched::Result& result) {
  namespace io = resched::io;
  if (arguments.only) {
    std::string names = resched::detail::job_names(loaded.instance, result, *arguments.only);
    if (names.empty())
      warn("machine " + resched::detail::cited(*arguments.only) +
           " has no job; a test runner that is given no names may run them all");
    return names;
  }
  const std::string format = format_of(arguments);
  std::ostringstream out;
  if (format == "moves") io::write_moves(out, loaded.instance, result, arguments.wave);
  if (format == "elasticsearch")
    io::write_elasticsearch(out, loaded.instance, result, arguments.wave);
  const bool allocates = format == "elasticsearch" && !result.placements.empty();
  int files = std::max(result.wave_count(), result.moves.empty() ? 0 : 1);
  if (allocates) files = result.wave_count() + 1;
  if (format == "kafka") {
    const resched::detail::Reassignment reassignment(loaded.instance, result, loaded.kafka);
    reassignment.write(out, arguments.wave);
    files = reassignment.files();
  }

  if (files == 0) {
    note("nothing has to move");
  } else if (arguments.wave) {
    note("wave " + std::to_string(*arguments.wave) + " of " + std::to_string(files) +
         (allocates ? "; the last allocates the unassigned replicas" : ""));
  } else if (format != "moves" && files > 1) {
    warn("this holds all " + std::to_string(files) +
         " waves, which are not safe to run at once; write each with --wave N");
  }
  return std::move(out).str();
}

}  // namespace cli
