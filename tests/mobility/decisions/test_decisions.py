"""Fleets, thresholds, tenders, appraisals and sliders, each held against what-if."""

import re

import pytest

from dagster_project.mobility.uncertainty.model import Run, StudyModel
from dagster_project.mobility.uncertainty.spreads import spreads_of
from dagster_project.phrases import number
from dagster_project.stats.sampling import latin_hypercube
from dagster_project.warehouse.database import connect


def by(key, rows):
    return {row[key]: row for row in rows}


@pytest.mark.parametrize(("fleet", "g", "net"), [(1000, 175.2, 169.2), (317, 90.6, 0), (300, 88.8, -3.5)])
def test_the_worked_fleets(city, fleet, g, net):
    settings = {"fleet_size": fleet}
    assert city.what_if("capped", settings, "new_mode_g_co2e_per_pkt") == pytest.approx(g, abs=0.06)
    assert city.what_if("capped", settings) == pytest.approx(net, abs=0.11)
    assert city.what_if("capped", settings, "avoided_t_co2e_per_year") == pytest.approx(181.1, abs=0.05)


def test_a_daily_use_sets_the_study_s_fleet_aside(city):
    assert city.what_if("capped", {"vehicle_km_per_day": 11}) == pytest.approx(37.5, abs=0.05)


def test_the_additional_share_scales_the_net_and_not_the_fleet_s_use(city):
    assert city.what_if("capped", {"additional_share": 0.6}) == pytest.approx(0.6 * city.net("capped"))


def test_each_break_even_value_gives_zero(city):
    found = city.rows("""
        from marts.permit_thresholds where break_even_value is not null
        and study in ('capped', 'denver', 'paris_2019', 'on_paths')""")
    assert len(found) > 12
    for row in found:
        scale = city.net(row["study"], column="avoided_t_co2e_per_year")
        net = city.what_if(row["study"], {row["parameter"]: row["break_even_value"]})
        assert net == pytest.approx(0, abs=1e-6 * scale), row


def test_a_limit_still_breaks_even_as_it_is_printed(city):
    found = city.rows("from marts.permit_thresholds where study = 'denver' and break_even_value is not null")
    assert {row["direction"] for row in found} == {"at least", "at most"}
    for row in found:
        printed = re.search(r"must be at \w+ ([\d,.]+) ", row["sentence"])[1].replace(",", "")
        assert float(printed) == pytest.approx(row["break_even_value"], rel=0.01)
        assert city.what_if("denver", {row["parameter"]: float(printed)}) <= 0, row
        assert (
            f"{row['direction']} {number(float(printed))} "
            in (city.root / "warehouse" / "report.html").read_text()
        )


def test_the_fleet_cap_and_a_lever_that_is_never_enough(city):
    levers = by("parameter", city.rows("from marts.permit_thresholds where study = 'capped'"))
    cap, life = levers["fleet_size"], levers["lifetime_km"]
    assert cap["break_even_value"] == pytest.approx(317, abs=0.6)
    assert cap["direction"] == "at most"
    assert (life["break_even_value"], life["safe_value"]) == (None, None)
    assert life["sentence"].startswith("No lifetime is enough")


def test_a_safe_value_saves_in_nine_draws_of_ten(city):
    (study,) = city.rows("from raw.studies where study = 'denver'")
    safe = city.rows("from marts.permit_thresholds where study = 'denver' and safe_value is not null")
    assert len(safe) > 3
    with connect(city.database, read_only=True) as connection:
        model = StudyModel(connection, study, spreads_of(connection, study))
        other_draws = latin_hypercube(model.inputs, 4000, seed=7)
        runs = [Run({(model.new_mode, row["parameter"]): row["safe_value"]}, other_draws) for row in safe]
        assert [(net < 0).mean() for net in model.net(runs)] == pytest.approx([0.9] * len(safe), abs=0.025)


def test_bids_are_ranked_on_the_same_draws(city):
    bids = by("bid", city.rows("from marts.bid_ranking where study = 'denver'"))
    assert {name: bid["rank"] for name, bid in bids.items()} == {
        "Durable": 1,
        "Jumeau": 1,
        "Sortant": 3,
        "<b>Lourd</b>": 4,
    }
    assert [bids[name]["probability_best"] for name in ("Durable", "Jumeau", "Sortant")] == [0.5, 0.5, 0]
    claims = {"vehicle_mass_kg": 30, "battery_kwh": 1, "lifetime_km": 40_000}
    assert bids["Durable"]["net_t_co2e_per_year"] == pytest.approx(city.what_if("denver", claims))


