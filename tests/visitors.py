"""A browser without scripts, for tests that need a real server but no real page."""

import re
from html import unescape

import httpx

PASSWORD = "seven green herons"


class Visitor(httpx.Client):
    def __init__(self, site):
        super().__init__(
            base_url=site.url,
            follow_redirects=True,
            trust_env=False,
            timeout=60,
            verify=site.tls or True,
        )
        self.site = site

    def submit(self, url, data=None, **options):
        """Post a form, with the token that the site's pages carry."""
        if "csrftoken" not in self.cookies:
            self.get("/console/sign-in/")
        headers = {"X-CSRFToken": self.cookies["csrftoken"], "Origin": self.site.url}
        return self.post(url, data=data, headers=headers, **options)

    def sign_up(self, name="ada"):
        link = self.site.run("account").stdout.strip()
        form = {"username": name, "password1": PASSWORD, "password2": PASSWORD}
        assert self.submit(httpx.URL(link).path, form).is_success
        return self


def words(reply):
    """A page's text, without its markup."""
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", reply.text)).split())
