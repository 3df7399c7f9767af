"""The content security policy: a page may load and run only this site's own files."""

from django.http import HttpRequest, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    # Safari before 15.4 does not count the site's own sockets as 'self'.
    "connect-src 'self' {sockets}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


class ContentSecurityPolicy(MiddlewareMixin):
    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        sockets = f"{'wss' if request.is_secure() else 'ws'}://{request.get_host()}"
        # A policy cannot name an IPv6 address.
        policy = _POLICY.format(sockets="" if "[" in sockets else sockets)
        response.setdefault("Content-Security-Policy", policy)
        return response