def test_a_bid_that_claims_nothing_is_the_baseline(city):
    (bid,) = city.rows("from marts.bid_ranking where bid = 'Sortant'")
    (verdict,) = city.rows("from marts.verdicts where study = 'denver'")
    for column in ("net_t_co2e_per_year", "p05_t_co2e", "probability_of_saving"):
        assert bid[column] == pytest.approx(verdict[column])


def test_each_bid_names_the_claim_to_audit(city):
    bids = by("bid", city.rows("from marts.bid_ranking where study = 'denver'"))
    assert bids["Durable"]["rests_on_parameter"] == "lifetime_km"
    assert bids["Durable"]["rests_on"].startswith("Audit its lifetime of 40,000 km.")
    assert "held back most by its mass of 45 kg" in bids["<b>Lourd</b>"]["rests_on"]


def test_the_worked_line_pays_back_in_2038(city):
    (line,) = city.rows("from marts.appraisals where study = 'tram_line'")
    assert (line["cumulative_t_co2e"], line["cost_per_t_co2e"]) == pytest.approx((-7_500, 20_000))
    assert line["payback_year"] == 2038
    years = by("year", city.rows("from marts.net_emissions_by_year where study = 'tram_line'"))
    assert (years[2026]["net_t_co2e"], years[2027]["net_t_co2e"]) == pytest.approx((11_500, -1_000))
    sentence = city.value("select sentence from marts.verdicts where study = 'tram_line'")
    assert "cuts 7,500 t CO2e from 2026 to 2045, construction included" in sentence


def test_new_rails_without_construction_are_a_warning(city):
    assert "counts no construction" in city.notices("mixed_sets")
    assert "counts no construction" not in city.notices("tram_line")


def test_paths_are_linear_between_their_years_and_level_outside(city):
    years = city.rows("from marts.net_emissions_by_year where study = 'on_paths' order by year")
    expected = [
        city.what_if("on_paths", {"grid_g_co2e_per_kwh": grid, "trips_per_year": trips})
        for grid, trips in [(400, 1e6), (250, 1e6), (100, 1.5e6), (100, 2e6)]
    ]
    assert [year["net_t_co2e"] for year in years] == pytest.approx(expected)
    assert years[-1]["cumulative_p05_t_co2e"] < sum(expected) < years[-1]["cumulative_p95_t_co2e"]


def test_an_appraisal_gives_its_sum_if_transit_runs_regardless(city):
    expected = [
        city.what_if(
            "on_paths", {"grid_g_co2e_per_kwh": grid, "trips_per_year": trips, "transit_response": 0}
        )
        for grid, trips in [(400, 1e6), (250, 1e6), (100, 1.5e6), (100, 2e6)]
    ]
    sql = "select cumulative_without_transit_response_t from marts.appraisals where study = ?"
    assert city.value(sql, "on_paths") == pytest.approx(sum(expected))
    assert city.value(sql, "tram_line") == pytest.approx(-7_500)


def test_a_service_that_saves_nothing_has_no_payback_and_no_cost_of_a_tonne(city):
    (row,) = city.rows("from marts.appraisals where study = 'on_paths'")
    assert row["cumulative_t_co2e"] > 0
    assert (row["payback_year"], row["cost_per_t_co2e"], row["total_cost"]) == (None, None, 40)


@pytest.mark.parametrize("study", ["capped", "denver"])
def test_a_slider_s_position_is_what_what_if_gives(city, study):
    steps = {
        (row["lever"], row["step"]): row for row in city.rows("from marts.levers where study = ?", study)
    }
    for position in city.rows("from marts.lever_positions where study = ? order by steps", study)[::97]:
        chosen = [steps[lever, step] for lever, step in enumerate(position["steps"], 1)]
        settings = {step["setting"]: step["value"] for step in chosen}
        assert position["net_t_co2e_per_year"] == pytest.approx(city.what_if(study, settings))
    assert sum(step["is_current"] for step in steps.values()) == 3
