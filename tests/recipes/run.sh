#!/usr/bin/env bash
# Runs the recipes with the tools that they drive, or stand-ins. It installs what is missing, but
# for micromamba, which fetches OpenSearch and Kubernetes. Arguments name the tests to run, such as "maven".
set -euo pipefail
source "$(dirname "$0")/../../cmake/setup.sh"
tests=("$@")
((${#tests[@]} > 0)) || tests=(kafka proxmox citus pytest maven elasticsearch kubernetes)

need "${library_packages[@]}" curl jq python3 python3-pytest python3-pytest-xdist postgresql \
  default-jdk-headless maven junit5 testng libsurefire-java libmaven-compiler-plugin-java libmaven-resources-plugin-java
configure build
build build resched_command

if [[ ${tests[*]} == *elasticsearch* ]]; then from_conda_forge opensearch opensearch=3.5; fi
if [[ ${tests[*]} == *kubernetes* ]]; then from_conda_forge kubernetes kubernetes-{server,client}=1.34 etcd; fi

for test in "${tests[@]}"; do
  "$root/tests/recipes/${test}_test.sh" "$root/build/bin/resched" "$root/build/${test/elasticsearch/opensearch}"
  echo "recipe: $test works (at $SECONDS s)"
done
