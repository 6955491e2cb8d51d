"""The manifests against Kubernetes' schemas, against each other, and against the product."""

import re

import click
import kubernetes_validate
import pytest

from service.cli.main import cashline
from service.launcher.stack import ALL_QUEUES, CALLBACKS
from tests.deploy.manifests import (
    FOLDER,
    KUSTOMIZATION,
    SETTINGS,
    container,
    pod,
    probes,
    resources,
)
from tests.support.orders import ROOT
from worker.runtime.settings import VARIABLES, read_settings

VERSIONS = ("1.30", "1.37")
SECONDS_TO_STOP = 15


def each(*kinds):
    return pytest.mark.parametrize(
        "resource", resources(*kinds), ids=lambda it: f"{it['kind']}/{it['metadata']['name']}"
    )


def validate(resource, version=VERSIONS[-1]):
    kubernetes_validate.validate(resource, version, strict=True)


def options(arguments):
    """Reads a command line as `cashline` does, without running it."""
    name, *rest = arguments
    return cashline.commands[name].make_context(name, rest).params


@each()
@pytest.mark.parametrize("version", VERSIONS)
def test_each_resource_fits_its_schema(resource, version):
    validate(resource, version)


@pytest.mark.parametrize(
    "fault",
    [
        {"livenesProbe": {}},
        {"livenessProbe": {"httpGet": {"port": 8000, "route": "/healthz"}}},
        {"ports": [{"containerPort": "8000"}]},
        {"ports": [{"name": "http"}]},
    ],
)
def test_the_schemas_refuse_a_wrong_field_or_type(fault):
    deployment = resources("Deployment")[0]
    container(deployment).update(fault)
    with pytest.raises(kubernetes_validate.ValidationError):
        validate(deployment)


def test_a_kind_without_a_schema_is_refused():
    with pytest.raises(kubernetes_validate.SchemaNotFoundError):
        validate(resources("Deployment")[0] | {"apiVersion": "apps/v2"})


def test_an_option_that_cashline_lacks_is_refused():
    with pytest.raises(click.UsageError):
        options(["worker", "--queue", "nightly"])


def test_every_file_is_listed():
    files = {path.name for path in FOLDER.iterdir()}
    assert files == {"kustomization.yaml", *KUSTOMIZATION["resources"]}


def test_every_role_and_queue_is_deployed():
    commands = [container(each)["args"] for each in resources("Deployment")]
    roles = {(command[0], options(command).get("queue")) for command in commands}
    assert roles == {("api", None), ("beat", None), *(("worker", queue) for queue in ALL_QUEUES)}


@each("Deployment")
def test_probes_and_scrapes_go_where_the_role_listens(resource, service):
    given = options(container(resource)["args"])
    port = given.get("port") or given.get("metrics_port")
    ports = {each["name"]: each["containerPort"] for each in container(resource).get("ports", [])}
    assert list(ports.values()) == ([port] if port else [])
    if port:
        assert (given.get("host") or given["metrics_host"]) == "0.0.0.0"
        annotations = resource["spec"]["template"]["metadata"]["annotations"]
        assert annotations["prometheus.io/port"] == str(port)
    if port and given.get("queue") != CALLBACKS:
        assert {"startupProbe", "livenessProbe"} <= container(resource).keys()
    for probe in probes(resource):
        if request := probe.get("httpGet"):
            assert request["port"] in ports
            assert service.answers(request["path"])
            assert "port" in given or request["path"] == "/metrics"
        else:
            program, *arguments = probe["exec"]["command"]
            assert program == "cashline"
            assert options(arguments)["role"] == container(resource)["args"][0]


@each("Deployment")
def test_a_role_gets_real_settings_and_its_secrets_by_reference(resource):
    variables = {each["name"]: each for each in container(resource)["env"]}
    assert "CASHLINE_REDIS_URL" in variables
    assert ("CASHLINE_API_KEYS" in variables) == (container(resource)["args"][0] == "api")
    for name, variable in variables.items():
        assert name in VARIABLES
        assert variable["valueFrom"]["secretKeyRef"]["key"] == name
    shared = KUSTOMIZATION["configMapGenerator"][0]["name"]
    assert container(resource)["envFrom"] == [{"configMapRef": {"name": shared}}]


def test_the_shared_settings_are_valid_and_hold_no_secret():
    assert SETTINGS.keys() <= set(VARIABLES)
    read_settings(SETTINGS)
    assert not [name for name in SETTINGS if re.search("REDIS_URL|KEYS$|SECRET", name)]
    assert not resources("Secret")
    assert "secretGenerator" not in KUSTOMIZATION


@each("Deployment", "StatefulSet")
def test_a_pod_is_confined_and_bounded(resource):
    assert pod(resource)["securityContext"]["runAsNonRoot"]
    assert container(resource)["securityContext"]["readOnlyRootFilesystem"]
    for bound in ("requests", "limits"):
        assert container(resource)["resources"][bound].keys() == {"cpu", "memory"}


@each("Deployment")
def test_a_role_runs_as_the_images_user_with_a_tmp_and_time_to_stop(resource):
    user = "USER {runAsUser}:{runAsGroup}\n".format(**pod(resource)["securityContext"])
    assert user in (ROOT / "Dockerfile").read_text()
    assert container(resource)["image"] == KUSTOMIZATION["images"][0]["name"]
    (volume,) = pod(resource)["volumes"]
    assert container(resource)["volumeMounts"] == [{"name": volume["name"], "mountPath": "/tmp"}]
    lifecycle = container(resource).get("lifecycle")
    delay = int(lifecycle["preStop"]["exec"]["command"][-1]) if lifecycle else 0
    assert pod(resource)["terminationGracePeriodSeconds"] > delay + SECONDS_TO_STOP


@each("Deployment", "StatefulSet", "Service", "PodDisruptionBudget")
def test_a_selector_finds_the_pods_of_its_own_name_alone(resource):
    selector = resource["spec"]["selector"]
    wanted = selector.get("matchLabels", selector).items()
    (found,) = [
        workload
        for workload in resources("Deployment", "StatefulSet")
        if wanted <= workload["spec"]["template"]["metadata"]["labels"].items()
    ]
    assert found["metadata"]["name"] == resource["metadata"]["name"]
    for port in resource["spec"].get("ports", []):
        assert port["targetPort"] in [each["name"] for each in container(found)["ports"]]


@each("HorizontalPodAutoscaler")
def test_workers_scale_on_the_depth_of_their_own_queue(resource, service):
    deployments = {each["metadata"]["name"]: each for each in resources("Deployment")}
    scaled = deployments[resource["spec"]["scaleTargetRef"]["name"]]
    assert "replicas" not in scaled["spec"], "each apply would undo the scaling"
    queue = options(container(scaled)["args"])["queue"]
    (metric,) = [each["external"]["metric"] for each in resource["spec"]["metrics"]]
    assert metric["selector"]["matchLabels"] == {"queue": queue}
    assert f'{metric["name"]}{{queue="{queue}"}}' in service.scrape()
