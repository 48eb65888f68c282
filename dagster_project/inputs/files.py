"""Input files, and the account that every reader gives of their rows."""

import os
import posixpath
import re
from dataclasses import dataclass, field
from pathlib import Path

from dagster_project.errors import InputError
from dagster_project.inputs.litter import is_conflicted_copy, is_litter
from dagster_project.inputs.summary import ColumnSummary

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries raw/ and dbt_project/ inside the package; a checkout has them beside it.
SHIPPED_ROOT = _PACKAGE if (_PACKAGE / "raw").is_dir() else _PACKAGE.parent
YAML_SUFFIXES = (".yml", ".yaml")
_NOTE = re.compile(r"(?i).*\.md|(read.?me|lisez.?moi)(\.\w+)?|(licen[cs]e|notes?)(\.txt)?")


@dataclass(frozen=True)
class InputFile:
    """A file or folder, with the label by which tables and messages name it: `raw/cities/a.csv`."""

    path: Path
    label: str

    @classmethod
    def named(cls, path: Path | str) -> "InputFile":
        """A file given on the command line."""
        return cls(Path(path), str(path))

    def __truediv__(self, name: str) -> "InputFile":
        return InputFile(self.path / name, posixpath.normpath(posixpath.join(self.label, name)))

    @property
    def parent(self) -> "InputFile":
        return InputFile(self.path.parent, posixpath.dirname(self.label))

    @property
    def is_yaml(self) -> bool:
        return self.path.suffix.lower() in YAML_SUFFIXES

    @property
    def is_note(self) -> bool:
        """Whether this is written for people: Markdown, a README or a licence."""
        return _NOTE.fullmatch(self.path.name) is not None and not self.path.is_dir()

    @property
    def stem(self) -> str:
        """The name without its extension, and without `.gz`."""
        return self.path.name.removesuffix(".gz").rsplit(".", 1)[0]

    def yaml_named(self, stem: str) -> "InputFile | None":
        """The YAML file of that name in this folder."""
        return next(
            (file for suffix in YAML_SUFFIXES if (file := self / f"{stem}{suffix}").path.is_file()), None
        )

    def children(self) -> list["InputFile"]:
        """A folder's entries by name, without notes, litter, empty folders and conflicted copies."""
        return [entry for entry in self.listing() if not is_conflicted_copy(entry.path)]

    def listing(self) -> list["InputFile"]:
        """As `children`, but with the conflicted copies. A folder that does not exist has no entries."""
        return [entry for entry in self._entries() if not entry._is_empty_folder()]

    def walk(self) -> list["InputFile"]:
        """This file, or every file below this folder."""
        if self.path.is_file():
            return [self]
        return [file for child in self.children() for file in child.walk()]

    def _entries(self) -> list["InputFile"]:
        try:
            names = sorted(os.listdir(self.path))  # noqa: PTH208
            part_files = [name for name in names if name.endswith(".part")]
            entries = [entry for name in names if not is_litter((entry := self / name).path, part_files)]
        except NotADirectoryError:
            return []
        except FileNotFoundError:
            self._refuse_broken_link()
            return []
        except OSError as error:
            raise unreadable(self.label, error.strerror or "unknown error") from None
        for name in names:
            if name.startswith(".") and name.endswith(".icloud"):  # all that is left of an offloaded file
                raise unreadable((self / name[1:].removesuffix(".icloud")).label, "it is only in iCloud")
        return [entry for entry in entries if not entry.is_note]

    def _refuse_broken_link(self) -> None:
        """A link to a share that is not mounted must not pass for a folder with nothing in it."""
        if self.path.is_symlink():
            raise unreadable(self.label, f"it links to {self.path.readlink()}, which is not there")
        if not self.path.parent.exists() and self.path.parent != self.path:
            self.parent._refuse_broken_link()

    def _is_empty_folder(self) -> bool:
        try:
            return self.path.is_dir() and all(entry._is_empty_folder() for entry in self._entries())
        except (InputError, OSError):
            return False  # it stays in the list, so that whoever reads it is told why they cannot


SHIPPED_RAW = InputFile(SHIPPED_ROOT / "raw", "raw")


def unreadable(label: str, reason: str) -> InputError:
    fix = "Mount the drive or share, download the file or correct its permissions; or remove it."
    return InputError(label, None, f"it cannot be read: {reason}.", fix)


@dataclass(frozen=True)
class Rejection:
    """A row that was not used, or a whole file when `line` is None."""

    file: str
    line: int | None
    reason: str


@dataclass(frozen=True)
class RowCount:
    """How a file's rows were shared out. The build fails unless rows_in = accepted + rejected."""

    file: str
    rows_in: int
    accepted: int
    rejected: int


@dataclass(frozen=True)
class Notice:
    """Something that the user should know: a `warning`, or an `assumption` made on their behalf."""

    subject: str  # a study, an area, a release or a file
    kind: str
    message: str


@dataclass
class Ledger:
    """What readers report beside their frames. The ledger step makes a mart of each list."""

    rejections: list[Rejection] = field(default_factory=list)
    counts: list[RowCount] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    columns: list[ColumnSummary] = field(default_factory=list)

    def warn(self, subject: str, message: str) -> None:
        self.notices.append(Notice(subject, "warning", message))

    def assume(self, subject: str, message: str) -> None:
        self.notices.append(Notice(subject, "assumption", message))

    def extend(self, other: "Ledger") -> None:
        self.rejections += other.rejections
        self.counts += other.counts
        self.notices += other.notices
        self.columns += other.columns
