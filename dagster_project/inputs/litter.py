"""What editors, browsers and sync tools leave in a folder of inputs. None of it is read."""

import filecmp
import re
from collections.abc import Collection
from pathlib import Path

_UNFINISHED = (".part", ".partial", ".crdownload", ".download", ".opdownload", ".!sync")
_SYSTEM_NAMES = {"thumbs.db", "desktop.ini", "__macosx", "@eadir", "icon\r"}
# How Dropbox, Nextcloud, Seafile, Syncthing and ownCloud name the losing side of a conflict.
_CONFLICT = re.compile(
    r"(?i)\([^()]*(conflicted copy|case conflict|sfconflict|copie en conflit|copia en conflicto"
    r"|copia in conflitto|c[oó]pia em conflito|konflikt|conflicterende kopie)[^()]*\)"
    r"|\.sync-conflict-\d{8}|_conflict-\d{8}"
)
_COMPUTER_NAME = re.compile(r"-(DESKTOP|LAPTOP|PC)-[A-Z0-9]{5,8}(-\d+)?$")  # OneDrive adds it in a conflict
# Google Drive and iCloud only add a number, as a browser does to a second download that may hold other rows.
_NUMBERED = re.compile(r"(?i)( ?\(\d+\)| \d| - cop(y|ie)( \(\d+\))?| cop(y|ie))$")
_RIDE_SUFFIXES = (".fit", ".gpx", ".tcx")  # a repeated ride is found, and reported, by its times


def is_litter(path: Path, part_files: Collection[str]) -> bool:
    """Whether this is a hidden file, a lock file or an unfinished download. `part_files` are beside it."""
    name = path.name.lower()
    if name.startswith((".", "~$")) or name.endswith(("~", ".tmp", ".swp", *_UNFINISHED)):
        return True
    return name in _SYSTEM_NAMES or _is_placeholder(path, part_files)


def _is_placeholder(path: Path, part_files: Collection[str]) -> bool:
    """Firefox keeps an empty `a.csv` beside the `a.csv.part` or `a.Xy12.csv.part` that it is writing."""
    stem = path.name.partition(".")[0]
    if not any(name.startswith(f"{stem}.") for name in part_files):
        return False
    return path.is_file() and path.stat().st_size == 0


def is_conflicted_copy(path: Path) -> bool:
    """Whether a sync tool made this as a second version of another file, or it repeats one byte for byte."""
    if _CONFLICT.search(path.name):
        return True
    stem = Path(path.name.removesuffix(".gz")).stem
    suffix = path.name.removeprefix(stem)
    if _COMPUTER_NAME.search(stem):
        return (path.parent / (_COMPUTER_NAME.sub("", stem) + suffix)).exists()
    if _NUMBERED.search(stem) and not suffix.lower().startswith(_RIDE_SUFFIXES):
        original = path.parent / (_NUMBERED.sub("", stem) + suffix)
        return path.is_file() and original.is_file() and filecmp.cmp(path, original, shallow=False)
    return False
