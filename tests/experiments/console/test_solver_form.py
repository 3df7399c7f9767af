import pytest

from experiments.console.solver import SolverForm

FORM = {
    **{"matrix": "random", "tasks": 6, "assets": 6, "largest": 9, "runs": 1, "seed": 1},
    **{"structures": ["horizontal"], "dms": "2", "profile": "radio"},
}


@pytest.mark.parametrize(
    ("change", "field", "said"),
    [
        ({"dms": "2, seven"}, "dms", "whole numbers"),
        ({"dms": "9"}, "dms", "is 9, but the matrix has 6 rows"),
        ({"dms": ""}, "dms", "is empty"),
        ({"matrix": "file"}, "file", "Choose the file"),
        ({"tasks": 5, "direction": "reverse"}, "direction", "the shorter side must bid"),
        ({"epsilon": "0"}, "epsilon", "above 0"),
        ({"tasks": 2001}, "tasks", "2000"),
    ],
)
def test_a_mistake_is_shown_beside_its_field(change, field, said):
    assert said in SolverForm(FORM | change).errors[field][0]


def test_a_link_cost_typed_with_a_comma_replaces_the_profiles():
    form = SolverForm(FORM | {"message": "0,25"})
    assert form.is_valid()
    costs = form.work().sweep.costs
    assert (costs.message.seconds, costs.message.source) == (0.25, "given")
    assert costs.number.source == "assumed"
