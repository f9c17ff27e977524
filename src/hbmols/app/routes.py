"""The routes. Each calls the library, and answers with a view."""

import inspect
import io
from collections.abc import Callable
from typing import Any

import msgspec
from flask import Flask, Response, request, send_file
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from hbmols import limits
from hbmols.app import guard, views
from hbmols.app.views import View
from hbmols.errors import InputError
from hbmols.io.garbage import collector_paused
from hbmols.io.text import Upload
from hbmols.planning import actions, releases, scenarios
from hbmols.planning.board import SECONDS, Board, Conflict, NotFound
from hbmols.planning.costs import Cost
from hbmols.planning.downloads import download
from hbmols.planning.edits import Edit, Order
from hbmols.planning.moments import Moment
from hbmols.planning.moves import TooEarly
from hbmols.planning.state import MAIN, Status
from hbmols.planning.words import sentence
from hbmols.report import html

MOST_BYTES = limits.FILE_BYTES + 2**20  # of all files in one request
_MOST_JSON_BYTES = 2**20
Action = Callable[..., View | None]


def create_app(board: Board, token: str) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MOST_BYTES
    app.before_request(lambda: guard.check(request, token))
    app.after_request(guard.protect)
    app.register_error_handler(InputError, _refusal)
    app.register_error_handler(HTTPException, _failure)
    for add in (_add_views, _add_data, _add_plans, _add_scenarios, _add_releases):
        add(app, board)
    return app


def _json(value: Any, status: int = 200) -> Response:
    content = msgspec.json.encode(value, enc_hook=_plain)
    return Response(content, status, mimetype="application/json")


def _plain(value: Any) -> Any:
    return "".join(value) if isinstance(value, str) else value.tolist()


def _refusal(error: InputError) -> Response:
    status = {Conflict: 409, NotFound: 404}.get(type(error), 400)
    more = {"earliest": error.earliest} if isinstance(error, TooEarly) else {}
    return _json({"error": sentence(error.message), **more}, status)


def _failure(error: HTTPException) -> Response:
    texts = {
        413: f"That is past the limit of {limits.FILE_BYTES // 2**20} MB for files, or 1 MB else.",
        500: "That failed by a fault of hbmols. What was saved before is unharmed.",
    }
    status = error.code or 500
    return _json({"error": texts.get(status, error.description)}, status)


def _action(app: Flask, board: Board, rule: str, method: str = "POST") -> Callable[[Action], None]:
    """A route that changes the board. The function's keyword-only arguments are the JSON body."""

    def register(function: Action) -> None:
        fields: list[Any] = [
            (one.name, one.annotation, *[one.default] * (one.default is not one.empty))
            for one in inspect.signature(function).parameters.values()
            if one.kind is one.KEYWORD_ONLY
        ]
        body = msgspec.defstruct(
            "Body", fields, rename="camel", kw_only=True, forbid_unknown_fields=True
        )

        def route(**names: Any) -> Response:
            revision = request.headers.get("X-Revision", type=int)
            if revision is None:
                raise InputError("a change needs the header X-Revision.")
            arguments = msgspec.structs.asdict(_body(body)) if fields else {}
            with board.at(revision), collector_paused():
                answer = function(**names, **arguments) or {}
                return _json(answer | {"state": views.state_view(board)})

        app.add_url_rule(f"/api{rule}", f"{method} {rule}", route, methods=[method])

    return register


def _body(kind: type[msgspec.Struct]) -> msgspec.Struct:
    if (request.content_length or 0) > _MOST_JSON_BYTES:
        raise RequestEntityTooLarge
    try:
        return msgspec.json.decode(request.get_data() or b"{}", type=kind)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"the request cannot be read: {error}.") from None


def _changed(board: Board, ref: str, cost: Cost | None) -> View:
    return {"cost": views.cost_view(cost), "plan": views.plan_view(board, ref)}


def _add_views(app: Flask, board: Board) -> None:
    def get(rule: str, view: Callable[..., View]) -> None:
        app.add_url_rule(f"/api{rule}", rule, lambda **names: _json(view(board, **names)))

    def data(board: Board) -> View:
        with board.at():  # it reads the recipe, which an action may be writing
            return views.data_view(board)

    def step(board: Board, ref: str) -> View:
        job, place = request.args.get("job", ""), request.args.get("step", -1, int)
        return views.step_view(board, ref, job, place)

    def comparison(board: Board, ref: str) -> View:
        return views.comparison_view(board, ref, request.args.get("with"))

    get("/state", views.state_view)
    get("/data", data)
    get("/plans/<ref>", views.plan_view)
    get("/plans/<ref>/front", views.front_view)
    get("/plans/<ref>/step", step)
    get("/plans/<ref>/comparison", comparison)

    @app.get("/")
    def page() -> Response:
        return Response(html.render("board.html", __package__), mimetype="text/html")

    @app.get("/api/plans/<ref>/download/<kind>")
    def file(ref: str, kind: str) -> Response:
        name, content = download(board, ref, kind)
        return send_file(io.BytesIO(content), as_attachment=True, download_name=name)


