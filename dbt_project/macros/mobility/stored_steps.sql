{#
    Each equation is written once, in a model. After that model is built, its own SQL is stored in the warehouse
    as a DuckDB table macro, which runs it on any rows in place of the model's input. What-if, the draws and the
    comparison of factor sets all go through these macros.

    They must work in DuckDB 1.x, and whatever the database's file is called. So they name no database, they use
    `case` and never `if`, and `input_rows` is the name of a CTE or view, without a schema.
#}
{% macro store_as_macro(name, input_model) %}
    {% if execute %}
    create or replace macro intermediate.{{ name }}(input_rows) as table
    with {{ name }}_input as (select * from query_table(input_rows))
    select * from (
        {{ without_database(model.compiled_code | replace(input_model | string, name ~ '_input')) }}
    )
    {% endif %}
{% endmacro %}

{#
    The steps in order. `overrides` has a row for each study, scenario and mode, and a column for each
    parameter, which is NULL where the study's baseline holds.
#}
{% macro store_whole_model() %}
    {{ store_steps('evaluate_modes', "select * from intermediate.kilometres_of('step_cases')") }};

    -- For cases that all state their kilometres, as the draws do. Without the trips, it is three times as fast.
    {% set stated_changes = '(select *, delta_pkt_per_year as study_pkt from step_cases)' %}
    {{ store_steps('evaluate_stated_kilometres', scaled_kilometres(stated_changes)) }};

    create or replace macro intermediate.evaluate_net(overrides) as table
    with step_emissions as (select * from intermediate.evaluate_modes(overrides))
    select * from intermediate.net_of('step_emissions')
{% endmacro %}

{% macro store_steps(name, kilometres_of_cases) %}
    {% set baselines = without_database(ref('int_mobility__baselines')) %}
    create or replace macro intermediate.{{ name }}(overrides) as table
    with
        step_overrides as (select * from query_table(overrides)),
        step_cases as ({{ with_overrides(baselines, 'step_overrides') }}),
        step_kilometres as ({{ kilometres_of_cases }}),
        step_footprints as (select * from intermediate.footprints_of('step_kilometres'))
    select * from intermediate.emissions_of('step_footprints')
{% endmacro %}

{% macro without_database(sql) %}
    {{- sql | string | replace('"' ~ target.database ~ '".', '') -}}
{% endmacro %}
