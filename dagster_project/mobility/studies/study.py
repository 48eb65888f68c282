"""A study's settings, with its modes resolved."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from dagster_project.errors import InputError, nearest, suggest
from dagster_project.inputs.config import Config, load_yaml
from dagster_project.inputs.files import InputFile, Ledger
from dagster_project.inputs.text import fold
from dagster_project.inputs.yaml_tree import Keys
from dagster_project.mobility.studies.data_file import DataFile, DataFileWithVolume
from dagster_project.mobility.studies.spec import StudySpec
from dagster_project.vocabulary.wordings import NO_TRIP, Wordings, is_slip, known_modes, vocabulary

NAMING_KEYS = {"like", "label"}  # the keys of a mode's block that are not parameters


@dataclass
class Study:
    config: Config[StudySpec]

    @classmethod
    def load(cls, entry: InputFile) -> "Study":
        """The study of a study.yml, or of the folder that holds one."""
        file = _settings_in(entry) if entry.path.is_dir() else entry
        try:
            return cls(load_yaml(file, StudySpec))
        except InputError as error:
            # The volume may also stand under the way in, which the error already says.
            parameters = set(vocabulary()["parameters"]["parameter"]) - DataFileWithVolume.model_fields.keys()
            if any(error.cause == f"unknown key '{name}'" for name in parameters):
                fix = "It belongs under `parameters`: indent it there."
                raise InputError(error.file, error.line, error.cause, fix) from None
            raise

    @property
    def name(self) -> str:
        return self.config.file.path.absolute().parent.name

    @property
    def spec(self) -> StudySpec:
        return self.config.value

    @property
    def data(self) -> DataFile:
        """The block of the study's way in."""
        return getattr(self.spec, self.spec.method)

    @property
    def data_file(self) -> InputFile:
        """The file that the way in names."""
        return self.file(self.data.file, (self.spec.method, "file"))

    def file(self, name: str, keys: Keys) -> InputFile:
        """The file that study.yml names at `keys`, which must exist."""
        folder = self.config.file.parent
        if "\0" in name or not (folder / name).path.is_file():
            raise self.config.no_such_file(keys, name)
        return folder / name

    def warn_of_doubts(self, ledger: Ledger) -> None:
        """Questions numbers such as `respondents: 1.200`. Parameters are questioned where they are read."""
        for keys, doubt in self.config.doubts.items():
            if keys[0] in {self.spec.method, "trips"} and keys[-1] not in {"trips_per_year", "mean_trip_km"}:
                ledger.warn(self.config.file.label, doubt)

    def with_data(self, data: DataFile) -> "Study":
        """The same study with another block for its way in."""
        spec = self.spec.model_copy(update={self.spec.method: data})
        return Study(replace(self.config, value=spec))

    @cached_property
    def added_modes(self) -> list[str]:
        """The keys of `modes` that are not ours. Without a `like` or a `label`, `car` is our private_car."""
        added = []
        for mode, block in self.spec.modes.items():
            is_named = bool(NAMING_KEYS & block.keys())
            if mode in known_modes() or (Wordings("mode").find(mode) and not is_named):
                continue
            if not re.fullmatch(r"[a-z][a-z0-9_]*", mode):
                fix = "Use lower-case letters, digits and _, and give its name as `label`."
                raise self.config.error(("modes", mode), f"'{mode}' cannot be a mode's id", fix)
            if not is_named and (meant := self._misspelt_mode(mode)):
                fix = f"Did you mean '{meant}'? To add a mode of this name, give it a `like` or a `label`."
                raise self.config.error(("modes", mode), f"unknown mode '{mode}'", fix)
            added.append(mode)
        return added

    @cached_property
    def new_mode(self) -> str:
        return self.mode(self.spec.new_mode, ("new_mode",))

    def mode(self, wording: str, keys: Keys) -> str:
        """The mode that study.yml names at `keys`."""
        mode = self._mode_names.find(wording) or self.mode_wordings().find(wording)
        if mode is None or mode == NO_TRIP:
            hint = suggest(wording, {*known_modes(), *self.added_modes} - {NO_TRIP})
            raise self.config.error(keys, f"unknown mode '{wording}'", f"{hint} Or add it under `modes`.")
        return mode

    def mode_wordings(self) -> Wordings:
        """Every way to write a mode in the study's table: ours, and the ids and labels under `modes`."""
        return Wordings("replaced_mode", self._names_under_modes())

    @cached_property
    def _mode_names(self) -> Wordings:
        return Wordings("mode", self._names_under_modes())

    def _names_under_modes(self) -> list[tuple[str, str]]:
        labels = [(str(block["label"]), mode) for mode, block in self.spec.modes.items() if "label" in block]
        return [*labels, *((mode, mode) for mode in self.added_modes)]

    def _misspelt_mode(self, mode: str) -> str | None:
        """The mode of ours that a key of `modes` resembles.

        A block that gives a footprint is meant to add a mode, as `shared_van` is beside our shared_car. It is
        a mistake only when a letter is out of place.
        """
        near = nearest(mode, known_modes(), cutoff=0.8)
        gives_footprint = any("co2e" in name or "kwh" in name for name in self.spec.modes[mode])
        if near and gives_footprint and (mode.startswith(near) or not is_slip(fold(mode), fold(near))):
            return None
        return near


def _settings_in(folder: InputFile) -> InputFile:
    files = [file for file in folder.children() if file.path.name.lower() in {"study.yml", "study.yaml"}]
    if len(files) != 1:
        cause = f"a study's folder needs one study.yml, not {len(files)}"
        raise InputError(folder.label, None, cause, "Give it one. `citycarbon init` writes examples.")
    return files[0]
