"""Matrices are read as people keep them: with ids, as pairs, with totals, sizes and amounts."""

import io

import numpy as np
import pandas as pd
import pytest

from auction_core.errors import InputError
from auction_core.matrix_files import ReadingOptions, parse_matrix

VALUES = [[7, 3, 5], [4, 9, 2], [6, 1, 8]]
TASKS, ASSETS = ("Night patrol", "Rescue", "Survey"), ("Big drone", "Ship", "Radar")
FRAME = pd.DataFrame(VALUES, TASKS, ASSETS)
LONG = FRAME.rename_axis(index="task", columns="asset").stack().rename("benefit").reset_index()
WITH_SUMS = FRAME.assign(Yht=FRAME.sum(axis=1)).T.assign(Kaikki=lambda f: f.sum(axis=1)).T


def parse(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return parse_matrix(data, "m", options=ReadingOptions(**options))


def cells(text, **options):
    """The benefits, with None for a forbidden pair."""
    matrix = parse(text, **options)
    return np.ma.array(matrix.values, mask=matrix.forbidden).tolist()


def refusal(text, **options):
    with pytest.raises(InputError) as raised:
        parse(text, **options)
    return str(raised.value)


def table(top, side, separator=","):
    rows = [top, *([name, *row] for name, row in zip(side, VALUES, strict=True))]
    return "\n".join(separator.join(map(str, row)) for row in rows)


def excel(frame, **options):
    frame.to_excel(file := io.BytesIO(), **options)
    return file.getvalue()


CORNERS = ["", "Worker", "Worker ID", "Mitarbeiter", "Pers.-Nr.", "N°", "Työntekijä", "Сотрудник"]
CORNERS += ["工号", "Badge", "Crew/Job", "#", "Unnamed: 0", "employee_id", "WorkerId", "\\"]
IDS = [(1, 2, 3), (0, 1, 2), (101, 102, 103), (4711, 2093, 8815), ("001", "002", "005")]


@pytest.mark.parametrize("corner", CORNERS)
@pytest.mark.parametrize("ids", IDS)
@pytest.mark.parametrize("margins", ["rows", "columns", "both"])
def test_ids_are_names_under_any_corner_word_or_none(corner, ids, margins):
    top = ("Weld", "Paint", "Pack") if margins == "rows" else ids
    side = ("Ann", "Bob", "Eve") if margins == "columns" else ids
    for separator in ",;\t":
        matrix = parse(table([corner, *top], side, separator))
        assert matrix.values.tolist() == VALUES
        assert (matrix.tasks, matrix.assets) == (tuple(map(str, side)), tuple(map(str, top)))


@pytest.mark.parametrize(
    ("text", "tasks"),
    [
        ("ID,Name,A,B,C\n17,Ann,7,3,5\n4,Bob,4,9,2\n9,Eve,6,1,8", ("17 Ann", "4 Bob", "9 Eve")),
        ("Name,ID,A,B,C\nAnn,17,7,3,5\nBob,4,4,9,2\nEve,9,6,1,8", ("Ann 17", "Bob 4", "Eve 9")),
        ("1,Ann,7,3,5\n2,Bob,4,9,2\n3,Eve,6,1,8", ("1 Ann", "2 Bob", "3 Eve")),
        (",Worker,A,B,C\n0,17,7,3,5\n1,4,4,9,2\n2,9,6,1,8", ("17", "4", "9")),
        ("Worker,Weld,Paint,Pack\n17,7,3,5\n4,4,9,2\n9,6,1,8", ("17", "4", "9")),
        ("Lfd,Weld,Paint,Pack\n1.,7,3,5\n2.,4,9,2\n3.,6,1,8", ("1.", "2.", "3.")),
        ("Crew,Weld,Paint,Pack\n1.0,7,3,5\n2.0,4,9,2\n3.0,6,1,8", ("1.0", "2.0", "3.0")),
        ("Weld Paint Pack\n101 7 3 5\n102 4 9 2\n103 6 1 8", ("101", "102", "103")),
        ("1\t2\t3\n1\t7\t3\t5\n2\t4\t9\t2\n3\t6\t1\t8", ("1", "2", "3")),
        ("X,A,B,C\nA,7,3,5\nB,4,9,2\nC,6,1,8", ("A", "B", "C")),
        ("Staff,Jobs,Jobs,Jobs\nName,A,B,C\nP,7,3,5\nQ,4,9,2\nR,6,1,8", ("P", "Q", "R")),
        ("Week,12\n\nCrew,A,B,C\nP,7,3,5\nQ,4,9,2\nR,6,1,8\n\nSource: us", ("P", "Q", "R")),
        (FRAME.reset_index(names="task").to_csv(), TASKS),
        (FRAME.assign(Crew=[101, 102, 103])[["Crew", *ASSETS]].to_json(orient="records"), None),
        (FRAME.set_axis([1, 2, 3]).reset_index(names="Worker").to_json(), ("1", "2", "3")),
    ],
)
def test_the_columns_that_describe_a_task_are_no_assets(text, tasks):
    matrix = parse(text)
    assert (matrix.values.tolist(), matrix.tasks) == (VALUES, tasks or ("101", "102", "103"))


PAIRS = [(i, j, VALUES[i - 1][j - 1]) for i in (1, 2, 3) for j in (1, 2, 3)]


def pairs(style, header=None, rows=PAIRS):
    return "\n".join([*filter(None, [header]), *(style.format(*row) for row in rows)])


@pytest.mark.parametrize(
    "text",
    [
        pairs("{},{},{}"),
        pairs("{} {} {}", "3"),
        pairs("{} {} {}", "3 3"),
        pairs("{} {} {}", "%%MatrixMarket matrix coordinate integer general\n3 3 9"),
        pairs("{},{},{}", "i,j,c"),
        pairs("{},{},{}", "worker_id,job_id,cost", PAIRS[::-1]),
        pairs("{};{};{},0", "Tehtävä;Väline;Hyöty"),
        pairs("10{}\t20{}\t{}", "Aufgabe\tMittel\tNutzen"),
        pairs("T{},{},{}"),
        pairs("Task {},Asset {},{}"),
        pairs("T{};A{};{},0"),
        pairs("T{},A{},,{}", "task,asset,,benefit"),
        pairs("{},A{},${}.00"),
        pairs("任务{},资源{},{}", "任务,资源,收益").encode("gbk"),
        pairs("A{1},T{0},{2}", "asset,task,benefit"),
        pairs("T{},A{},{}", "Pilot\n\nwho,what,points") + "\nSumme,,45",
        LONG.to_csv(),
        LONG.to_csv(index=False, header=False),
        LONG.to_json(orient="records"),
        LONG.to_json(orient="split"),
        LONG.to_json(orient="values"),
        LONG.to_json(),
        LONG.to_string(),
        excel(LONG),
    ],
)
def test_a_list_of_pairs_becomes_a_matrix(text):
    assert cells(text) == VALUES


def test_a_pair_that_is_not_listed_is_forbidden_unless_blanks_are_zero():
    text = "task,asset,benefit\nP,Drone,7\nP,Ship,x\nR,Radar,2.5"
    assert cells(text) == [[7, None, None], [None, None, 2.5]]
    assert "Took the 3 missing pairs as forbidden." in parse(text).notes[-1]
    assert cells(text, blanks="zero") == [[7, None, 0], [0, 0, 2.5]]


def test_a_list_may_have_more_rows_than_a_matrix():
    text = "\n".join(f"{i},{j},{i * j}" for i in range(40) for j in range(40))
    matrix = parse_matrix(text.encode(), "m", max_side=40)
    assert np.array_equal(matrix.values, np.outer(range(40), range(40)))


@pytest.mark.parametrize(
    "text",
    [
        WITH_SUMS.to_csv(),
        WITH_SUMS.to_json(),
        WITH_SUMS.to_string(),
        WITH_SUMS.to_csv().replace(",45", ","),
        excel(WITH_SUMS),
        LONG.pivot_table("benefit", "task", "asset", margins=True, sort=False).to_csv(),
        LONG.pivot_table("benefit", "task", "asset", "sum", margins=True, sort=False).to_csv(),
        table(["", "A", "B", "C"], "PQR") + "\n合计,17,13,15",
        table(["", "A", "B", "C"], "PQR") + "\n,17,13,15",
        table(["Crew", "A", "B", "C"], "123") + "\nTotal,17,13,15",
        table(["", "A", "B", "C"], "PQR") + "\nTotal,17,13,15\nMean,5.67,4.33,5",
        ",A,B,C\nP,7,3,5\nQ,4,9,2\nSubtotal,11,12,7\nR,6,1,8\nTotal,17,13,15",
        ",A,B,C,,Sum,Mean\nP,7,3,5,,15,5\nQ,4,9,2,,15,5\nR,6,1,8,,15,5",
        "Task,A,B,C\nP,7,3,5,15\nQ,4,9,2,15\nR,6,1,8,15",
        ";Gesamt;A;B;C\nP;15;7;3;5\nQ;15;4;9;2\nR;15;6;1;8",
        ",1,2,3,Σ\n1,7,3,5,15\n2,4,9,2,15\n3,6,1,8,15\nΣ,17,13,15,45",
    ],
)
def test_totals_are_left_out_where_their_sums_and_their_names_agree(text):
    matrix = parse(text)
    assert (matrix.values.tolist(), matrix.values.dtype) == (VALUES, np.int64)
    assert any(note.endswith("as totals.") for note in matrix.notes)


def test_totals_are_found_though_the_cells_were_rounded_or_are_forbidden():
    text = ",A,B\nP,33.3,x\nQ,33.3,20.5\nR,33.3,10.1\nSum,100.0,30.6"
    assert cells(text) == [[33.3, None], [33.3, 20.5], [33.3, 10.1]]


@pytest.mark.parametrize("size", ["3", "3 3", "3,3", "3x3", "3\n3", "n = 3", "Costs\n3 3"])
@pytest.mark.parametrize("separator", [" ", ",", "\t"])
def test_a_first_line_may_give_the_size(size, separator):
    assert cells(size + "\n" + "\n".join(separator.join(map(str, r)) for r in VALUES)) == VALUES


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("3 2\n7 3\n4 9\n6 1", [[7, 3], [4, 9], [6, 1]]),
        ("2 3\n7 3 5 4\n9 2", VALUES[:2]),
        ("3 2\n7 3 5\n4 9 2", VALUES[:2]),
        ("2\n7 3 5\n4 9 2", VALUES[:2]),
        ("3\n7\n3\n5\n4\n9\n2\n6\n1\n8", VALUES),
        ("3,3\n" + table(["", "A", "B", "C"], "PQR"), VALUES),
        ("3 3\n1 7 3 5\n2 4 9 2\n3 6 1 8", VALUES),
    ],
)
def test_the_size_counts_only_the_benefits(text, values):
    assert cells(text) == values


