"""Putting a folder in place: whole or not at all, and never at the cost of a user's file."""

import atexit
import ctypes
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from pathlib import Path, PurePosixPath
from typing import NoReturn

from cluster.results.derived import stale_files
from cluster.results.summary import own_files
from market.faults import Fault, InputError

AT_FDCWD = -100
RENAME_EXCHANGE = 2
NAME_ANOTHER = "Name a new or empty folder"


def check_results_place(out: Path, source: Path | None = None) -> None:
    """Refuse, before anything is solved, a place where results could not or should not go."""
    if source is not None and source.resolve().is_relative_to(out.resolve()):
        _refuse(out, "it holds the case that is to be run", "Name another folder for the results")
    _check_place(out)
    _earlier_files(out)


def check_new_place(out: Path, replaced: Collection[str] = ()) -> None:
    """It is new or empty, or holds all the `replaced` files of an earlier answer and no other."""
    _check_place(out)
    if not is_empty(out) and {path.name for path in out.iterdir()} != set(replaced):
        _refuse(out, "the folder is not empty", NAME_ANOTHER)


def _check_place(out: Path) -> None:
    """Refuse a place where a folder cannot be swapped in. This leaves nothing behind."""
    try:
        place = out.resolve()
        if place.exists() and not place.is_dir():
            _refuse(out, "it is a file", NAME_ANOTHER)
        if Path.cwd().is_relative_to(place) or place.is_mount():
            problem = "the folder is replaced whole, so it cannot be the current one or a mount"
            _refuse(out, problem, f"Name a new folder, such as {out / 'results'}")
        nearest = next(parent for parent in place.parents if parent.exists())
        Path(tempfile.mkdtemp(prefix=".gridclear-", dir=nearest)).rmdir()
    except OSError as error:
        _refuse(out, f"it cannot be written ({error.strerror})", "Name a place you can write to")


def is_empty(out: Path) -> bool:
    return not out.exists() or not any(out.iterdir())


@contextmanager
def replacing_results(out: Path, keep: Collection[str] = ()) -> Iterator[Path]:
    """An empty folder to fill, which then takes the place of any earlier results.

    What the user added to those comes along, and so do the sub-folders in `keep`. Their report
    does not, since it would describe results that are gone.
    """
    with staged(out) as staging:
        yield staging
        earlier = _earlier_files(out)
        earlier |= stale_files(earlier, out)
        outdated = {name for name in earlier if name.parts[0] not in keep}
        if out.exists():
            _bring_along(out, staging, outdated)


@contextmanager
def staged(out: Path) -> Iterator[Path]:
    """An empty folder to fill, which becomes `out` in one step unless the block fails."""
    place = out.resolve()
    staging = place.with_name(f".gridclear-{secrets.token_hex(4)}.partial")
    # At exit too, since a signal may end the process without unwinding it.
    discard = atexit.register(partial(shutil.rmtree, staging, ignore_errors=True))
    try:
        staging.mkdir(parents=True)
        yield staging
        if place.exists():
            shutil.copymode(place, staging)
            _exchange(staging, place)
        else:
            staging.rename(place)
    finally:
        discard()
        atexit.unregister(discard)


def _refuse(out: Path, problem: str, cure: str) -> NoReturn:
    raise InputError([Fault(str(out), problem, cure)]) from None


def _earlier_files(out: Path) -> set[PurePosixPath]:
    try:
        return set() if is_empty(out) else own_files(out)
    except InputError:
        _refuse(out, "it holds files that are not results of this Gridclear", NAME_ANOTHER)


def _bring_along(old: Path, new: Path, outdated: Collection[PurePosixPath]) -> None:
    """Give `new` all of `old` that is not outdated. `old` stays whole until the swap."""
    for path in old.iterdir():
        inner = [name.relative_to(path.name) for name in outdated if name.parts[0] == path.name]
        if path.is_dir() and not path.is_symlink() and (inner or (new / path.name).is_dir()):
            (new / path.name).mkdir(exist_ok=True)
            _bring_along(path, new / path.name, [name for name in inner if name.parts])
            if is_empty(new / path.name):
                (new / path.name).rmdir()
        elif not inner:
            _copy(path, _free_name(new / path.name))


def _free_name(path: Path) -> Path:
    """A user's `lmps.csv` that meets a new one of ours becomes `lmps.kept-1.csv`."""
    others = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
    return next(name for name in others if not name.exists()) if path.exists() else path


def _copy(source: Path, target: Path) -> None:
    if source.is_dir() and not source.is_symlink():
        shutil.copytree(source, target, symlinks=True, copy_function=_link)
    else:
        _link(str(source), str(target))


def _link(source: str, target: str) -> None:
    """A hard link costs nothing, and a program that has the file open still writes to it."""
    try:
        os.link(source, target, follow_symlinks=False)
    except (OSError, NotImplementedError):
        shutil.copy2(source, target, follow_symlinks=False)


def _exchange(staging: Path, place: Path) -> None:
    """Swap two folders: in one system call where there is one, or else by renaming."""
    swap = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    if swap and swap(AT_FDCWD, bytes(staging), AT_FDCWD, bytes(place), RENAME_EXCHANGE) == 0:
        return
    aside = staging.with_suffix(".earlier")
    try:
        place.rename(aside)
        staging.rename(place)
    finally:
        if aside.exists():
            aside.rename(staging if place.exists() else place)
