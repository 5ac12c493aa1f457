import ssl

import httpx
import pytest
import trustme

from tests.support.commands import beachmark, document
from tests.support.plans import plan_data, write_toml
from tests.support.server import refusal, served


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with served(tmp_path_factory.mktemp("access")) as client:
        yield client


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Host": "rebound.example"}, "wrong_host"),
        ({"Host": "localhost.example:80"}, "wrong_host"),
        ({"Host": "127.0.0.1@rebound.example"}, "wrong_host"),
        ({"Origin": "https://elsewhere.example"}, "wrong_origin"),
        ({"Origin": "http://127.0.0.1:1"}, "wrong_origin"),
        ({"Origin": "null"}, "wrong_origin"),
        ({"Sec-Fetch-Site": "cross-site"}, "wrong_origin"),
        ({"Sec-Fetch-Site": "same-site"}, "wrong_origin"),
    ],
    ids=str,
)
def test_another_site_can_do_nothing(api, headers, code):
    for method, path in (("GET", "/station"), ("POST", "/runs"), ("OPTIONS", "/no-such-route")):
        response = api.request(method, path, headers=headers, json={"plan": "demo"})
        assert refusal(response, 403)["code"] == code
    assert api.get("/runs", headers={"Origin": api.url}).json() == {"runs": []}


@pytest.mark.parametrize(
    "name", ["..", "../x", "a/b", "..\\x", "C:x", "/etc/x", "nul", "COM1.txt", "x.", "x\0", "x\n"]
)
def test_a_name_reaches_nothing_outside_the_data_folder(api, name):
    assert "cannot be a name" in refusal(api.store(name), 422)["message"]
    for body in ({"plan": name}, {"plan": "demo", "id": name}):
        assert "cannot be a name" in refusal(api.post("/runs", json=body), 422)["message"]
    assert list(api.data.parent.iterdir()) == [api.data]


def test_a_material_file_must_lie_in_the_data_folder(api, root, tmp_path):
    card = (root / "fixtures/material.toml").read_bytes()
    for path in (api.data / "plans/steel.mat", tmp_path / "steel.mat"):
        path.write_bytes(card)
    assert api.store("inside", specimen={"material": "steel.mat"}).status_code == 201
    for outside in (
        str(tmp_path / "steel.mat"),
        "../../steel.mat",
        "../tokens.json",
        "C:\\steel.mat",
    ):
        error = refusal(api.store("outside", specimen={"material": outside}), 422)
        assert "specimen.material: must lie in the plan's own folder" in error["message"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"connection": {"rig": "tcp://127.0.0.1:1"}}, "connection.rig: the station sets this"),
        ({"connection": {"camera": "folder:."}}, "connection.camera: the station sets this"),
        ({"notify": {"webhook": "http://127.0.0.1:1/"}}, "notify: on a server"),
    ],
    ids=str,
)
def test_no_plan_names_an_address(api, table, cause):
    assert cause in refusal(api.store("addressed", **table), 422)["message"]
    write_toml(api.data / "plans" / "by hand.toml", plan_data(**table))
    assert cause in refusal(api.post("/runs", json={"plan": "by hand"}), 422)["message"]
    assert "rig" in refusal(api.post("/runs", json={"plan": "demo", "rig": "sim:"}), 422)["message"]


def test_plans_are_checked_before_they_are_kept_and_never_replaced_unasked(api):
    assert "go slack" in refusal(api.store("slack", block={"mean_n": 600}), 422)["message"]
    assert "did you mean cycles" in refusal(api.store("x", block={"cycels": 1}), 422)["message"]
    assert api.store("kept").json()["check"]["blocks"][0]["peak_n"] == 1450
    assert api.store("kept").status_code == 201
    assert refusal(api.store("kept", block={"cycles": 5}), 409)["code"] == "exists"
    text = api.get("/plans/demo").json()["toml"]
    assert api.put("/plans/kept", content=text.encode("utf-16")).json()["toml"] == text
    assert api.get("/plans/kept/check").json()["specimen"] == "Demo"
    names = {plan["name"] for plan in api.get("/plans").json()["plans"]}
    assert {"demo", "kept"} <= names
    assert not {"slack", "x"} & names


def test_every_kind_of_error_has_the_one_shape(api):
    assert refusal(api.get("/nothing"), 404)["code"] == "not_found"
    assert refusal(api.delete("/runs"), 405)["code"] == "method_not_allowed"
    as_json = {"Content-Type": "application/json"}
    assert refusal(api.post("/plans", content=b"{", headers=as_json), 422)["code"] == "invalid"
    deep = b'{"plan": {"a": ' + b"[" * 100 + b"]" * 100 + b"}}"
    error = refusal(api.post("/plans/check", content=deep, headers=as_json), 422)
    assert "limit of 16" in error["message"]
    for body in (b"#" * 2_000_001, iter([b"#" * 1_000_001] * 2)):
        assert refusal(api.put("/plans/big", content=body), 413)["code"] == "too_large"


def test_a_server_that_needs_tokens_does_not_start_without_one(tmp_path):
    done = beachmark("serve", "--port", 0, "--data", tmp_path, "--name", "lab-pc.example")
    assert done.returncode == 2
    assert "beachmark token NAME" in done.stderr


def test_tokens_give_names_and_roles_over_tls(tmp_path):
    data, authority, trust = tmp_path / "dados nº 1", trustme.CA(), ssl.create_default_context()
    authority.configure_trust(trust)
    pem = tmp_path / "server.pem"
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    operator, viewer = (
        document("token", role.title(), "--role", role, "--data", data)["token"]
        for role in ("operator", "viewer")
    )
    assert operator not in (data / "tokens.json").read_text("utf-8")

    def bearing(token):
        return {"Authorization": f"Bearer {token}", "Beachmark-Operator": "Somebody else"}

    with served(tmp_path, "--require-token", "--tls-cert", pem, verify=trust) as api:
        assert api.url.startswith("https://127.0.0.1:")
        for headers in ({}, bearing("guessed"), {"Authorization": "Bearer"}):
            assert refusal(api.get("/runs", headers=headers), 401)["code"] == "no_token"
        assert api.get("/station", headers=bearing(operator)).json()["you"] == "Operator"
        assert api.post("/stop", headers=bearing(operator)).status_code == 204
        assert api.get("/runs", headers=bearing(viewer)).status_code == 200
        for path in ("/runs", "/stop", "/control", "/plans", "/analyses/measure", "/runs/x/notes"):
            assert refusal(api.post(path, headers=bearing(viewer)), 403)["code"] == "view_only"

        cookie = api.post("/session", json={"token": viewer}).headers["set-cookie"].lower()
        assert all(word in cookie for word in ("httponly", "samesite=strict", "secure"))
        assert api.get("/station").json()["role"] == "viewer"
        document("token", "Viewer", "--remove", "--data", data)
        refusal(api.get("/station"), 401)
        with pytest.raises(httpx.TransportError):
            httpx.get(api.url.replace("https", "http"), trust_env=False)