def test_the_smallest_matrix_of_examples_has_no_size_line():
    assert cells("1 2\n3 4") == [[1, 2], [3, 4]]


def test_a_first_column_that_only_its_heading_could_mark_as_ids_is_remarked_on():
    matrix = parse("Drone,Ship,Radar\n74,85,43\n12,59,57\n37,38,92")
    assert matrix.values.shape == (3, 3)
    assert matrix.notes[0].startswith("Took the first column (74, 12, 37) as benefits. For ids")


def test_a_name_that_a_list_spells_in_two_ways_is_remarked_on():
    notes = parse("task,asset,benefit\nPatrol,A,7\npatrol,B,3").notes
    assert notes[0].startswith('Took "Patrol" and "patrol" as two tasks.')


def test_a_first_row_that_equals_the_size_is_remarked_on():
    assert "may be the size" in parse("3,2\n7,3\n4,9\n6,1").notes[-1]
    assert cells("3,2\n7,3\n4,9\n6,1", size_line=True) == [[7, 3], [4, 9], [6, 1]]
    assert cells("3 2\n7 3\n4 9\n6 1", size_line=False) == [[3, 2], [7, 3], [4, 9], [6, 1]]


R_NAMED = """> m
             Big drone Ship Radar
Night patrol         7    3     5
Rescue               4    9     2
Survey               6    1     8
"""
R_WRAPPED = """\
             Big drone Ship
Night patrol         7    3
Rescue               4    9
Survey               6    1
             Radar
Night patrol     5
Rescue           2
Survey           8
"""
MARKDOWN = """# Benefits

These come from the pilot, in week 1.

|  | Big drone | Ship | Radar |
|:--|--:|--:|--:|
| **Night patrol** | 7 | 3 | 5 |
| **Rescue** | 4 | 9 | 2 |
| **Survey** | 6 | 1 | 8 |

Ask Ann about them.
"""
BOX = """\
┌──────────────┬───────────┬──────┬───────┐
│ task         │ Big drone │ Ship │ Radar │
╞══════════════╪═══════════╪══════╪═══════╡
│ Night patrol │ 7         │ 3    │ 5     │
│ Rescue       │ 4         │ 9    │ 2     │
│ Survey       │ 6         │ 1    │ 8     │
└──────────────┴───────────┴──────┴───────┘
"""
MATLAB_TABLE = """T =

  3×3 table

                    Big drone    Ship    Radar
                    _________    ____    _____

    Night patrol        7         3        5
    Rescue              4         9        2
    Survey              6         1        8
"""


