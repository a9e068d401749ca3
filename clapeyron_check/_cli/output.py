"""Where results go: the terminal, JSON on standard output, and files that are never half written."""

from __future__ import annotations

import sys
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.text import Text

from .._errors import InputError
from .._findings import Report
from .._render import records, terminal
from .._render.document import SIGNATURE


@dataclass(frozen=True)
class Output:
    """The output options that the commands share. `inputs` are files that must never be replaced."""

    json: bool = False
    report: Path | None = None
    force: bool = False
    inputs: Sequence[Path] = ()

    @property
    def width(self) -> int:
        console = Console()
        return max(console.width, 60) if console.is_terminal else terminal.WIDTH

    def finish(
        self,
        reports: Sequence[Report],
        text: Callable[[], Text],
        page: Callable[[], str] | None = None,
        files: Mapping[Path, bytes] | None = None,
        **data: Any,
    ) -> int:
        """Write the files and the HTML `page`, print the `text` or the JSON, and give the exit status."""
        files = dict(files or {})
        if self.report:
            if self.report in files:
                raise InputError(f"`{self.report}` is named for two outputs", advice="give each its own file.")
            from .._render import html

            files[self.report] = (page() if page else html.page(reports)).encode()
        self.write(files)
        if self.json:
            findings = (
                records.finding_record(finding) | ({"case": report.title} if report.title else {})
                for report in reports
                for finding in report.findings
            )
            sys.stdout.write(records.as_json(findings, **data))
        else:
            show(text(), self.width)
        return int(not all(reports))

    def write(self, files: Mapping[Path, bytes]) -> None:
        """Write all the files or none. Each goes to a temporary name first, and is then renamed."""
        staged: dict[Path, Path] = {}
        path = None
        try:
            for path, content in files.items():
                self._check_replaceable(path, content)
            for path, content in files.items():
                path.parent.mkdir(parents=True, exist_ok=True)
                staged[path] = _stage(path, content)
            for path, temporary in staged.items():
                temporary.replace(path.resolve())
        except OSError as error:
            raise InputError(f"cannot write `{path}`: {error.strerror}", advice="choose another place.") from None
        finally:
            for temporary in staged.values():
                temporary.unlink(missing_ok=True)

    def _check_replaceable(self, path: Path, content: bytes) -> None:
        if not path.exists():
            return
        if not path.is_file():
            raise InputError(f"`{path}` is not a plain file", advice="name a file to write.")
        if any(source.exists() and path.samefile(source) for source in self.inputs):
            raise InputError(f"`{path}` is an input of this command", advice="choose another name.")
        if not self.force and not _is_earlier_output(path, content):
            raise InputError(f"`{path}` already exists", advice="choose another name, or replace it with --force.")


def _is_earlier_output(path: Path, content: bytes) -> bool:
    """Whether a file is one of ours that can be made again. A saved fit is the user's, since they may edit it."""
    old = path.read_bytes()
    if path.suffix.lower() == ".csv":
        return old.partition(b"\n")[0] == content.partition(b"\n")[0]
    return old == content or SIGNATURE.encode() in old[:2000] + old[-5000:]


def _stage(path: Path, content: bytes) -> Path:
    temporary = path.resolve().with_name(f".{path.name[:100]}.{uuid.uuid4().hex}")
    try:
        temporary.write_bytes(content)
    except BaseException:
        with suppress(OSError):
            temporary.unlink()
        raise
    return temporary


def show(text: Text, width: int) -> None:
    """Print, with long sentences folded under their own indent when a terminal is there to fold them for."""
    console = Console(highlight=False)
    for line in text.split("\n", allow_blank=True):
        for piece in _folded(line, console, width) if console.is_terminal and len(line) > width else [line]:
            console.print(piece, soft_wrap=True)


def _folded(line: Text, console: Console, width: int) -> Iterable[Text]:
    indent = len(line) - len(line.plain.lstrip())
    return (Text(" " * indent) + piece for piece in line[indent:].wrap(console, width - indent))
