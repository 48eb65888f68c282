{# From `study_pkt`, for the study's own users, to a case's change. A mode that does not change is left out. #}
{% macro scaled_kilometres(changes) -%}
    select
        *,
        -- A scenario with other users than the study's scales every mode alike.
        study_pkt * coalesce(users / study_users, 1) * coalesce(distance_multiple, 1) as ridden_pkt,
        -- Only the use that would not have happened anyway is a change.
        ridden_pkt * additional_share as delta_pkt
    from {{ changes }}
    where is_new_mode or study_pkt != 0
{%- endmacro %}