@pytest.mark.parametrize(
    "text",
    [
        R_NAMED,
        R_WRAPPED,
        MARKDOWN,
        MARKDOWN.replace("\n", "\r\n").encode("utf-16"),
        BOX,
        MATLAB_TABLE,
        FRAME.to_string(),
        FRAME.to_string(line_width=30),
        FRAME.rename_axis(index="task").to_string(),
        FRAME.rename_axis(index="task", columns="asset").to_string(),
        FRAME.reset_index(names="task").to_string(index=False),
    ],
)
def test_a_printed_table_keeps_names_that_have_spaces(text):
    matrix = parse(text)
    assert (matrix.values.tolist(), matrix.tasks, matrix.assets) == (VALUES, TASKS, ASSETS)


@pytest.mark.parametrize(
    "text",
    [
        str(np.array(VALUES)),
        str(np.array(VALUES, float)),
        repr(np.array(VALUES, np.int8)),
        repr(np.array(VALUES, float)),
        np.array2string(np.array(VALUES, float), max_line_width=9),
        ">>> print(a)\n[[7 3 5]\n [4 9 2]\n [6 1 8]]",
        "cost = np.array([\n  [7, 3, 5],\n  [4, 9, 2],\n  [6, 1, 8],\n])",
        "{{7, 3, 5}, {4, 9, 2}, {6, 1, 8}};",
        "[7 3 5; 4 9 2; 6 1 8]",
        "C = [7 3 5; 4 9 2; 6 1 8]; % costs",
        "In [3]: a\nOut[3]: \narray([[7, 3, 5],\n       [4, 9, 2],\n       [6, 1, 8]])",
        "##   A B C\n## 1 7 3 5\n## 2 4 9 2\n## 3 6 1 8",
        ",A,B,C\nP,7,3,5\n% done,4,9,2\nR,6,1,8",
        "C = [7, 3, ...\n 5\n 4, 9, 2\n 6, 1, 8];",
        ">> A\n\nA =\n\n     7     3     5\n     4     9     2\n     6     1     8\n\n",
        "A =\n\n Columns 1 through 2\n\n  7  3\n  4  9\n  6  1\n\n Column 3\n\n  5\n  2\n  8\n",
        "A =\n\n   1.0e+03 *\n\n  0.0070  0.0030  0.0050\n  0.0040  0.0090  0.0020\n"
        "  0.0060  0.0010  0.0080",
        "     [,1] [,2] [,3]\n[1,]    7    3    5\n[2,]    4    9    2\n[3,]    6    1    8",
        "     [,1] [,2]\n[1,]    7    3\n[2,]    4    9\n[3,]    6    1\n"
        "     [,3]\n[1,]    5\n[2,]    2\n[3,]    8",
        "  [,1] [,2] [,3]\na    7    3    5\nb    4    9    2\nc    6    1    8",
        "     A B C\n[1,] 7 3 5\n[2,] 4 9 2\n[3,] 6 1 8",
        "[,1] [,2] [,3]\n[1,]    7    3    5\n[2,]    4    9    2\n[3,]    6    1    8",
        "      asset\ntask  A B C\n  Ann 7 3 5\n  Bob 4 9 2\n  Eve 6 1 8",
        "# A tibble: 3 × 3\n      A     B     C\n  <dbl> <dbl> <dbl>\n1     7     3     5\n"
        "2     4     9     2\n3     6     1     8",
        "3×3 Matrix{Int64}:\n 7  3  5\n 4  9  2\n 6  1  8",
        pd.DataFrame(VALUES).to_string(),
        pd.DataFrame(VALUES, ["Task 1", "Task 2", "Task 3"], ["J 1", "J 2", "J 3"]).to_string(),
        "```\nA | B | C\n-|-|-\n7 | 3 | 5\n4 | 9 | 2\n6 | 1 | 8\n```",
        "| 1 | 2 | 3 |\n|---|---|---|\n| 7 | 3 | 5 |\n| 4 | 9 | 2 |\n| 6 | 1 | 8 |",
        "+---+---+---+\n| 7 | 3 | 5 |\n+---+---+---+\n| 4 | 9 | 2 |\n| 6 | 1 | 8 |\n+---+---+---+",
    ],
)
def test_what_programs_print_is_read(text):
    assert cells(text) == VALUES


