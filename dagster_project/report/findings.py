"""The results beside the studies, in sentences that the page and the headlines share."""

from collections import defaultdict

from dagster_project.phrases import count, number
from dagster_project.report.words import is_synthetic, labelled, percent, spoken
from dagster_project.warehouse.database import Connection, Row, rows


def world_respiration(connection: Connection) -> list[str]:
    sql = """
        from marts.global_respiration where human_gt_c is not null and livestock_gt_c is not null
        order by year desc limit 1"""
    return [
        f"In {row['year']} the world's people breathed out {number(row['human_gt_c'], 2)} Gt C and its "
        f"livestock {number(row['livestock_gt_c'], 2)} Gt C. This carbon is biogenic: it is never added to "
        "fossil or food emissions."
        for row in rows(connection, sql)
    ]


def places(connection: Connection) -> list[Row]:
    """Each place once, in its latest year with a ratio, or else with a total. The largest first."""
    found = rows(
        connection,
        """
        select places.*, p05_kt_c, p95_kt_c, p05_to_fossil_pct, p95_to_fossil_pct
        from marts.city_respiration as places
        left join marts.respiration_uncertainty as spread
            on places.place_id = spread.place_id and spread.quantity = 'total'
        qualify row_number() over (
            partition by places.city, places.city_code, country_code, places.basis, area, is_shipped
            order by
                respiration_to_fossil_pct is null, respiration_kt_c is null, places.year desc, places.place_id
        ) = 1
        order by population desc nulls last, places.place_id""",
    )
    codes_by_name = defaultdict(set)
    for row in found:
        codes_by_name[row["city"]].add(row["city_code"])
    for row in found:
        shares_its_name = row["city_code"] is not None and len(codes_by_name[row["city"]]) > 1
        name = f"{row['city']} [{row['city_code']}]" if shares_its_name else row["city"]
        row["synthetic"] = is_synthetic(row["city"], row["file"])
        row["label"] = labelled(f"{name}, {row['year']}", row["synthetic"])
    return sorted(found, key=lambda row: row["synthetic"])


def place_respiration(place: Row) -> str:
    who = "people only" if place["livestock_kt_c"] is None else "people and livestock"
    share = place["respiration_to_fossil_pct"]
    fossil = "the fossil sectors given" if place["fossil_method"] == "sum_of_sectors" else "fossil emissions"
    against = "fossil emissions unknown" if share is None else f"{percent(share)} of {fossil}"
    return f"{place['label']}: {number(place['respiration_kt_c'])} kt C ({who}), {against}."


def reference_cycling(connection: Connection) -> str:
    sql = """
        from marts.cycling_comparison where kind = 'cycling' and option != 'electricity'
        order by option not in ('vegan_diet', 'average_diet', 'beef_diet'), g_co2e_per_km limit 6"""
    diets = [f"{spoken(row['option'])} {number(row['g_co2e_per_km'])}" for row in rows(connection, sql)]
    return f"At 20 km/h, the food above rest emits, in g CO2e/km: {', '.join(diets)}."


def users_cycling(connection: Connection) -> list[str]:
    """The user's rides, routes and trips, with made-up ones summed apart."""
    sql = """
        select noun, contains(lower(file), 'synthetic') as synthetic, count(*) as amount,
            sum(distance_km) as km, sum(food_kcal) as kcal, sum(kg_co2e) as kg
        from (
            select if(is_planned, 'planned route', 'recorded ride') as noun, * from marts.rides
            where duplicate_of is null
            union all by name
            select 'listed trip' as noun, * from marts.bike_trips
        )
        group by all order by synthetic, noun desc"""
    return [
        f"{labelled(count(row['amount'], row['noun']), row['synthetic'])}: {number(row['km'])} km, "
        f"{number(row['kcal'])} kcal of food, {number(row['kg'])} kg CO2e."
        for row in rows(connection, sql)
    ]


def rejections(connection: Connection) -> list[Row]:
    """Each file with rejected rows, the worst first. `rows_in` is unknown when it was rejected whole."""
    return rows(
        connection,
        """
        with reasons as (
            select file, reason, count(*) as listed, min(line) as line from marts.rejected_rows group by all
        ),
        files as (
            select file, sum(listed) as listed, first(reason order by listed desc, line, reason) as reason,
                first(line order by listed desc, line, reason) as line
            from reasons group by file
        )
        select file, reason, line, if(rejected > 0, rows_in, null) as rows_in,
            greatest(rejected, listed)::bigint as rejected
        from files left join marts.input_rows using (file)
        order by rejected desc, file""",
    )


def rejected_share(file: Row) -> str:
    if file["rows_in"] is not None:
        return f"{file['rejected']:,} of {count(file['rows_in'], 'row')}"
    return "the whole file" if file["line"] is None else count(file["rejected"], "row")


def other_notices(connection: Connection) -> list[Row]:
    """The notices that belong to no study, warnings first."""
    sql = """
        from marts.notices
        anti join marts.studies on subject = study or starts_with(subject, 'raw/studies/' || study || '/')
        anti join marts.set_aside_inputs on message = sentence
        order by kind desc, subject, message"""
    return rows(connection, sql)
