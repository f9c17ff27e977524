"""Ctrl-C, SIGTERM and SIGHUP: each ends a search early, and costs none of its outputs."""

import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType


@contextmanager
def one_interrupt() -> Iterator[Callable[[], None]]:
    """Let only the first through, and none once the given function has been called."""
    armed = True

    def disarm() -> None:
        nonlocal armed
        armed = False

    def interrupt(*_: object) -> None:
        if armed:
            disarm()
            raise KeyboardInterrupt

    def as_ctrl_c(_: int, frame: FrameType | None) -> None:
        # While it runs, the search has a handler of its own for Ctrl-C.
        if callable(handler := signal.getsignal(signal.SIGINT)):
            handler(signal.SIGINT, frame)

    with ExitStack() as undo:

        def handle(kind: signal.Signals, handler: Callable[..., None]) -> None:
            undo.callback(signal.signal, kind, signal.signal(kind, handler))

        if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
            handle(signal.SIGINT, interrupt)
        elif hasattr(signal, "pthread_sigmask"):
            # Ctrl-C must not reach a background job, but the others need its handler.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            handle(signal.SIGINT, interrupt)
        for kind in filter(None, (getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP"))):
            if signal.getsignal(kind) is not signal.SIG_IGN:  # as under nohup
                handle(kind, as_ctrl_c)
        yield disarm
