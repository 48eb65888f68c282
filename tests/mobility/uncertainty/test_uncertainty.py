import shutil

import numpy as np
import pytest

from dagster_project.inputs.files import Ledger
from dagster_project.mobility.analysis import analyse
from dagster_project.stats.distributions import Distribution
from dagster_project.stats.sampling import saltelli_design, sobol_indices
from dagster_project.warehouse.database import connect, rows


def interval(built, study):
    return built.rows(
        "from marts.net_emissions_uncertainty where study = ? and scenario = 'baseline'", study
    )[0]


def test_with_no_spread_every_draw_equals_its_scenario(city):
    found = city.rows("""
        from marts.net_emissions_uncertainty join marts.net_emissions using (study, scenario)
        where study in ('worked', 'shares', 'cable_car', 'no_durations')
    """)
    assert len(found) > 60
    for row in found:
        assert [row["p05_t_co2e"], row["p95_t_co2e"]] == pytest.approx([row["net_t_co2e_per_year"]] * 2)
        assert row["probability_of_saving"] == (row["net_t_co2e_per_year"] < 0)


def test_a_sum_of_two_uniforms_has_its_analytic_quantiles_and_indices(city):
    """The net is a constant, plus U(0, 100) t from servicing, less U(0, 50) t from the car: a trapezium."""
    constant = city.what_if("analytic", {"servicing_g_co2e_per_pkt": 0, "private_car.use_g_co2e_per_pkt": 0})
    tail = (2 * 0.05 * 100 * 50) ** 0.5
    found = interval(city, "analytic")
    assert [found[f"{p}_t_co2e"] - constant for p in ("p05", "p50", "p95")] == pytest.approx(
        [-50 + tail, 25, 100 - tail], abs=0.75
    )
    ranked = city.rows("from marts.net_emissions_sensitivity where study = 'analytic' order by rank")
    assert [row["mode"] for row in ranked] == ["shared_e_scooter", "private_car"]
    for index in ("sobol_first_order", "sobol_total"):
        assert [row[index] for row in ranked] == pytest.approx([0.8, 0.2], abs=0.01)


def test_a_sobol_design_is_the_same_from_an_empty_a_full_or_a_damaged_cache(tmp_path):
    first = saltelli_design(3, 5, 1, tmp_path)
    (file,) = tmp_path.iterdir()
    assert (saltelli_design(3, 5, 1, tmp_path) == first).all()
    file.write_bytes(file.read_bytes()[:1000])
    assert (saltelli_design(3, 5, 1, tmp_path) == first).all()
    assert all((saltelli_design(3, 5, seed, tmp_path) != first).all() for seed in range(2, 12))
    assert len(list(tmp_path.iterdir())) == 8


def test_sobol_indices_of_the_ishigami_function(tmp_path):
    x = (saltelli_design(3, 13, seed=0, cache=tmp_path) * 2 - 1).T * np.pi
    first, total = sobol_indices(np.sin(x[0]) * (1 + 0.1 * x[2] ** 4) + 7 * np.sin(x[1]) ** 2, 3)
    assert first == pytest.approx([0.3139, 0.4424, 0], abs=0.01)
    assert total == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.01)


@pytest.mark.parametrize(
    ("study", "parameter", "ends"),
    [("one_grid", "grid_g_co2e_per_kwh", (950, 50)), ("worked_speed", "metro.speed_kmh", (39, 21))],
)
def test_one_input_takes_one_draw_for_all_modes_and_responses(city, study, parameter, ends):
    found = interval(city, study)
    expected = [city.what_if(study, {parameter: end}) for end in ends]
    assert [found["p05_t_co2e"], found["p95_t_co2e"]] == pytest.approx(
        expected, abs=(expected[1] - expected[0]) / 500
    )


def test_respondents_are_resampled_and_their_absence_is_said(city):
    found = interval(city, "worked_resampled")
    assert found["includes_sampling_error"]
    assert found["p05_t_co2e"] < city.net("worked") - 5 < city.net("worked") + 5 < found["p95_t_co2e"]
    assert not interval(city, "paris_2019")["includes_sampling_error"]
    assert "leaves out sampling error" in city.notices("paris_2019")
    assert "takes the kilometres as certain" in city.notices("paris_2019")
    assert "the sample has only 8" in city.notices("worked_resampled")


def test_runs_are_repeatable_and_follow_the_seed(shipped, tmp_path):
    with connect(shutil.copy(shipped.database, tmp_path)) as connection:
        (study,) = rows(connection, "from raw.studies where study = 'synthetic_survey'")
        medians = [
            analyse(connection, study | {"seed": seed}, Ledger(), tmp_path)["net_emissions_uncertainty"][0][
                "p50_t_co2e"
            ]
            for seed in (0, 1)
        ]
    assert medians[0] == pytest.approx(interval(shipped, "synthetic_survey")["p50_t_co2e"], rel=1e-9)
    assert medians[1] != pytest.approx(medians[0], rel=1e-6)


def test_paris_hangs_on_lifetime_and_servicing(shipped):
    ranked = shipped.rows("from marts.net_emissions_sensitivity where study = 'paris_2019' order by rank")
    assert [row["parameter"] for row in ranked[:2]] == ["lifetime_km", "servicing_km_per_vehicle_day"]
    assert {row["status"] for row in ranked} == {"range", "assumption"}


def test_the_frontier_breaks_even_and_says_when_no_lifetime_is_enough(city):
    points = city.rows("from marts.break_even_frontier where study = 'paris_2019' order by 2")
    for point in points[::5]:
        settings = {"lifetime_km": point["break_even_lifetime_km"]}
        settings["servicing_g_co2e_per_pkt"] = point["servicing_g_co2e_per_pkt"]
        assert city.what_if("paris_2019", settings) == pytest.approx(0, abs=1e-6)
    budget = city.net("paris_2019", column="break_even_g_co2e_per_pkt")
    assert city.what_if("paris_2019", {"lifetime_km": 1e12, "servicing_g_co2e_per_pkt": budget}) > 0
    hopeless = city.rows("from marts.break_even_frontier where study = 'replaces_walking' order by 2")[0]
    assert hopeless["servicing_g_co2e_per_pkt"] == 0
    assert (hopeless["can_break_even"], hopeless["break_even_lifetime_km"]) == (False, None)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"distribution": "uniform", "low": 0, "high": 10}, [1, 5, 9]),
        ({"distribution": "triangular", "low": 0, "high": 2, "relative": True}, [20**0.5, 10, 20 - 20**0.5]),
        ({"distribution": "normal", "sd": 2}, [7.4369, 10, 12.5631]),
        ({"distribution": "lognormal", "gsd": 2, "centre": 1}, [0.41135, 1, 2.43101]),
    ],
)
def test_quantiles_of_each_distribution(keys, expected):
    assert Distribution(**keys).quantile(np.array([0.1, 0.5, 0.9]), 10) == pytest.approx(expected, rel=1e-4)
