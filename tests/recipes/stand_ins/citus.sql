-- Stands in for Citus, in a plain PostgreSQL: its catalogue, and the two calls with their errors.
CREATE TABLE pg_dist_node (nodeid serial, groupid int, nodename text, nodeport int, isactive bool DEFAULT true,
  noderole text DEFAULT 'primary', shouldhaveshards bool DEFAULT true, has_references bool DEFAULT true);
CREATE TABLE pg_dist_partition (logicalrelid text, table_type text, colocationid int);
CREATE TABLE pg_dist_shard (logicalrelid text, shardid bigint, shardminvalue text, size bigint);
CREATE TABLE pg_dist_placement (shardid bigint, groupid int);
CREATE TABLE keyless (shardid bigint); -- The shards of tables without a replica identity.

-- As in Citus, a placement belongs to a group, and so is listed for each of the group's nodes.
CREATE VIEW citus_shards AS
SELECT logicalrelid AS table_name, shardid, table_type AS citus_table_type, colocationid AS colocation_id,
       nodename, nodeport, size AS shard_size
FROM pg_dist_partition NATURAL JOIN pg_dist_shard NATURAL JOIN pg_dist_placement NATURAL JOIN pg_dist_node;

CREATE FUNCTION citus_shard_allowed_on_node_true(bigint, int) RETURNS bool LANGUAGE sql RETURN true;
CREATE FUNCTION citus_node_capacity_1(int) RETURNS real LANGUAGE sql RETURN 1;
CREATE TABLE pg_dist_rebalance_strategy (name name, default_strategy bool,
  node_capacity_function regproc DEFAULT 'citus_node_capacity_1',
  shard_allowed_on_node_function regproc DEFAULT 'citus_shard_allowed_on_node_true');
INSERT INTO pg_dist_rebalance_strategy VALUES ('by_shard_count', false), ('by_disk_size', true);

CREATE FUNCTION replicate_reference_tables(shard_transfer_mode text DEFAULT 'auto') RETURNS void
LANGUAGE sql AS 'UPDATE pg_dist_node SET has_references = true';

-- Like the real one, it does not ask the strategy whether the shard is allowed there.
CREATE FUNCTION citus_move_shard_placement(shard_id bigint, source_name text, source_port int,
  target_name text, target_port int, shard_transfer_mode text DEFAULT 'auto') RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
  source_group int := (SELECT groupid FROM pg_dist_node WHERE (nodename, nodeport) = (source_name, source_port));
  target pg_dist_node;
  colocated bigint[];
BEGIN
  SELECT * INTO target FROM pg_dist_node WHERE (nodename, nodeport) = (target_name, target_port);
  IF NOT FOUND OR NOT target.isactive OR NOT target.shouldhaveshards OR target.noderole <> 'primary' THEN
    RAISE 'Moving shards to a node that is missing, not active, secondary or should have none is not supported';
  ELSIF EXISTS (SELECT FROM pg_dist_node WHERE NOT has_references) THEN
    RAISE 'there are missing reference tables on some nodes';
  END IF;
  WITH shards AS (SELECT * FROM citus_shards JOIN pg_dist_shard USING (shardid))
  SELECT array_agg(other.shardid) INTO colocated FROM shards own, shards other
  WHERE (own.shardid, own.nodename, own.nodeport) = (shard_id, source_name, source_port)
    AND (other.shardid = own.shardid OR (own.colocation_id <> 0 AND other.colocation_id = own.colocation_id
         AND other.shardminvalue IS NOT DISTINCT FROM own.shardminvalue));
  IF colocated IS NULL THEN
    RAISE 'could not find placement matching "%:%"', source_name, source_port;
  ELSIF EXISTS (SELECT FROM pg_dist_placement WHERE (shardid, groupid) = (shard_id, target.groupid)) THEN
    RAISE 'shard % already exists in the target node', shard_id;
  ELSIF shard_transfer_mode = 'auto' AND EXISTS (SELECT FROM keyless WHERE shardid = ANY (colocated)) THEN
    RAISE 'cannot use logical replication to transfer shards without a REPLICA IDENTITY or PRIMARY KEY';
  END IF;
  UPDATE pg_dist_placement SET groupid = target.groupid WHERE shardid = ANY (colocated) AND groupid = source_group;
END $$;

-- Two workers share a host, and the first has a secondary. The new one lacks the reference tables.
INSERT INTO pg_dist_node (groupid, nodename, nodeport) VALUES (1, 'db', 9701), (2, 'db', 9702);
INSERT INTO pg_dist_node (groupid, nodename, nodeport, has_references) VALUES (3, 'new\db', 9703, false);
INSERT INTO pg_dist_node (groupid, nodename, nodeport, noderole) VALUES (1, 'standby', 5432, 'secondary');
INSERT INTO pg_dist_node (groupid, nodename, nodeport, shouldhaveshards) VALUES (0, 'coordinator', 5432, false);
INSERT INTO pg_dist_node (groupid, nodename, nodeport, isactive) VALUES (4, 'down', 5432, false);
INSERT INTO pg_dist_partition VALUES ('orders', 'distributed', 1), ('items', 'distributed', 1),
  ('single', 'distributed', 2), ('tenant.a', 'schema', 3), ('tenant.b', 'schema', 3),
  ('twice', 'distributed', 4), ('countries', 'reference', 5);
INSERT INTO pg_dist_shard VALUES ('orders', 1, '-2147483648', 20), ('orders', 2, '0', 20),
  ('items', 3, '-2147483648', 10), ('items', 4, '0', 10), ('single', 5, NULL, 20), ('tenant.a', 6, NULL, 10),
  ('tenant.b', 7, NULL, 10), ('twice', 8, '-2147483648', 10), ('countries', 9, NULL, 999);
INSERT INTO pg_dist_placement VALUES (1, 1), (3, 1), (2, 2), (4, 2), (5, 1), (6, 1), (7, 1), (8, 1), (8, 2),
  (9, 1), (9, 2);
