"""The Kubernetes manifests, read as kustomization.yaml lists them."""

import yaml

from tests.support.orders import ROOT

FOLDER = ROOT / "deploy" / "kubernetes"
KUSTOMIZATION = yaml.safe_load((FOLDER / "kustomization.yaml").read_text())
SETTINGS = dict(pair.split("=", 1) for pair in KUSTOMIZATION["configMapGenerator"][0]["literals"])


def resources(*kinds):
    """Returns fresh copies, of these kinds or of all."""
    return [
        resource
        for name in KUSTOMIZATION["resources"]
        for resource in yaml.safe_load_all((FOLDER / name).read_text())
        if not kinds or resource["kind"] in kinds
    ]


def pod(workload):
    return workload["spec"]["template"]["spec"]


def container(workload):
    (only,) = pod(workload)["containers"]
    return only


def probes(workload):
    return [probe for name, probe in container(workload).items() if name.endswith("Probe")]
