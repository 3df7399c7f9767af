from playwright.sync_api import expect

from tests.browser.test_accessibility import assert_accessible


def test_a_visitor_uploads_a_matrix_and_sees_its_assignment_and_charts(demo, person):
    page = person(demo.url)
    page.get_by_role("link", name="Solve a full-size matrix").click()
    assert_accessible(page)
    file = {"name": "fleet.csv", "mimeType": "text/csv", "buffer": b"9;8;1\n9;x;2\n8;1;7\n"}
    page.get_by_label("The file").set_input_files(file)
    page.get_by_label("Numbers of decision makers").fill("2, 3")
    page.get_by_role("button", name="Solve and compare").click()
    expect(page.get_by_role("cell", name="forbidden")).to_be_visible(timeout=60_000)
    assert_accessible(page)
    page.get_by_role("button", name="Solve this matrix").click()
    expect(page.locator("#value")).to_have_text("24", timeout=120_000)  # 8 + 9 + 7
    expect(page.get_by_text("Measured on the machine")).to_be_visible()
    chart = page.get_by_alt_text("Total delay")
    expect(chart).not_to_have_js_property("naturalWidth", 0)
    assert_accessible(page)
