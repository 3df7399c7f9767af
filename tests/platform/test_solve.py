import json
from decimal import Decimal

import pytest

from tests.servers import Site


def solve(folder, rows, options, check=True):
    (folder / "matrix.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    done = Site(folder).run("solve", "matrix.csv", "--json", *options.split(), check=check)
    return json.loads(done.stdout, parse_float=Decimal) if check else done


@pytest.mark.parametrize(
    ("structure", "direction"),
    [
        ("horizontal --dms 3", "forward"),
        ("vertical --dms 3", "reverse"),
        ("block-diagonal --dms 2", "forward"),
        ("checkerboard --dms 5", "forward"),
        ("checkerboard --dms 2x3 --direction reverse", "reverse"),
    ],
)
def test_the_auction_gives_the_papers_trace(tmp_path, paper, structure, direction):
    options = f"--structure {structure} --epsilon 0.2 --trace"
    assert solve(tmp_path, paper["benefits"], options) == paper[direction]


@pytest.mark.parametrize(
    ("options", "value", "assignment"),
    [
        ("", "7.2", [[1, 2], [2, 1]]),
        ("--minimize", "0.3", [[1, 1], [2, 2]]),
        ("--minimize --structure centralized", "0.3", [[1, 1], [2, 2]]),
    ],
)
def test_cells_are_benefits_unless_they_are_said_to_be_costs(tmp_path, options, value, assignment):
    # The two assignments: 0.1 + 0.2 = 0.3, and 3 + 4.2 = 7.2.
    result = solve(tmp_path, [["0.1", "3"], ["4.2", "0.2"]], options)
    assert (result["value"], result["assignment"]) == (Decimal(value), assignment)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--trace", "Add --structure"),
        ("--structure verticl", "Did you mean vertical?"),
        ("--structure custom", "study file"),
        ("--structure horizontal --dms 9", "--dms is 9"),
        ("--structure horizontal --epsilon 0", "--epsilon is 0"),
    ],
)
def test_a_wrong_option_is_named(tmp_path, options, said):
    done = solve(tmp_path, [[1, 2], [3, 5]], options, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert said in done.stderr.splitlines()[-1]
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("text", "option", "value"),
    [
        ("1,7,3,5 2,4,9,2 3,6,1,8", "--row-names", 24),
        ("0,1,2 7,3,5 4,9,2", "--no-header", 18),
        ("1,1,7 1,2,3 2,1,4 2,2,9", "--layout pairs", 16),
        (",A,B,Yht P,7,3,10 Q,4,9,13", "--totals column", 16),
        ("2026 7,3 4,9", "--size-line", 16),
        (",A,B P,7,- Q,4,9", "--blanks zero", 16),
    ],
)
def test_a_file_with_two_readings_is_solved_with_the_option_that_its_refusal_names(
    tmp_path, text, option, value
):
    rows = [line.split(",") for line in text.split()]
    assert f"pass {option}." in solve(tmp_path, rows, "", check=False).stderr
    assert solve(tmp_path, rows, option)["value"] == value


def test_a_wrong_value_of_a_reading_option_is_refused(tmp_path):
    done = solve(tmp_path, [[1]], "--layout long", check=False)
    assert "--layout is long. Use matrix or pairs" in done.stderr
