"""From a new study to its export, on a real server with its worker."""

import io
import re
import zipfile
from html import unescape

import pytest

from experiments.builder.layout import TABS
from tests.servers import Site, eventually, read_table, study
from tests.visitors import Visitor, words

OUTLINE = {
    **{"outline": "", "title": "Å pilot", "structures": ["horizontal", "vertical"], "dms": 2},
    **{"size": 4, "scenario": "none", "trials": 1, "practice_trials": 0, "deadline": 30},
    **{"aid": "none", "language": "de", "currency": "SEK", "fee": "7,2", "per_point": "0"},
    **{"team_weight": "1", "workload": "on"},
}


@pytest.fixture(scope="module")
def visitor(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")).start() as site, Visitor(site) as visitor:
        yield visitor.sign_up()
    assert "Traceback" not in site.log.read_text()


def upload(visitor, **files):
    named = [("files", (name.replace("_", "."), content)) for name, content in files.items()]
    return visitor.submit("/console/studies/new/", {"upload": ""}, files=named)


def checked(visitor, url):
    return eventually(lambda: "Trying every" not in (page := words(visitor.get(url))) and page)


def opened(visitor, url, **form):
    job = visitor.submit(f"{url}launch/", form).url
    return eventually(lambda: "/jobs/" not in (reply := visitor.get(job)).url.path and reply)


def test_the_form_writes_a_study_that_is_checked_and_can_be_previewed(visitor):
    url = visitor.submit("/console/studies/new/", OUTLINE).url
    assert "4 people in 2 teams" in checked(visitor, url)
    assert "in SEK: at least 7.20" in checked(visitor, url)
    preview = opened(visitor, url, purpose="preview", seat="1/2")
    assert "Eine Einheit ohne Aufgabe" in words(visitor.post(preview.url, data={"consent": "yes"}))


def test_a_mistake_in_the_form_keeps_what_was_typed(visitor):
    reply = visitor.submit("/console/studies/new/", OUTLINE | {"dms": 9})
    assert "game.dms is 9" in words(reply)
    assert "Å pilot" in reply.text


def test_an_upload_with_a_mistake_is_kept_and_can_be_mended(visitor):
    text = study(matrix='"m.csv"', dms=2)
    url = upload(visitor, s_toml=text.encode("utf-16")).url
    assert "names m.csv, which did not come with the study" in checked(visitor, url)
    form, matrix = {"text": text, "revision": 1}, {"files": ("m.csv", b"9;8\n9;1\n")}
    visitor.submit(url, form, files=matrix)
    assert "2 people in 1 team" in checked(visitor, url)
    stale = visitor.submit(url, form | {"text": "# my other version"})
    assert "changed in another window" in words(stale)
    assert "# my other version" in stale.text
    assert zipfile.ZipFile(io.BytesIO(visitor.get(f"{url}files/").content)).namelist() == [
        "m.csv",
        "s.toml",
    ]


def test_a_studys_page_shows_its_matrix_as_it_was_read_or_says_which_field_settles_it(visitor):
    text, matrix = study(matrix='"m.csv"', dms=2), b",A,B,Yht\nP,7,3,10\nQ,4,9,13\n"
    page = upload(visitor, s_toml=text.encode(), m_csv=matrix)
    assert "set “Totals” to “In a column”" in words(page)
    form = {"base": text, "revision": 1, "game.totals:value": "column"}
    page = visitor.submit(f"{page.url.path}?at=game", form)
    assert "as it was read A B P 7 3 Q 4 9 m.csv: Read 2 tasks × 2 assets" in words(page)


def test_an_uploaded_study_cannot_read_the_servers_files(visitor):
    key = visitor.site.folder / "data" / "secret-key"
    (visitor.site.folder / "m.csv").write_text("1,2\n3,5\n")
    for name in (key, "m.csv"):
        url = upload(visitor, s_toml=study(matrix=f"'{name}'").encode()).url
        assert "did not come with the study" in checked(visitor, url)


def test_a_rehearsal_plays_its_trials_in_order_and_exports_as_simulated(visitor):
    url = upload(visitor, s_toml=study(trials=2).encode()).url
    monitor = opened(visitor, url, purpose="rehearsal", teams=2).url
    for details in (f"{monitor}?team=1", f"{monitor}?team=2"):
        eventually(lambda at=details: "Trial 2 of 2 · over: complete" in words(visitor.get(at)))
    job, name = visitor.submit(f"{monitor}data/").url, f"bidboard-{monitor.path.split('/')[3]}"
    eventually(lambda: f"{name}.zip" in visitor.get(job).text)
    zipfile.ZipFile(io.BytesIO(visitor.get(f"{job}files/{name}.zip").content)).extractall(
        visitor.site.folder
    )
    visitor.site.run("verify", name)
    first, second, *_ = read_table(visitor.site.folder / name, "trials")
    assert first["ended_at"] <= second["started_at"]
    assert "Simulated teams" in (visitor.site.folder / name / "datapackage.json").read_text()


def test_a_session_opens_in_a_room_with_cards_and_keeps_its_study_as_launched(visitor):
    visitor.submit("/console/rooms/", {"name": "Lab", "desks": "3"})
    url = visitor.submit("/console/studies/new/", {"example": "classroom-demo"}).url
    assert "open in the room lab" in words(opened(visitor, url, purpose="study", room="lab"))
    visitor.submit(url, {"text": 'title = "Changed"', "revision": 1})
    assert "Flood relief" in words(visitor.get("/r/lab/2/"))
    assert visitor.get("/console/rooms/lab/cards/").text.count("QR code of") == 4


def test_small_sessions_of_a_seeded_study_get_every_treatment_between_them(visitor):
    text = "seed = 1\n" + study(aid=None, rest='[factors]\naid = ["none", "profits", "suggest"]')
    url, played = upload(visitor, s_toml=text.encode()).url, []
    for teams in (1, 2, 1, 2):
        page = visitor.get(url).text
        [before] = re.findall(r'name="teams_before"[^>]* max="100000" value="(\d+)"', page)
        assert int(before) == len(played)
        monitor = opened(visitor, url, purpose="study", teams=teams, teams_before=before)
        export = visitor.site.export(monitor.url.path.split("/")[3])
        played += [trial["aid"] for trial in read_table(export, "trials")]
    assert sorted(played[:3]) == sorted(played[3:]) == ["none", "profits", "suggest"]


def form_of(visitor, url):
    page = visitor.get(url).text
    return {
        name: unescape(value)
        for name, value in re.findall(r'name="(base|revision)" value="([^"]*)"', page)
    }


def file_of(visitor, url):
    return form_of(visitor, url)["base"]


def test_two_windows_edit_one_study_and_nothing_typed_is_lost(visitor):
    url = upload(visitor, s_toml=b'title = "T"  # ours\n[game]\nsize = 4\n').url
    first, second, third, fourth = (form_of(visitor, url) for _ in range(4))
    visitor.submit(f"{url}?at=game", first | {"game.size:value": "5", "game.dms:value": "2"})
    reply = visitor.submit(f"{url}?at=game", second | {"game.size:value": "6"})
    assert "Your game.size replaced this from another window: 5" in words(reply)
    visitor.submit(url, third | {"text": third["base"] + "trials = 2  # enough\n"})
    assert file_of(visitor, url) == (
        'title = "T"  # ours\n[game]\nsize = 6\ntrials = 2  # enough\ndms = 2\n'
    )
    refused = visitor.submit(url, fourth | {"text": 'title = "Mine"'})
    assert "# enough" in refused.text
    assert "title = &quot;Mine&quot;" in refused.text


def test_a_refused_form_comes_back_with_what_was_typed(visitor):
    url = upload(visitor, s_toml=b'title = "T"\n[[surveys]]\nname = "cohesion"').url
    typed = {"surveys[1].title:value": "Typed", "surveys[1].questions:rows": "One two\tThree four"}
    reply = visitor.submit(f"{url}?at=surveys[1]", form_of(visitor, url) | typed)
    assert "Not saved. It is not clear" in words(reply)
    assert all(text in reply.text for text in typed.values())


@pytest.mark.parametrize(
    "text",
    [
        "game = 3\nsurveys = 'x'\nfactors = []\nlevels = 1",
        "[game]\nsize = {a = 1}\nchat = 2026-01-01\n[surveys]\nname = 1\n[pages]\nconsent = [1]",
        "[factors]\ndms = [[1], {a = 1}]\nchat = []\n[[surveys]]\nquestions = [1]\nonly = 3",
        "not TOML",
    ],
)
def test_every_tab_opens_on_a_file_with_values_of_the_wrong_form(visitor, text):
    url = upload(visitor, s_toml=f'title = "T"\n{text}'.encode()).url
    for place in (*TABS, "planning", "file", "surveys[1].questions[1]", "nowhere"):
        assert visitor.get(f"{url}?at={place}").status_code == 200
        sent = form_of(visitor, url) | {"do": "add surveys", "game.dms:value": "2"}
        assert visitor.submit(f"{url}?at={place}", sent).status_code in (200, 400)


def test_a_copy_has_the_files_and_a_title_of_its_own(visitor):
    url = upload(visitor, s_toml=study(matrix='"m.csv"', dms=2).encode(), m_csv=b"9,8\n9,1").url
    copy = visitor.submit(f"{url}copy/").url
    assert copy != url
    assert file_of(visitor, copy) == file_of(visitor, url).replace('"Test"', '"Test (copy)"')
    assert "2 people in 1 team" in checked(visitor, copy)
    assert "PRIMARY MEASURES" in visitor.get(f"{copy}preregistration/?download").text
