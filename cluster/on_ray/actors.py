"""The two actors. The store is the truth, so one that Ray restarts rebuilds from it.

They hold values as pickles and never open them, which spares each one pandas and SciPy.
"""

from pathlib import Path


class Store:
    """Named values in a folder, each replaced whole."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        self._folder = folder
        self._held = {path.stem: path.read_bytes() for path in folder.glob("*.pickle")}

    def __getitem__(self, name: str) -> bytes:
        return self._held[name]

    def __setitem__(self, name: str, value: bytes) -> None:
        partial = self._folder / f"{name}.partial"
        partial.write_bytes(value)
        partial.replace(partial.with_suffix(".pickle"))
        self._held[name] = value

    def discard(self, name: str) -> None:
        (self._folder / f"{name}.pickle").unlink(missing_ok=True)
        self._held.pop(name, None)


class NetworkModel:
    """Each version of the grid with its sensitivities, for tasks to share."""

    def __init__(self, store: Path) -> None:
        self._grids = Store(store / "grids")

    def publish(self, version: str, grid: bytes) -> None:
        self._grids[version] = grid

    def grid(self, version: str) -> bytes:
        """Ray puts the answer in the object store, once for all the tasks that are given it."""
        return self._grids[version]

    def retire(self, version: str) -> None:
        self._grids.discard(version)


class ResourceState:
    """Each run's commitments, output and counters, between one market run and the next."""

    def __init__(self, store: Path) -> None:
        self._states = Store(store / "states")

    def hold(self, run: str, state: bytes) -> None:
        self._states[run] = state

    def state(self, run: str) -> bytes:
        return self._states[run]
