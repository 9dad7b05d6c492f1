"""Every error as RFC 9457 problem details."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from cluster.store.errors import Conflict, NotFound, StoreUnavailable
from market.case.findings import quote
from market.faults import Fault, InputError

PROBLEM_JSON = "application/problem+json"
STORE_ERRORS = (NotFound, Conflict, StoreUnavailable)
MOST_FAULTS = 1000
RETRY_STORE_S = 2


class Problem(HTTPException):
    """Raise it anywhere in a request. `detail` says what is wrong, and then the cure."""

    def __init__(
        self,
        status: int,
        detail: str,
        *,
        faults: Iterable[Fault] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(status, detail, headers)
        self.faults = tuple(faults)


def bad_input(faults: Sequence[Fault], status: int = 422) -> Problem:
    more = f" `faults` lists {min(len(faults), MOST_FAULTS):,}." if len(faults) > 1 else ""
    return Problem(status, f"{faults[0]}{more}", faults=faults)


def problem_response(error: Exception) -> Response:
    problem = _as_problem(error)
    status = problem.status_code
    body: dict[str, object] = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": problem.detail,
    }
    if problem.faults:
        body["faults"] = [asdict(fault) for fault in problem.faults[:MOST_FAULTS]]
    # As ASCII, since a caller's text may hold half a surrogate pair, which UTF-8 cannot.
    return Response(json.dumps(body), status, problem.headers, PROBLEM_JSON)


def answer_errors_with_problems(app: FastAPI) -> None:
    async def answer(_: Request, error: Exception) -> Response:
        return problem_response(error)

    for kind in (HTTPException, RequestValidationError, InputError, *STORE_ERRORS, Exception):
        app.add_exception_handler(kind, answer)


def _as_problem(error: Exception) -> Problem:
    if isinstance(error, Problem):
        return error
    if isinstance(error, HTTPException):
        return Problem(error.status_code, str(error.detail), headers=error.headers)
    if isinstance(error, RequestValidationError):
        return bad_input([_request_fault(found) for found in error.errors()[:MOST_FAULTS]])
    if isinstance(error, InputError):
        # The command line's flag is a field here.
        return bad_input(
            [replace(f, file="set") if f.file == "--set" else f for f in error.faults[:MOST_FAULTS]]
        )
    if isinstance(error, NotFound | Conflict):
        return Problem(404 if isinstance(error, NotFound) else 409, f"{str(error).rstrip('.')}.")
    if isinstance(error, StoreUnavailable):
        headers = {"Retry-After": str(RETRY_STORE_S)}
        return Problem(503, "The store is not answering. Try again shortly.", headers=headers)
    return Problem(500, "The gateway failed. Its log has the cause.")


def _request_fault(found: Mapping[str, Any]) -> Fault:
    """The part of the request (body, query, path or header) stands for the file."""
    part, *path = map(str, found["loc"])
    field = ".".join(path) or "it"
    match found["type"]:
        case "json_invalid":
            return Fault(part, f"it is not valid JSON: {found['ctx']['error']}", "Mend the syntax")
        case "missing":
            return Fault(part, f"{field} is missing", "Add it")
        case "extra_forbidden":
            cure = "Leave it out; /openapi.json lists the fields"
            return Fault(part, f"there is no field {quote(field)}", cure)
    if isinstance(found["input"], bytes):
        return Fault(part, "it is not JSON", "Send it with Content-Type: application/json")
    if not path and found["type"] == "value_error":
        return Fault(part, "its fields do not agree", str(found["ctx"]["error"]))
    cure = found["msg"].replace("Input should", "It should").removeprefix("Value error, ")
    return Fault(part, f"{field} cannot be {quote(found['input'])}", cure)
