"""Who may ask: a page of this server's own address, with its token."""

import hmac

from flask import Request, Response
from werkzeug.exceptions import Forbidden, Unauthorized

LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",  # the token is in the page's address
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'unsafe-inline'; img-src data: blob:; font-src data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
}


def check(request: Request, token: str) -> None:
    """Another site can reach this port under a name of its own, but cannot send ours as `Host`."""
    host = request.headers.get("Host", "").lower()
    name, _, port = host.partition(":")
    if name not in (LOOPBACK, "localhost") or not (port or "80").isdecimal():
        raise Forbidden("This board answers only under its own address.")
    if request.headers.get("Origin", f"http://{host}").lower() != f"http://{host}":
        raise Forbidden("This board answers only its own page.")
    given = request.headers.get("X-Token") or request.args.get("token", "")
    if not hmac.compare_digest(given.encode(errors="replace"), token.encode()):
        raise Unauthorized("Open the address that `hbmols app` printed, with its token.")


def protect(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