def _add_data(app: Flask, board: Board) -> None:
    exports = board.exports

    @_action(app, board, "/data/files")
    def add_files() -> None:
        uploads = [Upload(one.filename or "", one.read()) for one in request.files.getlist("files")]
        add = "add" in request.args
        actions.set_data(board, exports.with_files(board.state.data, uploads, add))

    @_action(app, board, "/data/files", "DELETE")
    def remove_file(*, name: str) -> None:
        actions.set_data(board, exports.without_file(board.state.data, name))

    @_action(app, board, "/data/example")
    def example() -> None:
        actions.set_data(board, exports.example())

    @_action(app, board, "/data/options")
    def options(*, options: dict[str, Any]) -> None:
        actions.set_data(board, exports.with_options(board.state.data, options))

    @_action(app, board, "/data/accept")
    def accept(*, as_planned: bool = False) -> None:
        actions.accept_data(board, as_planned)


def _add_plans(app: Flask, board: Board) -> None:
    _action(app, board, "/undo")(board.undo)
    _action(app, board, "/redo")(board.redo)
    _action(app, board, "/plans/<ref>/stop")(board.stop)

    @_action(app, board, "/plans/<ref>/search")
    def search(ref: str, *, seconds: float = SECONDS) -> None:
        board.search(ref, seconds)

    @_action(app, board, "/plans/<ref>/choose")
    def choose(ref: str, *, front: str, point: int) -> None:
        board.choose(ref, front, point)

    @_action(app, board, "/plans/<ref>/objectives")
    def objectives(ref: str, *, objectives: list[str]) -> View:
        return _changed(board, ref, actions.set_objectives(board, ref, objectives))

    @_action(app, board, "/plans/<ref>/move")
    def move(
        ref: str,
        *,
        job: str,
        step: int,
        start: Moment,
        machine: str | None = None,
        snap: bool = False,
        preview: bool = False,
    ) -> View:
        cost = actions.move(board, ref, job, step, start, machine, snap=snap, preview=preview)
        return {"cost": views.cost_view(cost)} if preview else _changed(board, ref, cost)

    @_action(app, board, "/plans/<ref>/pin")
    def pin(ref: str, *, job: str, step: int, pinned: bool = True) -> View:
        return _changed(board, ref, actions.pin(board, ref, job, step, pinned))

    @_action(app, board, "/plans/<ref>/edits")
    def edit(ref: str, *, edits: list[Edit]) -> View:
        return _changed(board, ref, actions.edit(board, ref, edits))

    @_action(app, board, "/plans/<ref>/edits/<int:index>", "DELETE")
    def take_back(ref: str, index: int) -> View:
        return _changed(board, ref, actions.take_back(board, ref, index))


def _add_scenarios(app: Flask, board: Board) -> None:
    @_action(app, board, "/scenarios")
    def add(*, edits: list[Edit], name: str = "", seconds: float = SECONDS) -> View:
        return {"ref": scenarios.add(board, name, edits, seconds)}

    @_action(app, board, "/quotes")
    def quote(*, order: Order, seconds: float = SECONDS) -> View:
        return {"ref": scenarios.quote(board, order, seconds)}

    @_action(app, board, "/scenarios/<ref>/adopt")
    def adopt(ref: str) -> None:
        scenarios.adopt(board, ref)

    @_action(app, board, "/scenarios/<ref>", "DELETE")
    def remove(ref: str) -> None:
        scenarios.remove(board, ref)


def _add_releases(app: Flask, board: Board) -> None:
    @_action(app, board, "/release")
    def release(
        *, name: str = "", freeze_hours: float = releases.FREEZE_HOURS, key: str | None = None
    ) -> None:
        if key not in (None, views.key_of(board.draft(MAIN))):
            raise Conflict("the search has changed the plan since. Look again, and then release.")
        releases.release(board, name, freeze_hours)

    @_action(app, board, "/plans/<ref>/freeze")
    def freeze(ref: str, *, freeze_hours: float) -> View:
        return _changed(board, ref, releases.set_freeze(board, ref, freeze_hours))

    @_action(app, board, "/next-day")
    def next_day(*, start: Moment, as_planned: bool = True) -> View:
        return _changed(board, MAIN, releases.next_day(board, start, as_planned))

    @_action(app, board, "/marks")
    def mark(
        *, job: str, step: int, status: Status, remaining: float | None = None, of: str = MAIN
    ) -> View:
        return _changed(board, MAIN, releases.mark(board, job, step, status, remaining, of))

    @_action(app, board, "/marks/<int:index>", "DELETE")
    def unmark(index: int) -> View:
        return _changed(board, MAIN, releases.unmark(board, index))
