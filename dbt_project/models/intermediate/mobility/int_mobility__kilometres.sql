{{ config(post_hook="{{ store_as_macro('kilometres_of', ref('int_mobility__cases')) }}") }}
-- depends_on: {{ ref('int_mobility__trips') }}

-- Equation 6: each mode's change in passenger-km a year. A mode that does not change is left out.
with cases as (
    select * from {{ ref('int_mobility__cases') }}
),

-- A case that states every mode's kilometres need not go through the trips.
cases_to_compute as (
    select * from cases
    where exists (
        select 1 from cases as other
        where
            cases.study = other.study and cases.scenario = other.scenario
            and other.delta_pkt_per_year is null
    )
),

-- Equations 4 and 5 are in int_mobility__trips, which this runs under each case's parameters.
by_replaced_mode as (
    select
        study,
        scenario,
        scaled_to,
        stated_sample_size,
        replaced_mode,
        sum(weight) filter (where is_in_sample) as people,
        sum(weight * rides_per_year) filter (where is_in_sample) as trips,
        sum(weight * rides_per_year) filter (where has_kilometres) as counted_trips,
        sum(weight * rides_per_year * new_mode_km) filter (where has_kilometres) as gained_km,
        sum(weight * rides_per_year * replaced_km) filter (where has_kilometres) as lost_km
    from intermediate.trips_of('cases_to_compute')
    group by study, scenario, scaled_to, stated_sample_size, replaced_mode
),

samples as (
    select
        study,
        scenario,
        scaled_to,
        coalesce(stated_sample_size, nullif(sum(people), 0)) as people,
        nullif(sum(trips), 0) as trips,
        coalesce(sum(gained_km), 0) as gained_km,
        nullif(sum(gained_km), 0) / sum(counted_trips) as mean_km
    from by_replaced_mode
    group by study, scenario, scaled_to, stated_sample_size
),

from_trips as (
    select
        modes.study,
        modes.scenario,
        modes.mode,
        case when modes.is_new_mode then samples.gained_km else 0 end - coalesce(replaced.lost_km, 0)
            as sample_km,
        case
            when samples.scaled_to = 'nothing' then 1
            -- The study's own mean trip, where it has one, is trusted above the sample's.
            when samples.scaled_to != 'users' and modes.trips_per_year is not null
                then modes.trips_per_year / samples.trips * coalesce(modes.mean_trip_km / samples.mean_km, 1)
            else modes.study_users / samples.people
        end as sample_to_city
    from cases_to_compute as modes
    inner join samples on modes.study = samples.study and modes.scenario = samples.scenario
    left join by_replaced_mode as replaced
        on
            modes.study = replaced.study and modes.scenario = replaced.scenario
            and modes.mode = replaced.replaced_mode
),

changes as (
    select
        cases.*,
        coalesce(cases.delta_pkt_per_year, from_trips.sample_km * from_trips.sample_to_city) as study_pkt
    from cases
    left join from_trips
        on
            cases.study = from_trips.study and cases.scenario = from_trips.scenario
            and cases.mode = from_trips.mode
)

select * from ({{ scaled_kilometres('changes') }})
