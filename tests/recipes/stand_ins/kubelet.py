"""Stands in for the kubelets: it marks the pods that have a node as ready, and removes those that terminate.

Usage: kubelet.py URL TOKEN CERTIFICATE.
"""

import http.client
import json
import ssl
import sys
import time
from urllib.parse import urlsplit

url, token, certificate = sys.argv[1:]
server = http.client.HTTPSConnection(urlsplit(url).netloc, context=ssl.create_default_context(cafile=certificate))


def call(method, path, body=None):
    kind = "application/merge-patch+json" if method == "PATCH" else "application/json"
    server.request(method, path, body and json.dumps(body), {"Authorization": f"Bearer {token}", "Content-Type": kind})
    return json.load(server.getresponse())


def tend(pod):
    path = "/api/v1/namespaces/{namespace}/pods/{name}".format(**pod["metadata"])
    if "deletionTimestamp" in pod["metadata"]:
        call("DELETE", path, {"gracePeriodSeconds": 0})
    elif pod["spec"].get("nodeName") and pod["status"]["phase"] == "Pending":
        call(
            "PATCH",
            f"{path}/status",
            {"status": {"phase": "Running", "conditions": [{"type": "Ready", "status": "True"}]}},
        )


watcher = http.client.HTTPSConnection(urlsplit(url).netloc, context=ssl.create_default_context(cafile=certificate))
while True:
    watcher.request("GET", "/api/v1/pods?watch=true", headers={"Authorization": f"Bearer {token}"})
    for line in watcher.getresponse():
        event = json.loads(line)
        if event["type"] in ("ADDED", "MODIFIED"):
            tend(event["object"])
    time.sleep(0.1)
