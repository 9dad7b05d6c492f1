"""Files made from a run's results and kept beside them, which new results make stale."""

from pathlib import Path, PurePosixPath

from cluster.results.summary import SUMMARY_FILE

REPORT_FILE = "report.html"
# How a report begins, so that a user's page of the same name is never taken for one.
REPORT_MARK = "<!doctype html>\n<!-- A Gridclear report -->"


def is_report(path: Path) -> bool:
    mark = REPORT_MARK.encode()
    try:
        with path.open("rb") as file:
            return file.read(len(mark)) == mark
    except OSError:
        return False


def stale_files(own: set[PurePosixPath], folder: Path) -> set[PurePosixPath]:
    """The reports beside each summary among `own`, the files that a run wrote in this folder."""
    reports = (name.with_name(REPORT_FILE) for name in own if name.name == SUMMARY_FILE)
    return {name for name in reports if (folder / name).is_file() and is_report(folder / name)}
