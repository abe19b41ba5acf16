#!/usr/bin/env bash
# --survive, and the refuges in a plan.
source "$(dirname "$0")/support.sh"

# Only the nearly empty host can take the large guest, and an even load would fill it.
jq -n '{machines: [("a", "b", "c") | {id: ., capacity: {memory: 20}, labels: {rack: (if . == "c" then "r2" else "r1" end)}}],
  jobs: ([["large", "a", 13], ["x", "b", 5], ["y", "b", 5], ["z", "b", 5], ["small", "c", 4]]
    | map({id: .[0], machine: .[1], demand: {memory: .[2]}}))}' >hosts.json
even=(solve hosts.json --objective utilization)
expect 0 '75% -> 65%' "${even[@]}"
expect 0 '75% -> 70%' "${even[@]}" --survive machine
expect 0 'survives the loss of any one machine' solve hosts.json --objective penalty --survive machine --budget 0
expect 0 '' "${even[@]}" --output even.json
expect 1 "if machine 'a' is lost, job 'large' has nowhere to go" solve hosts.json --from even.json --objective penalty --survive machine --budget 0
expect 1 "'r1' is lost, the others have too little memory" "${even[@]}" --survive rack
expect 0 'but for 1 job pinned' "${even[@]}" --survive machine --pin large
expect 2 "'zone'" "${even[@]}" --survive zone

expect 0 '' "${even[@]}" --survive machine --output plan.json --report plan.html
[ "$(jq -r .failover.a.large plan.json)" = c ]
expect 0 valid verify hosts.json plan.json
expect 1 'needs refuges' verify hosts.json even.json --survive machine
for forgery in '.a.large = "b"' '.a.large = "a"' '.a.large = "d"' 'del(.a)' '.b.large = .a.large | del(.a)'; do
  jq ".failover |= ($forgery)" plan.json >forged.json
  expect 1 broken verify hosts.json forged.json
done

expect 0 '' problem hosts.json --survive machine --output stated.json
expect 0 '75% -> 70%' solve stated.json --objective utilization

# An empty machine that is a refuge is in use.
expect 0 '' solve hosts.json --objective machines --survive machine --add-machine d --capacity memory=40 --output fewest.json
jq -e '.value == ([(.schedule | map_values(select(. != [])) | keys[]), .failover[][]] | unique | length)' fewest.json >/dev/null

echo '{"apiVersion": "v1", "items": [{"kind": "Node"}], "kind": "List"}' >dump.json
expect 2 'kubernetes.py --problem' solve dump.json --objective machines
