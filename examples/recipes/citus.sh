#!/usr/bin/env bash
# Usage: citus.sh [--apply] [RESCHED FLAG...] [-- PSQL OPTION...]
# Evens out the bytes on the workers of Citus, and empties those that should have no shards.
# A worker is named HOST:PORT. TRANSFER_MODE is auto (the default), force_logical or block_writes.
# --save FILE stores the plan for review, --amend FILE changes it, and --plan FILE takes it as it is.
# --first-waves N carries out only so many waves.
source "$(dirname "$0")/common.sh"
read_arguments 0 "$@"

# sql PSQL_OPTION...: runs standard input on the coordinator.
sql() {
  psql --no-psqlrc --quiet --no-align --tuples-only --set ON_ERROR_STOP=1 \
    --set mode="${TRANSFER_MODE:-auto}" "${tool_arguments[@]}" "$@" --file -
}

# Citus moves colocated shards in one call, so each placement of such a set is one job. The shard
# of a single-shard table has no range, and colocation group 0 holds tables that stand alone.
# citus_shards lists a placement again for each secondary of its worker.
#
# Where the default strategy allows the shards of a set on different workers, the narrowest choice
# holds: that is the shard which it singles out. Citus itself asks about the first table's only.
sql >"$work/problem.json" <<'END'
SELECT shard_allowed_on_node_function AS is_allowed, node_capacity_function AS capacity_of
FROM pg_dist_rebalance_strategy WHERE default_strategy \gset
WITH workers AS (
  SELECT nodeid, nodename || ':' || nodeport AS worker, isactive,
         CASE WHEN shouldhaveshards AND isactive THEN :capacity_of(nodeid) ELSE 0 END AS capacity
  FROM pg_dist_node WHERE noderole = 'primary'),
shards AS (
  SELECT shardid, worker, shard_size, pg_dist_partition.ctid AS table_order,
         coalesce(nullif(colocation_id, 0) || '/' || coalesce(shardminvalue, ''), shardid::text) AS shard_set,
         ARRAY(SELECT other.worker FROM workers other
               WHERE other.capacity > 0 AND :is_allowed(shardid, other.nodeid)) AS allowed
  FROM citus_shards JOIN workers ON worker = nodename || ':' || nodeport
       JOIN pg_dist_shard USING (shardid) JOIN pg_dist_partition USING (logicalrelid)
  WHERE citus_table_type IN ('distributed', 'schema')),
placements AS (
  SELECT shard_set, worker, min(shardid) AS shard, sum(shard_size) || 'b' AS size,
         (array_agg(to_json(allowed) ORDER BY cardinality(allowed), table_order))[1] AS allowed
  FROM shards GROUP BY 1, 2)
SELECT json_build_object(
  'machines', (SELECT json_agg(json_build_object('id', worker, 'removed', capacity <= 0,
                                                 'speed', CASE WHEN capacity > 0 THEN capacity END))
               FROM workers WHERE isactive),
  'jobs', (SELECT coalesce(json_agg(json_build_object(
             'id', shard || '@' || worker, 'machine', worker, 'length', size, 'cost', size, 'group', shard_set,
             'allowed', CASE WHEN json_array_length(allowed) < (SELECT count(*) FROM workers WHERE capacity > 0)
                             THEN allowed END)), '[]')
           FROM placements));
END

move_shard() {
  say "moving shard ${1%%@*} from $2 to $3"
  sql --set shard="${1%%@*}" --set from_host="${2%:*}" --set from_port="${2##*:}" \
    --set to_host="${3%:*}" --set to_port="${3##*:}" >/dev/null \
    <<<"SELECT citus_move_shard_placement(:shard, :'from_host', :from_port, :'to_host', :to_port, :'mode');"
}

make_plan makespan "$work/problem.json"
stop_unless_applying
((waves > 0)) || exit 0

# No shard may move while a worker lacks them.
sql >/dev/null <<<"SELECT replicate_reference_tables(:'mode');"
each_move move_shard
