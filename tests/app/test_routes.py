import io
import json
import subprocess
import sys
import urllib.request

import pytest

from hbmols.app import create_app, routes, serving
from hbmols.errors import InputError
from hbmols.planning.board import Board
from tests.planning.boards import CALENDAR, ORDERS


class Tab:
    def __init__(self, app):
        self.app, self.client, self.revision = app, app.test_client(), 0

    def get(self, path):
        return self.client.get(f"/api{path}", headers={"X-Token": "secret"})

    def post(self, path, method="POST", files=None, **body):
        headers = {"X-Token": "secret", "X-Revision": str(self.revision)}
        sent = {"data": {"files": files}} if files else {"json": body}
        answer = self.client.open(f"/api{path}", method=method, headers=headers, **sent)
        self.revision = answer.json.get("state", {}).get("revision", self.revision)
        return answer


@pytest.fixture
def tab(tmp_path):
    with Board(tmp_path / "board") as board:
        yield Tab(create_app(board, "secret"))


@pytest.fixture
def planned(tab):
    tab.post("/data/files", files=[(io.BytesIO(ORDERS.encode()), "orders.csv")])
    tab.post("/data/options", options=CALENDAR)
    assert tab.post("/data/accept").json["state"]["data"]["accepted"]
    return tab


def test_every_route_needs_the_token_and_our_own_host_and_origin(tab):
    rules = list(tab.app.url_map.iter_rules())
    assert len(rules) > 25
    for rule in rules:
        path = rule.build(dict.fromkeys(rule.arguments, 1))[1]
        method = min(rule.methods - {"HEAD", "OPTIONS"})
        for headers, status in [
            ({}, 401),
            ({"X-Token": "sécret"}, 401),
            ({"X-Token": "secret", "Host": "localhost.example"}, 403),
            ({"X-Token": "secret", "Origin": "http://localhost:1"}, 403),
            ({"X-Token": "secret", "Origin": "null"}, 403),
        ]:
            answer = tab.client.open(path, method=method, headers=headers)
            assert (answer.status_code, list(answer.json)) == (status, ["error"])
    own = {"Origin": "http://localhost"}
    assert tab.client.get("/api/state?token=secret", headers=own).json["revision"] == 0


def test_a_question_is_answered_with_the_options_of_a_choice(tab):
    text = ORDERS.replace("2027-03-01", "03/04/2027")
    text = text.replace("2027-03-02", "03/05/2027").replace("2027-03-03", "04/05/2027")
    tab.post("/data/files", files=[(io.BytesIO(text.encode()), "orders.csv")])
    asked = 0
    while not (data := tab.get("/data").json)["ready"]:
        assert tab.post("/data/accept").status_code == 400
        tab.post("/data/options", options=data["questions"][0]["choices"][0]["options"])
        asked += 1
    assert asked and data["size"].startswith("3 jobs")
    assert [column["role"] for column in data["tables"][0]["columns"]][-1] == "due"


def test_a_second_tab_cannot_overwrite_the_first(planned):
    other = Tab(planned.app)
    other.revision = planned.revision
    moved = planned.post("/plans/main/move", job="Rack", step=0, start=300).json
    assert moved["plan"]["key"] == moved["state"]["main"]["key"] and moved["plan"]["pinned"] == [4]
    assert other.post("/plans/main/move", job="Rack", step=0, start=200).status_code == 409
    assert planned.get("/plans/main").json == moved["plan"]


def test_a_release_is_compared_and_downloaded_but_not_changed(planned):
    assert planned.post("/release", key="another").status_code == 409
    planned.post("/release", name="Week <9>/é", freezeHours=0)
    planned.post("/plans/main/move", job="Rack", step=1, start="2027-03-04T06:00")
    comparison = planned.get("/plans/main/comparison").json
    assert (comparison["with"], comparison["cost"]["late"]) == ("r1", ["Rack"])
    assert [job["text"] for job in comparison["jobs"]] == ["1 d later", "the same", "the same"]
    file = planned.get("/plans/r1/download/xlsx")
    assert file.data.startswith(b"PK")
    assert "plan-2027-03-01-week-9-%C3%A9.xlsx" in file.headers["Content-Disposition"]
    assert planned.get("/plans/r1").json["name"] == "Week <9>/é"
    assert "cannot be changed" in planned.post("/plans/r1/search").json["error"]


@pytest.mark.parametrize(
    ("path", "body", "status", "cause"),
    [
        ("/plans/main/move", {"job": "Rack", "step": "x", "start": 1}, 400, "$.step"),
        ("/plans/main/move", {"job": "Rack", "step": 1, "start": 0}, 400, "not ready"),
        ("/plans/s9/pin", {"job": "Rack", "step": 0}, 404, "not there"),
        ("/plans/main/edits", {"edits": [{"kind": "magic"}]}, 400, "magic"),
        ("/plans/main/choose", {"front": "../board.json", "point": 0}, 409, "earlier search"),
        ("/plans/main/objectives", {"objectives": ["changes"]}, 400, "plan in force"),
        ("/data/options", {"options": {"columns": 5}}, 400, "columns"),
        ("/data/options", {"options": {"dates": "x"}}, 400, 'setting "dates"'),
        ("/next-day", {"start": 5}, 400, "Release one first"),
        ("/scenarios", {"edits": [], "name": "x" * 2**20}, 413, "limit"),
    ],
)
def test_a_bad_request_gets_its_cause(planned, path, body, status, cause):
    answer = planned.post(path, **body)
    assert answer.status_code == status and cause in answer.json["error"]


def test_files_past_the_limit_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(routes, "MOST_BYTES", 1_000)
    with Board(tmp_path) as board:
        files = [(io.BytesIO(bytes(2_000)), "large.csv")]
        assert Tab(create_app(board, "secret")).post("/data/files", files=files).status_code == 413
        assert not board.state.data.files


def test_a_port_that_is_taken_is_refused(tmp_path):
    with serving(tmp_path / "a") as address:
        port = int(address.split(":")[2].split("/")[0])
        with pytest.raises(InputError, match=f"port {port}"), serving(tmp_path / "b", port):
            pass


def test_the_command_prints_its_address_and_a_kill_loses_nothing(tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    line = [sys.executable, "-m", "hbmols", "app", "orders.csv", "--no-browser"]
    line += ["--start", CALENDAR["start"], "--shifts", CALENDAR["shifts"]]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            base, token = process.stdout.readline().strip().split("/?token=")
            assert base.startswith("http://127.0.0.1:")
            request = urllib.request.Request(
                f"{base}/api/plans/main/move",
                json.dumps({"job": "Rack", "step": 0, "start": 400}).encode(),
                {"X-Token": token, "X-Revision": "2"},
            )
            with opener.open(request) as answer:
                moved = json.load(answer)["plan"]
        finally:
            process.kill()
    with Board(tmp_path / "hbmols-board") as board:
        assert Tab(create_app(board, "secret")).get("/plans/main").json == moved
