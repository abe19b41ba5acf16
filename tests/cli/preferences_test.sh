#!/usr/bin/env bash
# Stated rules and the cost weight, as they are typed.
source "$(dirname "$0")/support.sh"

printf '%s\n' id,machine,memory,app,io web-1,a,4gb,web,low web-2,a,4gb,web,low db-1,a,6gb,db,high db-2,b,6gb,db,high >guests.csv
printf '%s\n' id,rack,disk,capacity.memory a,r1,hdd,16gb b,r1,ssd,16gb c,r2,ssd,16gb >hosts.csv
cluster=(guests.csv --machine-file hosts.csv --columns 'demand.memory=memory,label.app=app,label.io=io')
solve=(solve "${cluster[@]}" --objective penalty --format json)
apart=(--rule 'apart per=app in=rack weight=15')

expect 0 '"value": 0, "cost": 2' "${solve[@]}" "${apart[@]}"
expect 0 '"value": 15, "cost": 1' "${solve[@]}" "${apart[@]}" --budget 1
expect 0 '"before": 2, "after": 0' "${solve[@]}" "${apart[@]}"
expect 0 '"total": 30, "total_bound": 30' "${solve[@]}" "${apart[@]}" --cost-weight 20
expect 0 "app 'web' has 2 jobs in 1 rack" solve "${cluster[@]}" --objective penalty "${apart[@]}" --budget 0
expect 0 '"value": 0, "cost": 1' "${solve[@]}" --rule 'on jobs.io=high machines.disk=ssd name="fast disks"'
expect 0 '"value": 0, "cost": 1' "${solve[@]}" --rule 'limit of=memory max=10gb'
expect 0 '"wave": 2' "${solve[@]}" "${apart[@]}" --rule 'pace max=1' --waves 4
expect 0 '"value": 15' frontier "${cluster[@]}" "${apart[@]}" --objective penalty --format json

echo '[{"rule": "apart", "per": "app", "in": "rack"}]' >rules.json
expect 0 '' "${solve[@]}" --rules rules.json --output plan.json
expect 0 'valid' verify "${cluster[@]}" plan.json --rules rules.json
expect 1 "rule 'moves max=1' is broken by 1" verify "${cluster[@]}" plan.json --rule 'moves max=1'
expect 1 'conflict' "${solve[@]}" --rules rules.json --rule 'moves max=1'
expect 2 'would be lost' "${solve[@]}" --rules rules.json --output rules.json

expect 2 '--objective penalty suits' solve "${cluster[@]}" "${apart[@]}"
expect 2 "did you mean 'app'" "${solve[@]}" --rule 'apart per=ap'
expect 2 'with no space around the sign' "${solve[@]}" --rule 'apart per = app'
expect 2 'must start with the kind' "${solve[@]}" --rule 'per=app'
expect 2 'has one; use penalty' solve "${cluster[@]}" --objective utilization "${apart[@]}"
expect 2 'cost weight' "${solve[@]}" "${apart[@]}" --cost-weight 1 --target 3
expect 2 'guests.csv' "${solve[@]}" --rules guests.csv
