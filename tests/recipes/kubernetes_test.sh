#!/usr/bin/env bash
# kubernetes.py with a real API server, scheduler and controller manager, on 127.0.0.1.
# Usage: kubernetes_test.sh PATH/TO/resched CONDA_PREFIX
source "$(dirname "$0")/support.sh"
python3 -B "$here/kubernetes_problem_test.py"
real=$2/bin
export KUBECONFIG=$scratch/kubeconfig NO_PROXY=127.0.0.1 no_proxy=127.0.0.1

# The recipe's kubectl runs the file `meddling` once, just before an eviction.
mkdir bin
cat >bin/kubectl <<END
#!/bin/bash
if [[ \$* == *eviction* && -e meddling ]]; then mv meddling meddled && bash meddled "\$@" </dev/null >/dev/null; fi
exec '$real/kubectl' --cache-dir '$scratch/cache' "\$@"
END
chmod +x bin/kubectl
PATH=$scratch/bin:/usr/bin:$PATH

start() {
  "${@:2}" >"$1.log" 2>&1 &
  servers+=($!)
}
wait_for() {
  local deadline=$((SECONDS + 180))
  until "$@" >/dev/null 2>&1; do
    if ((SECONDS > deadline)) || [ "$(jobs -r | wc -l)" != ${#servers[@]} ]; then die "gave up on: $*"$'\n'"$(tail -n 5 ./*.log)"; fi
    sleep 0.3
  done
}
dump() { kubectl get nodes,pods,pdb,pv,pvc -A -o json; }
workload() { python3 "$here/kubernetes_workload.py" "$1"; }
cordoned() { kubectl get nodes -o json | jq -r '[.items[] | select(.spec.unschedulable).metadata.name] | join(", ")'; }
placement() { kubectl get pods -o json | jq -r '.items[] | "\(.metadata.uid) \(.spec.nodeName)"' | sort; }
is_settled() {
  dump | jq -e '[.items[] | select(.kind == "Pod" and .status.phase == "Running" and .metadata.deletionTimestamp == null)] as $running
    | ($running | length) == 431 and all(.items[]; .kind != "PodDisruptionBudget" or .status.disruptionsAllowed > 0)'
}

read -r client peer port < <(python3 -c 'import socket
held = [socket.create_server(("127.0.0.1", 0)) for _ in range(3)]
print(*(each.getsockname()[1] for each in held))')
token=$(head -c 16 /dev/urandom | od -An -tx1 | tr -d ' ')
echo "$token,admin,admin,system:masters" >tokens.csv
openssl genrsa -out accounts.key 2048 2>/dev/null
start etcd "$real/etcd" --data-dir etcd --unsafe-no-fsync --listen-client-urls "http://127.0.0.1:$client" \
  --advertise-client-urls "http://127.0.0.1:$client" --listen-peer-urls "http://127.0.0.1:$peer"
start api "$real/kube-apiserver" --etcd-servers "http://127.0.0.1:$client" --cert-dir certificates --token-auth-file tokens.csv \
  --bind-address 127.0.0.1 --advertise-address 127.0.0.1 --secure-port "$port" --endpoint-reconciler-type none \
  --service-account-{key,signing-key}-file=accounts.key --service-account-issuer https://127.0.0.1 \
  --service-cluster-ip-range 10.0.0.0/24 --disable-admission-plugins ServiceAccount,TaintNodesByCondition \
  --shutdown-watch-termination-grace-period 1s
cat >kubeconfig <<END
{"clusters": [{"name": "test", "cluster": {"server": "https://127.0.0.1:$port", "certificate-authority": "certificates/apiserver.crt"}}],
 "users": [{"name": "admin", "user": {"token": "$token"}}], "current-context": "test", "kind": "Config", "apiVersion": "v1",
 "contexts": [{"name": "test", "context": {"cluster": "test", "user": "admin"}}]}
END
wait_for kubectl get namespace default
quick=(--kubeconfig kubeconfig --leader-elect=false --secure-port 0 --kube-api-qps 500 --kube-api-burst 500)
start scheduler "$real/kube-scheduler" "${quick[@]}"
start controllers "$real/kube-controller-manager" "${quick[@]}" --controllers replicaset,daemonset,disruption
start kubelet python3 -B "$here/stand_ins/kubelet.py" "https://127.0.0.1:$port" "$token" certificates/apiserver.crt

workload nodes | kubectl create -f - >/dev/null
workload pods | kubectl create -f - >/dev/null
kubectl run debug --image none --overrides '{"spec": {"nodeName": "node-01"}}' >/dev/null
wait_for is_settled
before=$(placement)
emptiest=$(dump | workload emptiest)
recipe=(kubernetes.py --time-limit 2)

succeeds 'node-01 stays: default/debug is pinned for no controller' "${recipe[@]}"
same "$before" "$(placement)"
same '' "$(cordoned)"
fails 'no-such-context' "${recipe[@]}" -- --context no-such-context

# The other nodes are tainted once the plan is made, so a replacement stays pending.
echo "kubectl taint nodes --all busy:NoSchedule" >meddling
STALL_SECONDS=2 fails 'stays pending: 0/30 nodes are available' "${recipe[@]}" --apply
same '' "$(cordoned)"
kubectl taint nodes --all busy- >/dev/null
wait_for is_settled

# A budget that allows nothing appears just before an eviction. An administrator has cordoned a node.
cat >meddling <<'END'
pod=$(grep -o 'pods/[^/]*' <<<"$*")
kubectl label "$pod" app-is=precious
kubectl get "$pod" -o jsonpath='{.metadata.uid} {.spec.nodeName}' >precious
kubectl get pdb -o name | grep -x ".*/$(kubectl get "$pod" -o jsonpath='{.metadata.labels.app}')" | xargs -r kubectl delete
kubectl create pdb precious --selector app-is=precious --min-available 1
END
kubectl cordon node-01 >/dev/null
succeeds 'a disruption budget refuses the eviction of' "${recipe[@]}" --apply
grep -qxF "$(cat precious)" <(placement) || die 'the refused pod was evicted'
kubectl delete pdb precious >/dev/null
wait_for is_settled
same 30 "$(kubectl get nodes -o name | wc -l)"

# The nodes that it names are cordoned, and hold only their daemons.
freed=$(sed -n 's/.* nodes are empty and cordoned, after .* evictions: //p' said)
same "$(tr -d ' ' <<<"node-01, $freed" | tr , '\n' | sort | xargs)" "$(cordoned | tr -d ,)"
same '' "$(kubectl get pods -l app!=agent -o json | jq -r --arg freed "$freed" '.items[].spec.nodeName | select(IN(($freed | split(", "))[]))')"
count=$(wc -w <<<"$freed")
((count >= 10)) || die "only $count nodes were freed: $(cat said)"
echo "resched frees $count of 30 nodes, with $(grep -o '[0-9]* evictions' said) in $(grep -c ': wave ' said) waves; the emptiest first would free $emptiest"
