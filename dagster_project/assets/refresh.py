"""Keeps the warehouse up to date: a sensor on the inputs, and a daily schedule that also polls URLs."""

import json
import os
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from itertools import takewhile
from threading import Thread
from urllib.request import ProxyHandler, Request, build_opener

import dagster as dg

from dagster_project.assets import input_folders, run_log
from dagster_project.assets.catalog import GRAPH, QUIET, build_job, plan
from dagster_project.assets.run_log import FETCH_TAG, FINGERPRINT_TAG, KEEP_GOING_TAG, REFUSED_TAG
from dagster_project.errors import InputError, UserError
from dagster_project.factors.release import read_settings
from dagster_project.warehouse import stamp, writers
from dagster_project.warehouse.dagster_home import UI_VARIABLE
from dagster_project.warehouse.fingerprint import code_fingerprint, code_on_disk, fingerprint, input_checksums
from dagster_project.warehouse.lock import Busy, build_lock, give_way
from dagster_project.warehouse.paths import MODELS, Project

LOOK_EVERY_SECONDS = 5
QUIET_LOOKS = 2  # content that stays the same for so many looks is taken as fully written
PROMPT_TRIES = 3  # after so many runs of one content, each further try waits four times as long

_FIRST_WAIT = timedelta(minutes=1)
_MOST_RUNS_COUNTED = PROMPT_TRIES + 5  # which makes the longest wait 17 hours
_LOADED_AT = datetime.now(UTC)
_LOADED_MODELS = input_checksums(Project.from_environment(), [MODELS])

Decision = dg.RunRequest | dg.SkipReason


@dg.sensor(
    job=build_job,
    minimum_interval_seconds=LOOK_EVERY_SECONDS,
    default_status=dg.DefaultSensorStatus.RUNNING,
)
def raw_changed(context: dg.SensorEvaluationContext) -> Decision:
    """Starts a build whenever the inputs differ from what is published, once they have stopped changing."""
    project = Project.from_environment()
    runs_under_way = run_log.end_killed_runs(project, context.instance, _LOADED_AT)
    content = fingerprint(project, code_on_disk())
    last_content, looks = json.loads(context.cursor or "[null, 0]")[:2]
    looks = min(looks + 1, QUIET_LOOKS) if content == last_content else 0
    context.update_cursor(json.dumps([content, looks]))

    if runs_under_way:
        return dg.SkipReason("Waiting for the run that is under way.")
    if looks < QUIET_LOOKS:
        return dg.SkipReason("Waiting until the files in raw/ are fully written.")
    return _decide(project, context.instance, content, is_daily=False)


@dg.schedule(job=build_job, cron_schedule="0 5 * * *", default_status=dg.DefaultScheduleStatus.RUNNING)
def daily_refresh(context: dg.ScheduleEvaluationContext) -> Decision:
    """Starts a run that polls the releases that name a URL, and builds if anything has changed."""
    project = Project.from_environment()
    content = fingerprint(project, code_on_disk())
    if not _has_url(project):
        return _decide(project, context.instance, content, is_daily=True)
    try:
        with build_lock(project, give_way):
            return _request(project, content, {FETCH_TAG: "true"})
    except Busy:  # what will be stale after that build is unknown, so this run waits and then builds all
        return dg.RunRequest(tags={FETCH_TAG: "true", KEEP_GOING_TAG: "true"}, run_config=QUIET)


def _decide(project: Project, instance: dg.DagsterInstance, content: str, *, is_daily: bool) -> Decision:
    """A run of the stale assets, unless this content is published, refused, or has failed a moment ago."""
    try:
        with build_lock(project, give_way):
            writers.unblock_if_alone(project.database)
            if published := stamp.current(project, content):
                _reload_if_outdated(project)
                return dg.SkipReason(" ".join(["The warehouse is up to date.", *published.set_aside]))
            tries = _latest_runs_of(instance, content)
            if tries and REFUSED_TAG in tries[0].dagster_run.tags:
                refusal = tries[0].dagster_run.tags[REFUSED_TAG]
                return dg.SkipReason(f"Nothing changed since this input was refused. {refusal}")
            if len(tries) >= PROMPT_TRIES and not is_daily:
                next_try = tries[0].create_timestamp + _FIRST_WAIT * 4 ** (len(tries) - PROMPT_TRIES)
                if next_try > datetime.now(UTC):
                    _reload_if_outdated(project)
                    return dg.SkipReason(f"The last runs failed. The next is at {next_try:%H:%M} UTC.")
            if not is_daily:  # the schedule's dry run must leave no trace
                input_folders.observe(project, GRAPH, instance)
            return _request(project, content, {})
    except Busy:
        return dg.SkipReason("Waiting for the build that is under way.")
    except UserError as error:
        return dg.SkipReason(str(error))


def _request(project: Project, content: str, tags: dict[str, str]) -> dg.RunRequest:
    """A run loads the code anew. If that is not the code loaded here, only the run knows its assets."""
    selection = None if _is_outdated(project) else list(map(dg.AssetKey.from_user_string, plan(project)))
    all_tags = {FINGERPRINT_TAG: content, KEEP_GOING_TAG: "true", **tags}
    return dg.RunRequest(asset_selection=selection, tags=all_tags, run_config=QUIET)


def _latest_runs_of(instance: dg.DagsterInstance, content: str) -> list[dg.RunRecord]:
    """The runs that failed to build this content, since any other run, newest first."""

    def is_failed_try(record: dg.RunRecord) -> bool:
        return record.dagster_run.tags.get(FINGERPRINT_TAG) == content and not record.dagster_run.is_success

    records = instance.get_run_records(dg.RunsFilter(tags={KEEP_GOING_TAG: "true"}), limit=_MOST_RUNS_COUNTED)
    return list(takewhile(is_failed_try, records))


def _has_url(project: Project) -> bool:
    with suppress(InputError):
        for release in (project.raw / "factors").children():
            with suppress(InputError):  # the build reports it
                if read_settings(release).url:
                    return True
    return False


def _is_outdated(project: Project) -> bool:
    """Whether the code or the user's models have changed since this process loaded them."""
    return code_on_disk() != code_fingerprint() or input_checksums(project, [MODELS]) != _LOADED_MODELS


def _reload_if_outdated(project: Project) -> None:
    """Ask the `citycarbon ui` that started this process to load the definitions again."""
    if UI_VARIABLE in os.environ and _is_outdated(project):
        body = json.dumps({"query": "mutation {reloadWorkspace {__typename}}"}).encode()
        request = Request(
            f"{os.environ.pop(UI_VARIABLE)}/graphql", body, {"Content-Type": "application/json"}
        )
        # The reload ends this process, so it cannot be waited for.
        Thread(target=build_opener(ProxyHandler({})).open, args=[request], daemon=True).start()
