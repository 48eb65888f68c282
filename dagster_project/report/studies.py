"""A study's results, with the sentences that the page, the brief and the headlines share.

The verdict itself is written by the model, in marts.verdicts. Nothing here judges a study.
"""

from dataclasses import dataclass

from dagster_project.phrases import listed, number, rounded_limit, signed
from dagster_project.report.words import is_synthetic, labelled, tonnes_a_year
from dagster_project.warehouse.database import Connection, Row, grouped, rows

_ASSUMPTIONS_SHOWN = 3
# The median is explained once it is this far from the baseline, as a share of the interval's width.
_NOTABLE_GAP = 0.05
_BASELINES = """
    select studies.*, net.* exclude (study, scenario), spread.p50_t_co2e, spread.draws
    from marts.studies
    left join marts.net_emissions as net on net.study = studies.study and net.scenario = 'baseline'
    left join marts.net_emissions_uncertainty as spread
        on spread.study = studies.study and spread.scenario = 'baseline'
    order by studies.study"""
# The query behind each of a Study's lists.
_LISTS = {
    "modes": """
        select study, mode, label, shift.is_new_mode, shift.delta_pkt_per_year, km_share_pct, trip_share_pct,
            map(list(stage), list(g_co2e_per_pkt)) as stages, sum(g_co2e_per_pkt) as g_co2e_per_pkt,
            sum(t_co2e_per_year) as t_co2e_per_year
        from marts.emissions_by_mode inner join marts.modal_shift as shift using (study, mode)
        where scenario = 'baseline'
        group by all order by shift.is_new_mode desc, sum(g_co2e_per_pkt) desc, mode""",
    "frontier": "from marts.break_even_frontier order by servicing_g_co2e_per_pkt",
    "assumptions": "from marts.key_assumptions order by rank",
    "factor_sets": "from marts.net_emissions_by_factor_set order by not is_study_set, factor_set",
    "bridge": "from marts.published_bridge order by step",
    "bids": "from marts.bid_ranking order by rank, bid",
    # The cap on the fleet, then the levers whose break-even value is nearest to the study's own.
    "thresholds": """
        from marts.permit_thresholds
        order by
            parameter != 'fleet_size',
            abs(break_even_value - value) / nullif(greatest(break_even_value, value), 0) nulls last,
            parameter""",
    "appraisals": "from marts.appraisals",
    "notices": """
        select study, kind, if(subject = study, message, subject || ': ' || message) as message
        from marts.notices
        inner join marts.studies on subject = study or starts_with(subject, 'raw/studies/' || study || '/')
        anti join marts.set_aside_inputs on message = sentence
        order by all""",
    # A factor release that was set aside may lie behind any study.
    "set_aside": """
        select study, sentence, kind
        from marts.studies inner join marts.set_aside_inputs
            on kind = 'release' or (kind = 'study' and name = study)
        order by kind desc, name""",
}


@dataclass(frozen=True)
class Interval:
    low: float
    high: float

    def __str__(self) -> str:
        return f"{signed(self.low)} to {signed(self.high)}"


