# What Proxmox's HA manager asks of a placement. Each function takes the list of guests.

def number: sub("^.*:"; "") | tonumber;
def members: [.resources | split(",")[] | number];
def in_effect: select((.disable // 0) == 0 and (.errors // {} | length) == 0);

# Before version 9 there are groups, which become rules here as they do in an upgrade.
def rules_from_groups($resources):
  map(. as $group | {type: "node-affinity", nodes, nofailback, strict: .restricted,
      resources: ([$resources[] | select(.group == $group.group) | .sid] | join(","))}
    | select(.resources != ""));

# The manager takes a guest back to the nodes of the highest priority, unless failback is off.
def wanted_nodes($rule; $falls_back; $online):
  [$rule.nodes | split(",")[] | split(":") | {node: .[0], priority: (.[1] // "0" | tonumber)} | select(IN(.node; $online[]))]
  | (map(.priority) | max) as $highest
  | map(select(.priority == $highest or ($falls_back | not)) | .node);

# A guest on the only node that it wants is held there. Its other nodes are then those of a failover.
def keep_to_nodes($ha; $nodes):
  [$nodes[] | select(.hastate != "maintenance") | .node] as $online
  | reduce ($ha.rules[] | in_effect | select(.type == "node-affinity")) as $rule (.;
      map(if IN(.vmid; $rule | members[]) | not then . else
        .vmid as $id
        | (first($ha.resources[] | select((.sid | number) == $id) | .failback) // 1) as $failback
        | ($failback != 0 and ($rule.nofailback // 0) == 0) as $falls_back
        | .is_held = (wanted_nodes($rule; $falls_back; $online) == [.node])
        | wanted_nodes($rule; $falls_back or .is_held; $online - [select(.is_held).node]) as $wanted
        | if .is_held and $wanted == [] and ($rule.strict // 0) == 0 then .
          else .barred += [$nodes[].node] - $wanted end end));

def affine($ha; $affinity): $ha.rules[] | in_effect | select(.type == "resource-affinity" and .affinity == $affinity);

# The manager refuses a move to where such a guest is at the time, even one that is stopped. So those
# nodes are barred, and a rule keeps the guests apart where they end up.
def keep_apart($ha; $all):
  reduce (affine($ha; "negative") | members) as $set (.;
    map(if IN(.vmid; $set[]) then .barred += [$all[] | select(IN(.vmid; $set[])) | .node] else . end));

def apart_rules($ha):
  [.[].vmid] as $running
  | [affine($ha; "negative") | {rule: "apart", name: .rule, jobs: [members[] | select(IN($running[]))]} | select(.jobs | length > 1)];

# The manager moves these as one, also across rules that share a guest. So one that cannot migrate
# live holds the others.
def keep_together($ha):
  reduce (reduce (affine($ha; "positive") | members) as $set ([];
      map(select(. - $set == .)) + [[$set[], (.[] | select(. - $set != .))[]] | unique]))[] as $set (.;
    first(($set - [.[] | select(.stays == null) | .vmid])[], null) as $fixed
    | map(if IN(.vmid; $set[]) | not then .
        elif $fixed then .stays //= "HA keeps it with guest \($fixed), which stays"
        else .together = $set[0] end));

# The manager restarts a container elsewhere, though it cannot migrate live. A pinned guest gets no
# refuge, so a rule holds it instead.
def is_pinned: .stays != null and (.type == "lxc" and .hastate == "started" | not);

def rule_for($rule): map(.vmid) | select(. != []) | $rule + {jobs: .};

def failover_rules:
  map(select(is_pinned | not))
  | [(map(select(.stays or .is_held)) | rule_for({rule: "moves", max: 0, name: "guests that stay"})),
     (map(select(.hastate == "started")) | rule_for({rule: "failover"}))];
