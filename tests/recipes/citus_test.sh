#!/usr/bin/env bash
# citus.sh with a real PostgreSQL, in which tables and functions stand in for Citus. The server
# listens on a socket in the scratch folder, and on no port.
source "$(dirname "$0")/support.sh"
programs=$(find /usr/lib/postgresql -maxdepth 2 -name bin | sort -V | tail -n 1)
mkdir server
hand_over server
"${unprivileged[@]}" "$programs/initdb" --no-sync --auth trust --username tester server/data >said 2>&1 || die "$(cat said)"
"${unprivileged[@]}" "$programs/postgres" -D server/data -k "$scratch/server" -c listen_addresses= -F >server.log 2>&1 &
servers+=($!)
export PGHOST=$scratch/server PGUSER=tester PGDATABASE=postgres
until "$programs/pg_isready" --quiet; do
  kill -0 "${servers[0]}" || die "$(cat server.log)"
  sleep 0.1
done

query() { psql --no-psqlrc --quiet --no-align --tuples-only --set ON_ERROR_STOP=1 "$@"; }
loads() {
  query -c "SELECT nodeport, sum(shard_size) FROM citus_shards WHERE citus_table_type <> 'reference'
    AND nodename <> 'standby' GROUP BY 1 ORDER BY 1" | xargs
}
query --file "$here/stand_ins/citus.sql"

succeeds 'makespan 40 B' citus.sh
same '9701|80 9702|40' "$(loads)"
succeeds 'moving shard' citus.sh --apply
same '9701|40 9702|40 9703|40' "$(loads)"
succeeds 'moves 0' citus.sh --apply

# The default strategy gives one shard a worker to itself. Its colocated shard follows it.
query -c "CREATE FUNCTION isolate(shard bigint, node int) RETURNS bool LANGUAGE sql RETURN (shard = 4) = (node = 3)" \
  -c "UPDATE pg_dist_rebalance_strategy SET shard_allowed_on_node_function = 'isolate' WHERE default_strategy"
for _ in isolates 'keeps it so'; do
  succeeds valid citus.sh --apply
  same '2 4' "$(query -c 'SELECT shardid FROM citus_shards WHERE nodeport = 9703 ORDER BY 1' | xargs)"
done
query -c "CREATE FUNCTION weigh(node int) RETURNS real LANGUAGE sql RETURN CASE node WHEN 3 THEN 2.5 ELSE 1 END" \
  -c "UPDATE pg_dist_rebalance_strategy SET shard_allowed_on_node_function = DEFAULT, node_capacity_function = 'weigh'"
succeeds valid citus.sh --apply
[[ $(loads) == *'9703|'[67]0 ]] || die "the largest worker must get most: $(loads)"
query -c 'UPDATE pg_dist_rebalance_strategy SET node_capacity_function = DEFAULT'
succeeds 'makespan 40 B' citus.sh --apply

# The drain stops at a shard that cannot move, and goes on from there in another mode.
query -c 'UPDATE pg_dist_node SET shouldhaveshards = false WHERE nodeport = 9702' \
  -c 'INSERT INTO keyless SELECT shardid FROM citus_shards'
fails 'without a REPLICA IDENTITY' citus.sh --apply
same 1 "$(grep -c 'moving shard' said)"
TRANSFER_MODE=block_writes succeeds 'moving shard' citus.sh --apply
same '9701|60 9703|60' "$(loads)"

fails 'database "elsewhere" does not exist' citus.sh -- --dbname elsewhere
query -c 'UPDATE pg_dist_shard SET size = NULL WHERE shardid = 5'
fails 'the length is empty' citus.sh --apply
