import os

import pytest

from hbmols.planning.board import Board


@pytest.fixture
def board(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)  # hundreds of saves
    with Board(tmp_path / "board") as opened:
        yield opened
