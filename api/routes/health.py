"""The probes, which need no key."""

from fastapi import APIRouter

from api.models import Health, Readiness
from api.schema import problem_responses
from api.service import TheService

router = APIRouter(tags=["health"])


@router.get("/healthz")
async def health() -> Health:
    """The process is alive."""
    return Health()


@router.get("/readyz", responses=problem_responses(503))
def readiness(service: TheService) -> Readiness:
    """The database answers, so the gateway can take requests."""
    service.store.ping()
    return Readiness(solving=service.runner.ready)
