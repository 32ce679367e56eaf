"""A container's health check: succeeds if the venue in it is a healthy primary or standby."""

import os
import ssl
import sys
from http.client import HTTPConnection, HTTPException, HTTPSConnection

PORT = int(os.environ.get("VENUE_HTTP_PORT") or 8780)


def status(connection: HTTPConnection) -> int | None:
    try:
        connection.request("GET", "/health")
        return connection.getresponse().status
    except (OSError, HTTPException):
        return None


# With [tls] the certificate names the public host, not loopback, and nothing secret is sent.
unverified = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
unverified.check_hostname = False
unverified.verify_mode = ssl.CERT_NONE

answer = status(HTTPConnection("127.0.0.1", PORT, timeout=2)) or status(
    HTTPSConnection("127.0.0.1", PORT, timeout=2, context=unverified)
)
sys.exit(0 if answer == 200 else f"/health answered {answer or 'nothing'}")
