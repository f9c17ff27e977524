import json
import os
import shutil
from pathlib import Path

import pytest

from hbmols import InputError
from hbmols.planning import actions, folder, releases
from hbmols.planning.board import Board, Conflict
from hbmols.planning.state import MAIN
from tests.planning.boards import rows, small_shop, take

SAMPLE = Path(__file__).parent / "format-1"


def test_undo_and_redo_outlast_a_restart(board):
    first = rows(take(board, small_shop()))
    actions.move(board, MAIN, "A", 0, 200)
    second = rows(board)
    releases.release(board)
    board.undo()
    board.close()
    with Board(board.folder.path) as again:
        assert (rows(again), again.ref_in_force(again.draft(MAIN))) == (second, None)
        again.undo()
        assert (rows(again), rows(again, "r1")) == (first, second)
        again.redo()
        again.redo()
        assert again.ref_in_force(again.draft(MAIN)) == "r1"
        with pytest.raises(InputError, match="nothing to redo"):
            again.redo()


def test_nobody_acts_on_what_has_changed_since(board):
    seen = board.state.revision
    with board.at(seen):
        take(board, small_shop())
    with pytest.raises(Conflict), board.at(seen):
        pass
    with pytest.raises(InputError, match="another board is open"):
        Board(board.folder.path)


def test_an_action_that_cannot_be_saved_is_not_done(board, monkeypatch):
    before = rows(take(board, small_shop()))
    saved, replace = (board.folder.path / "board.json").read_bytes(), Path.replace

    def full(draft, target):
        if target.name == "board.json":
            raise OSError(28, "No space left on device")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", full)
    with pytest.raises(InputError, match="cannot be written"):
        actions.move(board, MAIN, "A", 0, 200)
    assert (rows(board), (board.folder.path / "board.json").read_bytes()) == (before, saved)


def test_only_old_files_that_nothing_needs_are_removed(board, monkeypatch):
    before = rows(take(board, small_shop()))
    actions.move(board, MAIN, "A", 0, 200)
    store, needless = board.folder.path / "store", board.folder.put(b"old")
    (store / "notes.txt").write_text("mine")
    for file in store.iterdir():
        os.utime(file, (0, 0))
    kept = {*os.listdir(store), board.folder.put(b"new")} - {needless}  # noqa: PTH208
    monkeypatch.setattr(board.folder, "_tidied", 0)
    board.undo()
    assert {file.name for file in store.iterdir()} == kept
    assert rows(board) == before


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps({"format": folder.FORMAT + 1}), "Upgrade hbmols"),
        ('{"format": 1, "revi', "damaged"),
        (
            '{"format": 1, "drafts": {"main": {"situation": {"shop": "../x", "objectives": []}}}}',
            "shop",
        ),
    ],
)
def test_a_newer_or_damaged_board_is_refused_and_left_alone(tmp_path, text, cause):
    (tmp_path / "board.json").write_text(text)
    with pytest.raises(InputError, match=rf"board\.json: .*{cause}"):
        Board(tmp_path)
    assert (tmp_path / "board.json").read_text() == text


def test_a_folder_of_format_1_opens_with_the_plans_that_it_had(tmp_path):
    expected = json.loads((SAMPLE / "expected.json").read_text())
    with Board(shutil.copytree(SAMPLE / "board", tmp_path / "board")) as board:
        for ref, operations in expected.items():
            assert [list(row) for row in board.plan(ref).schedule.operations] == operations
        assert board.front(board.draft("s2").front).offers
        assert board.exports.reading(board.state.data).problem()
        while board.state.undo[1:]:
            board.undo()
            assert board.plan(MAIN)