@pytest.mark.parametrize(
    "text",
    [
        "[[ 7. inf]\n [ 4.  9.]]",
        "     [,1] [,2]\n[1,]    7 -Inf\n[2,]    4    9",
        "A =\n\n     7   Inf\n     4     9",
    ],
)
def test_infinity_in_a_print_forbids_the_pair(text):
    assert cells(text) == [[7, None], [4, 9]]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("$7,$3\n$4,-$9.50", [[7, 3], [4, -9.5]]),
        ('," A"," B"\nP," $1,200 ",($3)\nQ,4,x', [[1200, -3], [4, None]]),
        ("7,50 €;1.200,00 €\n-4,00 €;9,- €".encode("cp1252"), [[7.5, 1200], [-4, 9]]),
        (',A,B\nP," $-   ", $3.00 \nQ,$4.00,$9.00', [[0, 3], [4, 9]]),
        (";A;B\nP;7 kr;3 kr\nQ;4 kr;x\n\nKälla: vi", [[7, 3], [4, None]]),
        ("£7\t£3\n£4\t£9", [[7, 3], [4, 9]]),
        ("7 € 3 €\n4 € 9 €", [[7, 3], [4, 9]]),
        ("$ 7 $ 3\n$ 4 $ 9", [[7, 3], [4, 9]]),
        (";A;B\nP;CHF 1'200.50;CHF 3\nQ;CHF 4;CHF 9", [[1200.5, 3], [4, 9]]),
        ("7,5 zł;3 zł\n4 zł;1 200 zł", [[7.5, 3], [4, 1200]]),
        ("R$ 7,50;R$ 3,00\nR$ 4,00;R$ 9,00", [[7.5, 3], [4, 9]]),
        (",甲,乙\n张三,7元,3元\n李四,4元,9元", [[7, 3], [4, 9]]),
        ('[["$7", "$3"], ["$4", "$9"]]', [[7, 3], [4, 9]]),
    ],
)
def test_an_amount_is_read_without_its_currency_sign(text, values):
    assert cells(text) == values


