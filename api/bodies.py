"""Limits on a request's body, which hold whether or not it declares its length."""

import re

import numpy as np
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.types import Message, Receive

from api.limits import MB, Limits
from api.problems import Problem, bad_input
from market.faults import Fault, InputError

JSON_ESCAPE = re.compile(rb"\\.", re.DOTALL)
QUICK_BYTES = 1 << 16


def limited(receive: Receive, headers: Headers, limits: Limits, *, upload: bool) -> Receive:
    """`receive`, but raising at the first chunk past the limit."""
    most_mb = limits.upload_mb if upload else limits.json_mb
    cure = "Zip the case, or split it" if upload else "Send it in parts"
    too_large = Problem(413, f"The body is over the limit of {most_mb:,} MB. {cure}.")
    declared = headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > most_mb * MB:
        raise too_large
    is_json = not upload and "json" in headers.get("content-type", "").lower()
    size, chunks = 0, []

    async def receive_within_limits() -> Message:
        nonlocal size
        message = await receive()
        size += len(message.get("body", b""))
        if size > most_mb * MB:
            raise too_large
        if is_json and message["type"] == "http.request":
            chunks.append(message.get("body", b""))
            if not message.get("more_body"):
                await _check_body_depth(b"".join(chunks), limits)
        return message

    return receive_within_limits


async def _check_body_depth(body: bytes, limits: Limits) -> None:
    try:
        if len(body) <= QUICK_BYTES:
            check_json_depth(body, "body", limits)
        else:
            await run_in_threadpool(check_json_depth, body, "body", limits)
    except InputError as error:
        # FastAPI lets only HTTP errors out of its reading of a body.
        raise bad_input(error.faults) from None


def check_json_depth(content: bytes, file: str, limits: Limits) -> None:
    """Count the brackets outside strings, before a parser recurses into them."""
    if b"\0" in content:
        raise InputError([Fault(file, "it is not UTF-8 text", "Send JSON as UTF-8")])
    others = bytes(byte for byte in range(256) if byte not in b'"[]{}')
    marks = np.frombuffer(JSON_ESCAPE.sub(b"", content).translate(None, others), dtype="S1")
    quotes = marks == b'"'
    brackets = marks[~(quotes | np.logical_xor.accumulate(quotes))]
    steps = np.where((brackets == b"[") | (brackets == b"{"), np.int8(1), np.int8(-1))
    if steps.cumsum(dtype=np.int32).max(initial=0) > limits.json_depth:
        problem = f"its JSON is nested more than {limits.json_depth} deep"
        raise InputError([Fault(file, problem, "Flatten it")])
