"""This module removes what programs print around a table: brackets, rules and prompts."""

import re

from auction_core.errors import InputError
from auction_core.matrix_files.grid import Grid, Row
from auction_core.matrix_files.limits import max_lines, too_large
from auction_core.matrix_files.names import count_up

_BRACKETS = re.compile(
    r"""(?: \s*+ (?: In[ ]?\[\d++\]:.*+ | Out\[\d++\]: ) )*+    # IPython's prompts
        (?P<before> [^\[{/]{0,400}+ )                         # A = np.array(
        (?P<inside> [\[{] [-+\d.,;\s\[\]{}einfa]* [\]}] )
        (?: ,\s*+ (?:dtype|shape)=[\w.(), ]++ )? [\s);`]*+   # , dtype=int32)
        (?: [%\#] .*+ \s*+ )?                                 # a comment""",
    re.VERBOSE | re.IGNORECASE,
)
_INNERMOST = re.compile(r"[\[{]([^\[\]{}]*+)[\]}]")
_DECORATION = re.compile(
    r"""\s*+(?: (?=[-=_+|:\s─-╿]*?(?:--|==|__|[─━═╌])) [-=_+|:\s─-╿]++  # a rule
              | \|? (?: :?-:?\| )++ (?: :?-:? )?             # Markdown's shortest rule
              | (?:```|~~~) \w*+                             # a code fence
              | >{1,3}[ ][A-Za-z].*+ | Out\[\d+\]: | In[ ]?\[\d+\]:.*+  # a prompt
              | %[%\s] (?!.*(?:[,;\t|]|\s\s)\s*-?\d) .*+     # MATLAB's comment
              | \d++×\d++[ ][A-Za-z].*+                        # the size and type
              | \w++[ ]=                                     # MATLAB's name of the variable
              | (?: <\w++>\s*+ )++                           # the column types of a tibble
            )\s*+""",
    re.VERBOSE,
)
_UPRIGHTS = str.maketrans(dict.fromkeys("│┃║┆", "|"))
_SHORTENED = re.compile(r"(?<![^\s,])(?:\.\.\.|⋮)(?![^\s,])|\[ reached |# . [\d,]+ more ")


def is_printed(text: str) -> bool:
    """Say whether text that begins like JSON is rather a matrix as NumPy or R prints it."""
    return bool(_BRACKETS.fullmatch(text) or re.match(r"\s*\[,1\]", text))


def load_brackets(text: str, grid: Grid) -> bool:
    """Load a matrix such as [[7 3] [4 9]] or A = [7 3; 4 9]. Return whether the text is one."""
    found = _BRACKETS.fullmatch(text)
    if not found or re.search(r"\d[,;\t ]+\d", found["before"]):
        return False
    inside, most = found["inside"], max_lines(grid.max_side)
    if sum(map(inside.count, "[{;\n")) > 2 * most:
        raise too_large(grid.name, f"has more than {most:,} lines", grid.max_side)
    if re.match(r"(?:[\[{]\s*){3}", inside):
        raise InputError(f"{grid.name} has three dimensions. Give it two: tasks and assets.")
    if _INNERMOST.fullmatch(inside):  # In MATLAB, three dots continue a row on the next line.
        lines = re.split(r"[;\r\n]", re.sub(r"\.\.\.\s*\n", " ", inside[1:-1]))
    else:
        refuse_if_shortened(inside, grid)
        lines = _INNERMOST.findall(inside)
    rows = filter(None, (line.replace(",", " ").split() for line in lines))
    grid.rows = [Row.of(number, cells) for number, cells in enumerate(rows, 1)]
    grid.is_exact = grid.has_spaces = True
    grid.assume(decimal=".", header=False, row_names=False)
    return True


def remove_output_marks(lines: list[str]) -> None:
    """Remove the ## or #> that R Markdown puts before every line of a printed table."""
    if all(line.startswith(("## ", "#> ")) or not line.strip("#> ") for line in lines):
        lines[:] = (line[3:] for line in lines)


def blank_decoration(lines: list[str], grid: Grid) -> str | None:
    """Blank the lines that hold no cells. Return the delimiter if the table is drawn with bars."""
    blanked = [index for index, line in enumerate(lines) if _DECORATION.fullmatch(line)]
    for index in blanked:
        lines[index] = ""
    if not blanked:
        return None
    barred = [index for index, line in enumerate(lines) if re.search("[|│┃║┆]", line)]
    if len(barred) < 2 and not (barred and lines[barred[0]].lstrip().startswith("|")):
        return None
    for index in barred:
        line = lines[index].translate(_UPRIGHTS).strip().removeprefix("|")
        lines[index] = re.sub(r"\*\*|`", "", line)
    # Numbers above a table's only inner rule are headings, provided that they count up.
    if [index for index in blanked if barred[0] < index < barred[-1]] == [barred[0] + 1]:
        headings = lines[barred[0]].replace("|", " ").split()
        if len(headings) > 1 and count_up(headings):
            grid.assume(header=True)
    return "|"


def refuse_if_shortened(text: str, grid: Grid) -> None:
    if _SHORTENED.search(text):
        raise InputError(
            f"{grid.name} is a printed table in which some rows or columns were left out (...). "
            "Save the whole matrix as CSV instead of printing it."
        )