def test_letters_that_could_be_a_currency_stay_in_a_name():
    assert parse("CAD 1,CAD 2\n7,3\n4,9").assets == ("CAD 1", "CAD 2")


@pytest.mark.parametrize(
    ("text", "cause", "readings"),
    [
        (
            "1,7,3,5\n2,4,9,2\n3,6,1,8",
            "the first column counts 1, 2, 3",
            {("row_names", True): (3, 3), ("row_names", False): (3, 4)},
        ),
        (
            "Drone,Ship,Radar\n1,7,3\n2,4,9\n3,6,1",
            "the first column counts 1, 2, 3",
            {("row_names", True): (3, 2), ("row_names", False): (3, 3)},
        ),
        (
            "Ann,1,2,3\nBob,2,3,1\nEve,3,1,2",
            "the first row counts 1, 2, 3",
            {("header", True): (2, 3), ("header", False): (3, 3)},
        ),
        (
            "Driver,North,South,East\n12,7,3,5\n47,4,9,2\n33,6,1,8",
            "the first column has 12, 47, 33",
            {("row_names", True): (3, 3), ("row_names", False): (3, 4)},
        ),
        ("A,B,ID\n7,3,1\n4,9,2", 'the column "ID" could hold', {("row_names", False): (2, 3)}),
        (",A,B\nID,101,102\nP,7,3", 'the row "ID" could hold', {("header", True): (2, 2)}),
        (
            "driver,route,km\n17,301,5\n17,305,3\n22,301,4\n40,307,7\n40,305,2",
            "a task, an asset and their benefit",
            {("layout", "pairs"): (3, 3), ("layout", "matrix"): (5, 3)},
        ),
        (
            ",A,B,C\nP,70,31,52\nQ,44,9,27\nYht,114,40,79\nKa,57,20,39.5",
            '"Yht" looks like a sum',
            {("totals", "row"): (2, 3), ("totals", "none"): (4, 3)},
        ),
        (
            "1,1,7\n1,2,3\n2,1,4\n2,2,9",
            "a task, an asset and their benefit",
            {("layout", "pairs"): (2, 2), ("layout", "matrix"): (4, 3)},
        ),
        (
            "7,3,5\n4,9,2\n6,1,8\n17,13,15",
            "this row looks like a sum",
            {("totals", "row"): (3, 3), ("totals", "none"): (4, 3)},
        ),
        (
            ",A,B,Yht\nP,7,3,10\nQ,4,9,13",
            '"Yht" looks like a sum',
            {("totals", "column"): (2, 2), ("totals", "none"): (2, 3)},
        ),
        (
            "7,3,10\n4,9,13\n11,12,23",
            "and so does a column",
            {("totals", "both"): (2, 2), ("totals", "none"): (3, 3)},
        ),
        (
            ",A,B\nP,7,3\nQ,4,9\nTotal,12,12",
            "does not add up",
            {("totals", "row"): (2, 2), ("totals", "none"): (3, 2)},
        ),
        ("1.200 €;3 €\n4 €;9 €", "decimals or thousands", {("decimal", ","): (2, 2)}),
        (",A,B\nP,7,-\nQ,,9", '"-" is not a number', {("blanks", "forbidden"): (2, 2)}),
        ("2026\n7,3\n4,9", "starts with the size 2026", {("size_line", True): (2, 2)}),
    ],
)
def test_a_file_with_two_readings_is_refused_with_the_options_that_settle_it(text, cause, readings):
    message = refusal(text)
    assert cause in message
    for (option, value), shape in readings.items():
        assert f"{option}={value!r}" in message
        assert parse(text, **{option: value}).values.shape == shape


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("task,asset,benefit\nP,A,7\nP,B,3\nP,A,4", 'row 4, column 1 (A): the pair of "P" and "A"'),
        ("task,asset,benefit\nP,A,7\nP,B,3O\nQ,A,4", 'row 3, column 3 (C): "3O" is not a number'),
        ("task,asset,cost,time\nP,A,7,1\nP,B,3,2\nQ,A,4,1\nQ,B,4,5", "Keep only the task, the"),
        ("task,asset,cost,time\n1,1,7,1\n1,2,3,2\n2,1,4,1\n2,2,4,5", "Keep only the task, the"),
        ("$7,€3\n$4,$9", "both $ and €"),
        ("$1,200,$3,400\n$2,100,$1,900", "a comma inside an amount"),
        ("0,1,2,3\n1,7,3,5\n2,4,9,2\n3,6,1,8", "and the first column counts 1, 2, 3"),
        (str(np.ones((40, 40))), "were left out"),
        (repr(pd.DataFrame(np.ones((99, 3)))), "were left out"),
        (str(np.ones((2, 2, 2))), "three dimensions"),
        ("[[7 3 5]\n [4 9]\n [6 1 8]]", "row 2, column 3 (C): the cell is empty"),
        ("Remark\n" * 60 + ",A,B\nP,7,3\nQ,4,9", "The limit is 20 title rows"),
    ],
)
def test_what_no_option_can_mend_is_refused_with_its_cause(text, expected):
    assert expected in refusal(text)


