"""`/metrics`, and a count, a time and a log line for each request."""

import logging
import re
import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from http import HTTPMethod, HTTPStatus

from fastapi import FastAPI, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, Counter, Histogram, generate_latest
from prometheus_client.registry import CollectorRegistry
from starlette.routing import compile_path
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cluster.logs import log_context
from cluster.metrics.labels import OTHER, bounded
from cluster.metrics.service import ServiceMetrics
from cluster.store.store import Store

SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)
# Asked for every few seconds, so they are logged only when they fail.
PROBES = ("/healthz", "/readyz", "/metrics")
# A path is the caller's text and could hold anything, even a key. Only our ids go to the log.
OUR_ID = re.compile(r"[0-9a-f]{24}")

log = logging.getLogger(__name__)


def monitor(app: FastAPI, store: Store) -> ServiceMetrics:
    """Call it after adding other middleware, so that what they refuse is counted too."""
    service = ServiceMetrics(store)
    http = HttpMetrics(app, service.registry)
    app.add_middleware(Observer, http)

    @app.get("/metrics", response_class=PlainTextResponse, tags=["health"])
    def metrics() -> Response:
        """This gateway's metrics, for Prometheus. It needs no key, and no database."""
        return Response(generate_latest(service.registry), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    return service


@dataclass(frozen=True)
class Target:
    """What a request is for, in words that the gateway chose."""

    route: str
    method: str
    ids: Mapping[str, str]


class HttpMetrics:
    def __init__(self, app: FastAPI, registry: CollectorRegistry) -> None:
        self._app = app
        self._requests = Counter(
            "gridclear_http_requests", "Requests", ["route", "method", "status"], registry=registry
        )
        self._seconds = Histogram(
            "gridclear_http_request_seconds",
            "Time to the end of the answer",
            ["route", "method"],
            buckets=SECONDS,
            registry=registry,
        )

    def target(self, scope: Scope) -> Target:
        """Found before routing, which a request that is too large or too soon never reaches."""
        method = bounded(scope["method"], HTTPMethod.__members__)
        for route, pattern in self._routes.items():
            if found := pattern.match(scope["path"]):
                ids = {name: id for name, id in found.groupdict().items() if OUR_ID.fullmatch(id)}
                return Target(route, method, ids)
        return Target(OTHER, method, {})

    def observe(self, target: Target, status: int, seconds: float) -> None:
        self._requests.labels(target.route, target.method, status).inc()
        self._seconds.labels(target.route, target.method).observe(seconds)

    @cached_property
    def _routes(self) -> dict[str, re.Pattern[str]]:
        """Read at the first request, when all are there. It starts each one's series at 0."""
        paths = self._app.openapi()["paths"]
        for route, operations in paths.items():
            for method, operation in operations.items():
                self._seconds.labels(route, method.upper())
                for status in {*filter(str.isdigit, operation["responses"]), "500", "503"}:
                    self._requests.labels(route, method.upper(), status)
        return {route: compile_path(route)[0] for route in paths}


class Observer:
    def __init__(self, app: ASGIApp, http: HttpMetrics) -> None:
        self._app = app
        self._http = http

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        target, started = self._http.target(scope), time.perf_counter()
        # An error that escapes is answered further out.
        status: int = HTTPStatus.INTERNAL_SERVER_ERROR.value

        async def send_and_note(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = int(message["status"])
            await send(message)

        with log_context(**target.ids):
            try:
                await self._app(scope, receive, send_and_note)
            finally:
                self._record(target, status, time.perf_counter() - started)

    def _record(self, target: Target, status: int, seconds: float) -> None:
        self._http.observe(target, status, seconds)
        failed = status >= HTTPStatus.INTERNAL_SERVER_ERROR
        if failed or target.route not in PROBES:
            fields = {"route": target.route, "status": status, "seconds": round(seconds, 4)}
            level = logging.ERROR if failed else logging.INFO
            log.log(level, "Request", extra={"method": target.method, **fields})
