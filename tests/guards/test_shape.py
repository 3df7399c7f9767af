"""Rules about the shape of the code that no linter holds."""

import ast
import re
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGES = ("auction_core", "experiments", "platform")
CHOOSERS = {
    "auction_core/game/variants.py",
    "experiments/static/bidboard/board/variants.js",
    "experiments/demo/forms.py",  # It writes a study file from a visitor's choice.
}
_VARIANT = r"""["'](continuous|rounds|blackboard|consensus|automatic)["']"""
TEST_OF_A_VARIANT = re.compile(rf"[=!]==? *{_VARIANT}|{_VARIANT} (not )?in ")


def sources(*suffixes):
    paths = (path for package in PACKAGES for path in (ROOT / package).rglob("*"))
    for path in (*paths, *(ROOT / "templates").rglob("*")):
        if path.suffix in suffixes and "migrations" not in path.parts:
            yield path.relative_to(ROOT).as_posix(), path.read_text(encoding="utf-8")


def test_only_the_code_that_chooses_the_parts_tests_for_a_variant_by_name():
    found = {
        name for name, text in sources(".py", ".js", ".html") if TEST_OF_A_VARIANT.search(text)
    }
    assert found == CHOOSERS


def test_one_name_means_one_type():
    modules = defaultdict(list)
    for name, text in sources(".py"):
        for node in ast.parse(text).body:
            if isinstance(node, ast.ClassDef):
                modules[node.name].append(name)
            elif isinstance(node, ast.Assign) and isinstance(target := node.targets[0], ast.Name):
                modules[target.id].append(name)
    types = {name: at for name, at in modules.items() if re.fullmatch(r"([A-Z][a-z]+)+", name)}
    assert "TrialSnapshot" in types
    assert {name: at for name, at in types.items() if len(at) > 1} == {}
