"""The two actors. Neither is the truth, so Ray may restart either at any moment.

Given a folder, as in a command, one that restarts rebuilds from it. In the service they have
none, and the jobs fill them again. They never open their pickles, which spares them pandas.
"""

from pathlib import Path

MOST_GRID_BYTES = 256 << 20
MOST_GRIDS = 8


class Pickles:
    """Named values, oldest first, each with a copy in the folder if there is one."""

    def __init__(self, folder: Path | None, kind: str) -> None:
        self._folder = folder and folder / kind
        self.held: dict[str, bytes] = {}
        if self._folder:
            self._folder.mkdir(exist_ok=True)
            self.held = {path.stem: path.read_bytes() for path in self._folder.glob("*.pickle")}

    def put(self, name: str, value: bytes) -> None:
        if self._folder:
            partial = self._folder / f"{name}.partial"
            partial.write_bytes(value)
            partial.replace(partial.with_suffix(".pickle"))
        self.held[name] = value

    def discard(self, name: str) -> None:
        if self._folder:
            (self._folder / f"{name}.pickle").unlink(missing_ok=True)
        self.held.pop(name, None)


class NetworkModel:
    """The latest versions of the grid with their sensitivities, for tasks to share."""

    def __init__(self, store: Path | None) -> None:
        self._grids = Pickles(store, "grids")

    def publish(self, version: str, grid: bytes) -> None:
        held = self._grids.held
        while held and (
            len(held) >= MOST_GRIDS or sum(map(len, (grid, *held.values()))) > MOST_GRID_BYTES
        ):
            self._grids.discard(next(iter(held)))
        self._grids.put(version, grid)

    def grid(self, version: str) -> bytes | None:
        """Ray puts the answer in the object store, once for all the tasks that are given it."""
        return self._grids.held.get(version)

    def retire(self, version: str) -> None:
        self._grids.discard(version)


class ResourceState:
    """Each run's commitments, output and counters, between one market run and the next."""

    def __init__(self, store: Path | None) -> None:
        self._states = Pickles(store, "states")

    def hold(self, run: str, state: bytes) -> None:
        self._states.put(run, state)

    def state(self, run: str) -> bytes | None:
        return self._states.held.get(run)

    def forget(self, run: str) -> None:
        self._states.discard(run)
