"""The work that each kind of job does. A kind's name is stored, so it never changes."""

from cluster.service.runs import run
from cluster.service.work import Work

KINDS: dict[str, Work] = {
    "run": run,
}
