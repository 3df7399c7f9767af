"""The address under which participants reach this site."""

from urllib.parse import urlsplit

import segno
from django.conf import settings
from django.http import HttpRequest


def site_address(request: HttpRequest) -> str:
    return settings.BIDBOARD_URL or request.build_absolute_uri("/").rstrip("/")


def is_loopback(address: str) -> bool:
    """Whether it works on this computer only."""
    return urlsplit(address).hostname in ("127.0.0.1", "localhost", "::1")


def qr_code(link: str) -> str:
    """As the source of an image."""
    return segno.make(link).svg_data_uri(light="white", omitsize=True)
