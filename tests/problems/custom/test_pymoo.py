import numpy as np
import pytest
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.core import variable
from pymoo.core.problem import ElementwiseProblem
from pymoo.problems import get_problem

import hbmols


class Mixed(ElementwiseProblem):
    def __init__(self):
        kinds = {
            "a": variable.Integer(bounds=(0, 4)),
            "b": variable.Real(bounds=(0, 4)),
            "c": variable.Choice(options=["x", "yy"]),
        }
        super().__init__(vars=kinds, n_obj=2)

    def _evaluate(self, x, out, *args, **kwargs):
        assert type(x["a"]) is int
        out["F"] = x["a"] + 10 * x["b"], len(x["c"])


def test_variables_are_paired_by_name():
    space = {"c": hbmols.Choice(2), "b": hbmols.Real(0, 4), "a": hbmols.Integer(0, 4)}
    assert hbmols.from_pymoo(Mixed(), space).evaluate([1, 0.25, 3]).tolist() == [5.5, 2]
    assert hbmols.from_pymoo(Mixed()).evaluate([3, 0.25, 1]).tolist() == [5.5, 2]
    with pytest.raises(hbmols.InputError, match=r'"b" go up to 5, .* bound is 4'):
        hbmols.from_pymoo(Mixed(), space | {"b": hbmols.Real(0, 5)})


def test_a_choice_takes_its_own_values_and_only_a_real_variable_takes_reals():
    space = {"a": hbmols.Integer(0, 4), "b": hbmols.Real(0, 4), "c": hbmols.Values(["yy", "x"])}
    assert hbmols.from_pymoo(Mixed(), space).evaluate({"a": 3, "b": 0, "c": "yy"})[1] == 2
    with pytest.raises(hbmols.InputError, match=r"\"c\".*'z' is none of its options"):
        hbmols.from_pymoo(Mixed(), space | {"c": hbmols.Values(["x", "z"])})
    with pytest.raises(hbmols.InputError, match=r'"a".*not real'):
        hbmols.from_pymoo(Mixed(), space | {"a": hbmols.Real(0, 4)})


def test_bounds_wider_than_the_problems_are_refused():
    with pytest.raises(hbmols.InputError, match="variable 0 go down to -1"):
        hbmols.from_pymoo(get_problem("zdt1", n_var=3), hbmols.Integer(-1, 1, 3))


def test_bits_arrive_as_booleans_whatever_the_space_and_without_a_notice():
    class Bits(ElementwiseProblem):
        def _evaluate(self, x, out, *args, **kwargs):
            out["F"] = (~x).sum(), x.sum()

    for space in ({"a": hbmols.Binary(1), "b": hbmols.Binary(2)}, hbmols.Integer(0, 1, 3)):
        problem = hbmols.from_pymoo(Bits(n_var=3, n_obj=2, vtype=bool), space)
        assert problem.evaluate([1, 0, 0]).tolist() == [2, 1]
        assert not problem.prepared().notices


def test_constraints_as_an_objective():
    wrapped = ConstraintsAsObjective(get_problem("bnh"))
    found = hbmols.from_pymoo(wrapped).evaluate([0, 3])
    np.testing.assert_allclose(found[1:], get_problem("bnh").evaluate(np.array([0, 3.0]))[0])
    assert found[0] > 0