def test_an_unknown_value_of_an_option_is_refused():
    with pytest.raises(InputError, match=r"layout is long\. Use matrix or pairs"):
        ReadingOptions(layout="long")


def structured(tasks, assets):
    i, j = np.indices((tasks, assets)) + 1
    return [i * j, i + j, (i - 1) * assets + j, (i + j) % assets + 1, i == j, i * 0 + 5, 10 * i * j]


def written(values, style):
    """The matrix without names, or with names that do not show whether they are a series."""
    words = ["Ash", "Birch", "Cedar", "Elm", "Fir", "Hazel", "Larch", "Maple"]
    frame = pd.DataFrame(values.astype(int), words[: len(values)], words[::-1][: len(values.T)])
    return frame.to_csv(header=style in ("top", "both"), index=style in ("side", "both"))


@pytest.mark.parametrize("style", ["bare", "top", "side", "both"])
def test_an_ordinary_matrix_is_never_misread_and_seldom_refused(style):
    random = np.random.default_rng(1)
    shapes = [(tasks, assets) for tasks in range(2, 8) for assets in range(2, 8)]
    drawn = [random.integers(1, top, shape) for shape in shapes for top in (10, 100) * 3]
    refused = 0
    for index, values in enumerate(drawn + [m for shape in shapes for m in structured(*shape)]):
        try:
            assert cells(written(values, style)) == values.tolist()
        except InputError as error:
            refused += index < len(drawn)
            assert "ReadingOptions" in str(error)  # noqa: PT017
    assert refused <= len(drawn) // 50


@pytest.mark.parametrize("side", range(2, 8))
def test_the_square_matrices_of_textbooks_are_read_without_an_option(side):
    for values in structured(side, side):
        assert cells(written(values, "bare")) == cells(written(values, "both")) == values.tolist()
