"""The faults in which the real Dagster daemon has a part. `make faults` runs them."""

import os
import shutil
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from dagster_project.warehouse.dbt_workspace import executable
from scripts.running import Ui, running_ui, serving, wait_for
from scripts.trial import COMMAND, Trial, finish, read_until

CHECKOUT = Path(__file__).resolve().parent.parent
_FAILS_IN_DBT = "new_mode: tram\nfactor_set: paris_2019\nshifts: {file: a.csv}\n"  # the set has no e-bike
_PUBLISHED_LINKS = """{assetOrError(assetKey: {path: ["warehouse", "published"]}) {... on Asset {
    assetMaterializations(limit: 1) {metadataEntries {... on UrlMetadataEntry {url}}}
}}}"""


def started_runs(ui: Ui) -> list[str]:
    return [run["id"] for run in ui.runs() if run["status"] == "STARTED"]


def _settles(ui: Ui, trial: Trial) -> None:
    wait_for(lambda: trial.is_published() and not ui.unfinished_runs(), step=1)


def ui_and_command_line(trial: Trial) -> None:
    with running_ui(COMMAND, trial.root) as ui:
        run = ui.materialize()
        time.sleep(10)
        finish(trial.start("--force"), succeeds=True)
        assert ui.outcome(run) == "SUCCESS"


def ui_stopped_during_a_run(trial: Trial) -> None:
    """First by Ctrl-C, then as by a power cut. The change is built at the next start."""
    with running_ui(COMMAND, trial.root) as ui:
        wait_for(lambda: started_runs(ui), step=0.5)
    trial.edit()
    with running_ui(COMMAND, trial.root) as ui:
        earlier = {run["id"] for run in ui.runs()}
        wait_for(lambda: set(started_runs(ui)) - earlier, step=0.5)
        ui.kill()
    assert not trial.is_published()
    with running_ui(COMMAND, trial.root) as ui:
        _settles(ui, trial)


def eleven_killed_builds(trial: Trial) -> None:
    """Dagster's queue starts no run while ten count as started."""
    for _ in range(11):
        process = trial.start()
        read_until(process, "study data")
        process.kill()
        process.wait()
    with running_ui(COMMAND, trial.root) as ui:
        _settles(ui, trial)


def code_and_models_changed(trial: Trial) -> None:
    """Under a UI that runs from a copy of the product."""
    product = trial.root / "product"
    for folder in ("dagster_project", "dbt_project", "raw"):
        shutil.copytree(CHECKOUT / folder, product / folder, ignore=shutil.ignore_patterns("target"))
    models = trial.root / "models"
    with running_ui(["env", f"PYTHONPATH={product}", *COMMAND], trial.root, cwd=product) as ui:
        _settles(ui, trial)
        with (product / "dagster_project" / "errors.py").open("a") as code:
            code.write("# a change of code\n")
        models.mkdir()
        (models / "mine.sql").write_text("select count(*) as studies from {{ ref('studies') }}")
        trial.edit()
        _settles(ui, trial)
        assert trial.rows("from custom.mine") == trial.rows("select count(*) from marts.studies")
        wait_for(lambda: "custom/mine" in ui.assets(), step=1)
    shutil.rmtree(models)
    shutil.rmtree(product)


def one_study_broken(trial: Trial) -> None:
    """The sensor still publishes the other's edit, and Dagster's stale marks agree."""
    broken = trial.root / "raw" / "studies" / "broken"
    broken.mkdir()
    (broken / "study.yml").write_text(_FAILS_IN_DBT)
    (broken / "a.csv").write_text("mode,delta_pkt_per_year\ntram,10\nprivate_e_bike,-5\n")
    with running_ui(COMMAND, trial.root) as ui:
        _settles(ui, trial)
        assert trial.rows("select name, outcome from marts.set_aside_inputs") == [("broken", "left_out")]
        stale = [asset for asset, status in ui.assets().items() if status == "STALE"]
        assert not stale, stale
    shutil.rmtree(broken)


def failed_edit_undone(trial: Trial) -> None:
    """The files are then as published, but the sensor must still clear Dagster's stale marks."""
    finish(trial.start(), succeeds=True)
    good = trial.table.read_bytes()
    trial.table.write_text("mode,delta_pkt_per_year\ntram,many\n")
    finish(trial.start(), succeeds=False)
    trial.table.write_bytes(good)
    with running_ui(COMMAND, trial.root) as ui:
        wait_for(lambda: ui.runs()[0]["status"] == "SUCCESS", step=1)
        assert set(ui.assets().values()) == {"FRESH"}
    assert "Nothing changed" in finish(trial.start(), succeeds=True)


def links_after_a_killed_ui(trial: Trial) -> None:
    """The links that a command-line build recorded lead to its report, under one UI and then the next."""
    finish(trial.start(), succeeds=True)
    ((build_id,),) = trial.rows("select build_id from meta.build")
    for _ in range(2):
        with running_ui(COMMAND, trial.root) as ui:
            (latest,) = ui.ask(_PUBLISHED_LINKS)["assetOrError"]["assetMaterializations"]
            report, diff = [entry["url"] for entry in latest["metadataEntries"] if entry]
            with build_opener(ProxyHandler({})).open(report) as response:
                page = response.read().decode()
            assert build_id in page
            assert diff == f"{report}#changes" and 'id="changes"' in page
            ui.kill()


def plain_dagster_dev(trial: Trial) -> None:
    """It lists the command line's builds as runs of the job, and launches a what-if."""
    finish(trial.start(), succeeds=True)
    os.environ.pop("DAGSTER_HOME", None)
    dagster_dev = [executable("dagster"), "dev", "-w", "workspace.yaml", "--log-level", "warning"]
    with serving(["env", f"CITYCARBON_PROJECT={trial.root}", *dagster_dev], CHECKOUT) as ui:
        assert (ui.runs()[0]["jobName"], ui.runs()[0]["status"]) == ("build", "SUCCESS")
        config = {"ops": {"evaluate": {"config": {"study": "paris_2019", "settings": ["lifetime_km=300"]}}}}
        assert ui.outcome(ui.launch("what_if", config)) == "SUCCESS"


FAULTS = [
    ui_and_command_line,
    ui_stopped_during_a_run,
    eleven_killed_builds,
    code_and_models_changed,
    one_study_broken,
    failed_edit_undone,
    links_after_a_killed_ui,
    plain_dagster_dev,
]
