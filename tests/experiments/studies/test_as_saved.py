"""Study files and pages, as people's own programs save them."""

import base64

import pytest

from auction_core.errors import InputError
from experiments.studies.design import check_design
from experiments.studies.source import Source
from experiments.studies.study import load_study, read_study
from experiments.studies.texts import parse_quiz, to_html

PNG = base64.b64encode(b"\x89PNG\r\n\x1a\n" + bytes(40)).decode()
SCRIPT = b'<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'


def page_source(text, **files):
    named = {name.replace("_", "."): content for name, content in files.items()}
    study = 'title = "t"\n[pages]\nconsent = "c.md"'
    return Source("s.toml", study, {"c.md": text.encode(), **named})


def consent(study):
    return to_html(study.text(study.file.pages.consent), study.source.files)


def shown(text, **files):
    return consent(load_study(page_source(text, **files)))


@pytest.mark.parametrize(
    "page",
    [
        "---\ntitle: Consent\nnotes: low pay\n---\n\nRead.",
        "\ufeff---\r\ntags:\r\n- a\r\n  - b\r\n# why\r\ndate created: 1\r\n...\r\nRead.",
        "\n---\n---\nRead.",
        '+++\ntitle = "Consent"\n+++\nRead.',
        "Read.\n\n<!-- they are agents -->\n",
        "<!--\n# Old\n\n![gone](gone.png)\n\n```\n-->\nRead.",
        "Re<!-- a -->ad<!---->.",
        "[//]: # (they are agents)\nRead.",
        "Read.\n\n```{=html}\n<!-- -->\n```\n",
    ],
)
def test_an_authors_notes_are_left_off_the_page(page):
    assert shown(page) == "<p>Read.</p>\n"


@pytest.mark.parametrize(
    ("page", "kept"),
    [
        ("---\nYou may stop.\n\n---\nThanks", "You may stop."),
        ("---\n# Consent\n---\nThanks", "<h1>Consent</h1>"),
        ("Hello\n\n---\nRisks: none\n---", "Risks: none"),
        ("Type `<!-- this -->`.", "<code>&lt;!-- this --&gt;</code>"),
        ("```\n<!-- this -->\n```", "&lt;!-- this --&gt;"),
        ("\\<!-- this -->", "&lt;!-- this --&gt;"),
        ("- a\n  <!-- note -->\n- b", "<li>a</li>\n<li>b</li>"),
        ("| a |\n| - |\n<!-- note -->\n| b |", "<td>b</td>"),
        (f"`data:image/png;base64,{PNG}`", f"<code>data:image/png;base64,{PNG}</code>"),
    ],
)
def test_what_only_looks_like_a_note_stays_and_a_note_breaks_nothing_around_it(page, kept):
    assert kept in shown(page)


def test_a_quiz_leaves_out_its_notes_and_a_question_that_is_commented_out():
    text = "---\na: b\n---\nWhy?\n- [x] So <!-- right -->\n- [ ] No\n<!--\nOld?\n- [x] a\n-->"
    assert [question[1:] for question in parse_quiz(text)] == [("Why?", ("So", "No"), 0)]


@pytest.mark.parametrize(
    "page",
    [
        f"![](data:image/png;base64,{PNG})",
        f"![][image1]\n\n[image1]: <data:image/png;base64,{PNG}>",
        f"![](data:image/jpg;base64,{PNG[:20]}\n{PNG[20:]})",
        f"![](data:application/octet-stream;base64,{PNG.rstrip('=')})",
    ],
)
def test_an_embedded_picture_is_shown_as_the_kind_that_its_bytes_are(page):
    assert shown(page) == f'<p><img src="data:image/png;base64,{PNG}" alt="" /></p>\n'


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("Read.\n\n<!-- they are agents", "comment in line 3 never ends"),
        ("---\na: b\n---\n<!-- later -->", "only front matter and comments"),
        ("![](data:image/png;base64,AAAAA)", "picture 1 is damaged"),
        (f"![](data:image/svg+xml;base64,{base64.b64encode(SCRIPT).decode()})", "is not PNG"),
        (f"![](data:image/png;base64,{base64.b64encode(SCRIPT).decode()})", "is not PNG"),
        ("![](data:image/svg+xml;utf8,<svg/>)", "is not PNG"),
        (f'<img src="data:image/png;base64,{PNG}">', "would be shown as text"),
        ("![](a.svg)", "a.svg has a script"),
    ],
)
def test_a_page_that_would_go_wrong_is_refused_but_a_sessions_copy_still_opens(page, complaint):
    source = page_source(page, a_svg=SCRIPT)
    with pytest.raises(InputError, match=f"pages.consent has a mistake in c.md: .*{complaint}"):
        load_study(source)
    assert "<script" not in consent(load_study(source, is_frozen=True))


@pytest.mark.parametrize(
    "line",
    [
        "a = " + "[" * 21 + "]" * 21,
        "a = " + "[" * 100_000,
        "a = " + "{b = " * 2000 + "1" + "}" * 2000,
        "a" + ".a" * 100_000 + " = 1",
        "[a" + '."a"' * 100_000 + "]",
    ],
    ids=range(5),
)
def test_deep_nesting_is_refused_with_its_line_and_the_limit(line):
    with pytest.raises(InputError, match=r"s.toml, line 4: .*limit on nesting is 20 levels"):
        Source("s.toml", f'title = """\nt\n"""\n{line}').parsed()


def test_brackets_in_texts_and_comments_are_no_nesting():
    many = "[" * 30
    text = (
        f'a = "\\"{many}" # {many}\nb = \'\'\'\n\'{many}\'\'\'\nc = """"{many}"""\nd = \'{many}\''
    )
    quoted = f'"{many}'
    assert Source("s", text).parsed() == {"a": quoted, "b": f"'{many}", "c": quoted, "d": many}


def test_a_check_reports_each_trial_that_it_has_played():
    text = 'title = "t"\n[game]\ntrials = 2\npractice_trials = 1\n[factors]\nchat = [true, false]'
    reports = []
    check_design(load_study(Source("s.toml", text)), lambda *report: reports.append(report))
    assert reports == [(done, 6) for done in range(1, 7)]


@pytest.mark.parametrize(
    ("name", "html"),
    [
        ("front-matter", "<p>You may stop at any time.</p>\n"),
        ("comment", "<p>You may stop at any time.</p>\n"),
        ("embedded-picture", '<p><img src="data:image/png;base64,iVBORw0KGgo'),
    ],
)
def test_the_outside_pages_show_what_their_authors_meant(shared_data, name, html):
    page = consent(read_study(shared_data / "as-saved" / f"{name}.toml"))
    assert page.startswith(html)
    assert page.count("\n") == 1
