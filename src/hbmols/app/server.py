"""The server of a board, on the loopback address."""

import logging
import secrets
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import waitress

from hbmols.app.guard import LOOPBACK
from hbmols.app.routes import MOST_BYTES, create_app
from hbmols.errors import InputError
from hbmols.io.text import PathLike, cause_of
from hbmols.planning.board import Board

_THREADS = 8


@contextmanager
def serving(board: Board | PathLike, port: int = 0) -> Iterator[str]:
    """Serve a board, or that of a folder, on a thread. Gives the address with its token."""
    with ExitStack() as stack:
        board = board if isinstance(board, Board) else stack.enter_context(Board(board))
        token, sockets = secrets.token_urlsafe(24), dict[int, Any]()
        # A page that polls while a large plan is timed fills the queue for a moment.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        try:
            server: Any = waitress.create_server(
                create_app(board, token),
                map=sockets,
                host=LOOPBACK,
                port=port,
                threads=_THREADS,
                max_request_body_size=2 * MOST_BYTES,  # below that, the refusal is in our words
            )
        except OSError as error:
            for one in list(sockets.values()):
                one.close()
            raise InputError(f"port {port} cannot be used: {cause_of(error)}.") from None

        def close_sockets() -> None:
            for one in list(sockets.values()):
                one.close()

        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        try:
            yield f"http://{LOOPBACK}:{server.effective_port}/?token={token}"
        finally:
            server.task_dispatcher.shutdown()
            server.trigger.pull_trigger(close_sockets)  # the loop ends with its last socket
            thread.join(5)
