"""Connecting this process to a Ray, and leaving the process as it was found."""

import ipaddress
import logging
import os
import signal
import socket
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, chdir, contextmanager
from urllib.parse import urlsplit

from cluster.on_ray.embedded import LOOPBACK, EmbeddedRay, without_ray_settings
from market.faults import Fault, InputError

KNOCK_TIMEOUT_S = 5
ADDRESS_CURE = "Give the HOST:PORT of a running Ray head, from a machine of that cluster"


def is_connected() -> bool:
    """Whether the caller has a Ray of their own, or is itself a Ray task."""
    return "ray" in sys.modules and bool(sys.modules["ray"].is_initialized())


@contextmanager
def connect_to_embedded(embedded: EmbeddedRay) -> Iterator[None]:
    environment = {**without_ray_settings(os.environ), **embedded.variables}
    with _ray_environment(environment, loopback=True), ExitStack() as connection:
        # Ray aborts this process if a late call arrives once the token has been forgotten.
        connection.callback(embedded.end)
        address = embedded.wait_for_address()
        # Workers put the current folder first on their path, where a `network.py` would hide ours.
        with chdir(embedded.home):
            connection.enter_context(_connected(address))
        yield


@contextmanager
def join(address: str) -> Iterator[None]:
    """Connect to a Ray that somebody else runs, with the user's own settings and token."""
    loopback = knock(address)
    environment = {**os.environ, **(LOOPBACK if loopback else {})}
    with _ray_environment(environment, loopback=loopback), ExitStack() as connection:
        from ray.exceptions import RayError

        try:
            connection.enter_context(_connected(address))
        except (RayError, ConnectionError, RuntimeError, ValueError) as error:
            problem = f"{address} cannot be joined ({str(error).strip().partition('. ')[0]})"
            cure = f"{ADDRESS_CURE}, with its RAY_AUTH_MODE and RAY_AUTH_TOKEN set"
            raise InputError([Fault("ray_address", problem, cure)]) from None
        yield


def knock(address: str) -> bool:
    """Whether the address is on loopback. Ray would try a dead one for minutes."""
    try:
        parts = urlsplit(f"//{address}")
        if not (parts.hostname and parts.port) or parts.netloc != address:
            raise ValueError(address)
        with socket.create_connection((parts.hostname, parts.port), KNOCK_TIMEOUT_S) as door:
            return ipaddress.ip_address(door.getpeername()[0]).is_loopback
    except ValueError:
        problem = f"{address!r} is not HOST:PORT"
    except OSError as error:
        problem = f"nothing answers at {address} ({error.strerror or error})"
    raise InputError([Fault("ray_address", problem, ADDRESS_CURE)])


@contextmanager
def _ray_environment(environment: Mapping[str, str], *, loopback: bool) -> Iterator[None]:
    """Ray reads its settings as it is imported, so one imported earlier has to be told again."""
    with ExitStack() as undo:
        before = dict(os.environ)
        _set_environment(environment)
        undo.callback(_set_environment, before)
        from ray._private import ray_constants

        undo.callback(
            setattr, ray_constants, "ENABLE_RAY_CLUSTER", ray_constants.ENABLE_RAY_CLUSTER
        )
        ray_constants.ENABLE_RAY_CLUSTER = not loopback
        _reread_settings()
        try:
            yield
        finally:
            undo.close()
            _reread_settings()


def _set_environment(environment: Mapping[str, str]) -> None:
    for name in os.environ.keys() - environment.keys():
        del os.environ[name]
    os.environ.update(environment)


def _reread_settings() -> None:
    from ray._raylet import AuthenticationTokenLoader, Config  # type: ignore[attr-defined]

    Config.initialize("")
    AuthenticationTokenLoader.instance().reset_cache()


@contextmanager
def _connected(address: str) -> Iterator[None]:
    import ray

    try:
        with _own_sigterm_handler(), warnings.catch_warnings(action="ignore"):
            ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
        yield
    finally:
        ray.shutdown()


@contextmanager
def _own_sigterm_handler() -> Iterator[None]:
    """Ray takes SIGTERM over, and answers it with a stack trace."""
    handler = signal.getsignal(signal.SIGTERM)
    try:
        yield
    finally:
        if handler is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, handler)
