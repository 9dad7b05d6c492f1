"""The HTTP gateway. Its `/v1` routes are public; the package itself is internal."""