@dataclass(frozen=True)
class Study:
    baseline: Row
    verdict: Row
    modes: list[Row]  # the new mode comes first
    frontier: list[Row]
    assumptions: list[Row]
    factor_sets: list[Row]
    bridge: list[Row]
    bids: list[Row]
    thresholds: list[Row]
    appraisals: list[Row]
    notices: list[Row]
    set_aside: list[Row]

    @property
    def name(self) -> str:
        return self.baseline["study"]

    @property
    def is_shipped(self) -> bool:
        return self.baseline["is_shipped"]

    @property
    def synthetic(self) -> bool:
        row = self.baseline
        return row["is_synthetic"] or is_synthetic(row["factor_set"], row["fallback_factor_set"])

    @property
    def title(self) -> str:
        return labelled(self.baseline["title"] or self.name, self.synthetic)

    @property
    def place(self) -> str:
        """Such as "Colorado, United States, 2023". It is empty for a study that names no country."""
        if self.baseline["country"] is None:
            return ""
        parts = (self.baseline[part] for part in ("region", "country", "year"))
        return ", ".join(str(part) for part in parts if part is not None)

    @property
    def is_withheld(self) -> bool:
        """A withheld study's results stay in the marts, but no page or summary may quote them."""
        return self.verdict["verdict"] == "withheld"

    @property
    def net(self) -> float | None:
        return None if self.is_withheld else self.baseline["net_t_co2e_per_year"]

    @property
    def interval(self) -> Interval | None:
        low, high = self.verdict["p05_t_co2e"], self.verdict["p95_t_co2e"]
        if self.is_withheld or low is None or high is None or low == high:
            return None
        return Interval(low, high)

    @property
    def with_construction(self) -> Row | None:
        """The appraisal of a study that counts construction. Its verdict is on all the years, not on one."""
        if self.is_withheld or not self.appraisals or self.appraisals[0]["construction_t_co2e"] is None:
            return None
        return self.appraisals[0]

    @property
    def chance_of_saving(self) -> float | None:
        if self.interval and self.with_construction:
            return self.with_construction["probability_of_saving"]
        return self.verdict["probability_of_saving"] if self.interval else None

    @property
    def net_if_transit_runs_regardless(self) -> float | None:
        return None if self.is_withheld else self.verdict["net_without_transit_response_t"]

    @property
    def verdict_label(self) -> str:
        """The verdict in a few words. The model says adds or cuts only if the interval excludes zero."""
        verdict = self.verdict["verdict"]
        if verdict == "withheld":
            return "Verdict withheld"
        if verdict == "unclear":
            return "No clear answer"
        return f"Very likely {verdict} emissions" if self.interval else f"{verdict.capitalize()} emissions"

    def verdict_lines(self) -> list[str]:
        """The model's sentence, then its reason and fix unless the sentence already holds them."""
        sentence, reason, fix = (self.verdict[part] for part in ("sentence", "reason", "fix"))
        lines = [sentence]
        if self.is_withheld and reason and reason.rstrip(".").lower() not in sentence.lower():
            lines.append(f"Reason: {reason}")
        if fix and fix.rstrip(".").lower() not in sentence.lower():
            lines.append(f"Fix: {fix}")
        return lines

    def transit(self) -> str | None:
        """The result if emptier buses and trains save nothing."""
        if self.net_if_transit_runs_regardless is None:
            return None
        opening = "If buses and trains run regardless (transit_response: 0)"
        if self.with_construction:
            total = signed(self.with_construction["cumulative_without_transit_response_t"])
            return f"{opening}, the result over the years is {total} t CO2e."
        return f"{opening}, it {tonnes_a_year(self.net_if_transit_runs_regardless)}."

    def key_assumptions(self, *, borrowed_only: bool = False) -> list[Row]:
        """The few inputs that move the net most."""
        return [row for row in self.assumptions if row["is_borrowed"] or not borrowed_only][
            :_ASSUMPTIONS_SHOWN
        ]

    def break_even(self) -> str | None:
        """What the operator must change, or must keep up."""
        if self.is_withheld:
            return None
        target = self.baseline["break_even_g_co2e_per_pkt"]
        if target is None or self.net is None or self.baseline["new_mode_pkt_per_year"] <= 0:
            return "The footprint at which the service breaks even is unknown."
        if target < 0 < self.net:
            return "No footprint is low enough: the other modes' changes add emissions by themselves."
        footprint = number(self.baseline["new_mode_g_co2e_per_pkt"])
        aside = ", construction aside" if self.with_construction else ""
        return (
            f"In this study the service emits {footprint} g CO2e for each kilometre that a passenger "
            f"travels. It breaks even at {number(target)} g{aside}."
        )

    def lifetime_needed(self) -> str | None:
        """How long the vehicles must last for the service to break even."""
        as_studied = next((point for point in self.frontier if point["is_current"]), None)
        if as_studied is None or self.net is None:
            return None
        unserviced = self.frontier[0]
        if not unserviced["can_break_even"]:
            return "No lifetime is enough, even with no servicing."
        if not as_studied["can_break_even"]:
            text = "No lifetime is enough with the study's servicing"
        elif self.net > 0:
            text = f"With the study's servicing, the vehicles' lifetime must reach {_lifetime(as_studied)}"
        else:
            return f"The saving holds down to a vehicle lifetime of {_lifetime(as_studied)}."
        if unserviced is as_studied:
            return f"{text}."
        return f"{text}; with no servicing, {_lifetime(unserviced)}."

    def median(self) -> str | None:
        """Says that the middle of the draws is not the baseline, when the gap is notable."""
        middle = self.baseline["p50_t_co2e"]
        if self.interval is None or self.net is None or middle is None:
            return None
        if abs(middle - self.net) < _NOTABLE_GAP * (self.interval.high - self.interval.low):
            return None
        return (
            f"The median of the draws is {signed(middle)} t, not the baseline's {signed(self.net)} t, "
            "because the inputs can move the result further one way than the other."
        )

    def reversals(self) -> str | None:
        """The factor sets under which the result changes sign."""
        reversed_by = []
        for row in self.factor_sets:
            other_net = row["net_t_co2e_per_year"]
            if self.net and other_net and other_net * self.net < 0:
                reversed_by.append(f"{row['factor_set']} ({signed(other_net)} t)")
        if not reversed_by:
            return None
        return f"The sign changes under other published emission factors: {listed(reversed_by)}."

    def published(self) -> str | None:
        """Our result beside that of the paper which the study repeats."""
        if not self.bridge:
            return None
        our_kt = self.bridge[0]["net_t_co2e_per_year"] / 1000
        published_kt = self.bridge[-1]["net_t_co2e_per_year"] / 1000
        return (
            f"The paper publishes {number(published_kt)} kt a year; its own tables give {number(our_kt)} kt."
        )

    def appraisal(self) -> str | None:
        return self.appraisals[0]["sentence"] if self.appraisals and not self.is_withheld else None

    def messages(self, kind: str) -> list[str]:
        return [notice["message"] for notice in self.notices if notice["kind"] == kind]


def read_studies(connection: Connection) -> list[Study]:
    """The user's studies before the shipped ones, and real before synthetic."""
    verdicts = {row["study"]: row for row in rows(connection, "from marts.verdicts")}
    lists = {field: grouped(connection, sql) for field, sql in _LISTS.items()}
    studies = []
    for baseline in rows(connection, _BASELINES):
        name = baseline["study"]
        lists_of_study = {field: by_study[name] for field, by_study in lists.items()}
        studies.append(Study(baseline, verdicts[name], **lists_of_study))
    return sorted(studies, key=lambda study: (study.is_shipped, study.synthetic))


def _lifetime(point: Row) -> str:
    factor, km = rounded_limit(point["lifetime_factor"], is_minimum=True), point["break_even_lifetime_km"]
    share = (
        f"{number(factor)} times the study's" if factor >= 1 else f"{number(100 * factor)} % of the study's"
    )
    return share if km is None else f"{number(rounded_limit(km, is_minimum=True))} km ({share})"
