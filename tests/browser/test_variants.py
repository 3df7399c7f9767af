"""Networks, continuous timing, consensus and outside agents, on the real board."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.acting import await_turn, cell, follow_suggestions, play_until
from tests.browser.test_accessibility import assert_accessible
from tests.platform.test_agents import EXAMPLE, outside
from tests.servers import read_table, study


def seated(demo, person, **game):
    session, [links] = demo.launch(study(deadline=0, **game))
    pages = [person(link) for link in links.values()]
    await_turn(pages[0])
    return session, pages


def test_people_and_agents_finish_a_ring_game_in_which_chat_follows_the_edges(demo, person):
    session, pages = seated(demo, person, network='"ring"', dms=5, people=3, chat="true")
    first, second, third = pages
    expect(first.locator("#network")).to_contain_text(
        "You hear directly from Player 2 and Player 5."
    )
    first.get_by_label("Your message").fill("Hello")
    first.keyboard.press("Enter")
    expect(second.locator("#messages")).to_have_text("Player 1: Hello")
    expect(third.locator("#messages")).to_be_empty()
    assert_accessible(first)
    follow_suggestions(*pages)
    expect(first.locator("#value")).to_have_text("432")
    assert min(float(row["awareness"]) for row in read_table(demo.export(session), "rounds")) < 1


def test_people_and_agents_finish_a_continuous_game_and_a_bid_never_erases_anothers_typing(
    demo, person
):
    session, [slow, quick] = seated(demo, person, timing='"continuous"', dms=5, people=2)
    cell(slow, 1, 5).click()
    slow.keyboard.type("1")
    quick.locator("#send").click()
    expect(slow.locator("#blackboard")).to_contain_text("Player 2 bid")
    slow.keyboard.type("2")
    expect(slow.get_by_label("Your bid")).to_have_value("12")
    slow.keyboard.press("Enter")
    expect(quick.locator("#alerts")).to_contain_text("lost Asset 5 to Task 1, at 12")
    assert_accessible(quick)
    follow_suggestions(slow, quick)
    moves = read_table(demo.export(session), "moves")
    assert [move["round"] for move in moves] == [str(n) for n in range(1, len(moves) + 1)]


def test_a_coordinator_sees_standing_offers_and_which_are_stale(demo, person):
    session, [links] = demo.launch(
        study(
            "pace = 0", structure='"checkerboard"', timing='"continuous"', people=[1, 5], deadline=0
        )
    )
    member, coordinator = map(person, links.values())
    for _ in range(3):
        await_turn(member)
        member.locator("#send").click()
        member.wait_for_timeout(100)
    await_turn(coordinator)
    expect(coordinator.locator("#blackboard")).to_contain_text("Offers that stand")
    coordinator.locator("#send").click()  # Task 4 takes asset 1, which seat 1 offered for task 2.
    expect(coordinator.locator("#blackboard")).to_contain_text("stale")
    follow_suggestions(member, coordinator)
    assert read_table(demo.export(session), "trials")[0]["value"] == "432"


def test_a_person_can_release_a_poor_pair_and_the_team_ends_at_the_optimum(demo, person):
    session, [page] = seated(demo, person, finish='"consensus"', dms=5, people=1)
    cell(page, 1, 4).click()
    page.keyboard.type("99\n")
    expect(page.locator("#prompt")).to_contain_text("The pairs are complete")
    page.get_by_role("button", name="Release Task 1 from Asset 4").click()
    expect(page.locator("#blackboard")).to_contain_text("Asset 4 was released")
    play_until("#value", page)
    assert ("human", "1") in {
        (v["actor"], v["release"]) for v in read_table(demo.export(session), "votes")
    }
    assert int(page.locator("#value").inner_text()) >= 431  # Within n·ε = 1.


def test_an_outside_agent_in_its_own_process_finishes_a_game_beside_a_person(demo, person):
    session, [links] = demo.launch(study(people=2, dms=2, deadline=0, epsilon=1))
    page = person(links[1])
    with outside(demo, links[2], EXAMPLE) as agent:
        expect(page.locator("#team li").nth(1)).to_contain_text("agent")
        follow_suggestions(page)
        assert agent.wait(30) == 0
    moves = read_table(demo.export(session), "moves")
    assert {(m["seat"], m["actor"], m["cause"]) for m in moves} == {
        ("1", "human", "choice"),
        ("2", "agent", "choice"),
    }


def test_the_example_on_networks_yields_a_report(demo):
    example = Path(__file__).parents[2] / "examples" / "networks.toml"
    demo.run("simulate", example, "--teams", 9, "--out", "networks")
    demo.run("analyze", "networks", "--out", "report")
    assert '<figure id="awareness">' in (demo.folder / "report" / "report.html").read_text("utf-8")
    rows = [
        r for r in read_table(demo.folder / "report", "comparisons") if r["measure"] == "awareness"
    ]
    # The rules alone make awareness differ between networks, so it is shown and not tested.
    assert rows
    assert all("the rules alone" in row["note"] and row["finding"] == "0" for row in rows)
    trials = read_table(demo.folder / "report", "trial_measures")
    lagging = {t["factor_network"] for t in trials if float(t["awareness"]) < 1}
    assert lagging == {"star", "ring"}
