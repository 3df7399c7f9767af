"""A study's own page, under the site's content security policy."""

import base64
from io import BytesIO

from PIL import Image
from playwright.sync_api import expect

from tests.servers import study


def test_an_embedded_picture_is_drawn_and_the_authors_notes_are_not_sent(demo, person):
    Image.new("RGB", (37, 20)).save(picture := BytesIO(), "PNG")
    address = f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}"
    text = f"---\\nnote: low pay\\n---\\n![A board][1] <!-- all agents -->\\n\\n[1]: <{address}>"
    _, [links] = demo.launch(study(people=1, rest=f'[pages]\nconsent = "{text}"'))
    page = person(*links.values())
    expect(page.get_by_alt_text("A board")).to_have_js_property("naturalWidth", 37)
    assert [note for note in ("low pay", "all agents") if note in page.content()] == []
