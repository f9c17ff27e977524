"""Reading returns data: roles with their evidence, notices, questions and the problem."""

import pickle
import shlex

import pytest

import hbmols
from hbmols.cli.flags import as_flags
from hbmols.io.sources import read_sources
from hbmols.io.text import Upload
from hbmols.messages import setting, worded

UNCLEAR = b"Job,Saw,Drill,Due,Deadline\nA,1,2,03/04/2027,05/04/2027\nB,3,4,04/04/2027,06/04/2027\n"


def test_each_column_has_its_role_and_the_evidence():
    upload = Upload("jobs.csv", b"Job,Saw,Drill,Cost,When\nA,1,2,5,7\nB,3,4,6,9\n")
    reading = read_sources([upload], None, {"columns": {"due": "When"}})
    (table,) = reading.tables
    roles = {column.header: column.role for column in table.columns}
    assert roles == {"Job": "job", "Saw": "time", "Drill": "time", "Cost": None, "When": "due"}
    assert table.columns[-1].evidence == "you said so"
    assert table.columns[-1].samples == ("7", "9")
    assert reading.problem().jobs == ("A", "B")


def test_all_open_questions_come_at_once_and_their_choices_settle_them():
    reading = read_sources([UNCLEAR], None, {})
    assert [one.option for one in reading.questions] == ["columns", "start", "unit", "dates"]
    assert 'row 2, column "Due"' in reading.questions[3].place
    answers = {k: v for one in reading.questions for k, v in one.choices[-1].options.items()}
    assert hbmols.read(UNCLEAR, **answers).jobs == ("A", "B")


def test_python_and_the_terminal_each_hear_their_own_terms():
    with pytest.raises(hbmols.InputError) as caught:
        hbmols.read(UNCLEAR)
    error = pickle.loads(pickle.dumps(caught.value))
    assert len(error.questions) == 4
    assert 'columns={"due": "Due"}' in str(error) and "--" not in str(error)
    assert '--column "due=Due"' in worded(error.message, as_flags)


@pytest.mark.parametrize("header", ["Ship by", 'Size 5"', "$HOME", "a`b`", "it's", "{0}"])
def test_a_flag_in_a_message_can_be_typed_as_it_stands(header):
    typed = worded("Add " + setting(columns={"due": header}), as_flags)
    assert shlex.split(typed) == ["Add", "--column", f"due={header}"]


def test_a_fault_is_returned_and_no_notice_is_logged(caplog):
    assert "row 2" in str(read_sources([b"Job,Saw,Drill\nA,1,-2\n"], None, {}).error)
    assert read_sources([b"Job,Saw,Drill\nA,1,2\n"], None, {}).notices
    assert not caplog.records
