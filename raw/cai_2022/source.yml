title: Human and livestock respiration in 14 cities
area: respiration
citation: >-
  Cai, Q., Zeng, N., Zhao, F., Han, P., Liu, D., Lin, X. and Chen, J. (2022). The impact of human and
  livestock respiration on CO2 emissions from 14 global cities. Carbon Balance and Management.
url: https://doi.org/10.1186/s13021-022-00217-7
licence: CC BY 4.0. The tables are reshaped, and country codes are added.
tables:
  table_1:
    origin: Table 1
    description: Ratios of respiration to fossil emissions in earlier studies.
    text: [city, converted_by_authors, reference]
  table_2:
    origin: Table 2
    description: Carbon breathed out by one person, by region, sex and age, at an activity level of 1.55.
    text: [region, sex, age_group]
  table_3:
    origin: Table 3
    description: Resting oxygen use and respiration of one animal, and the world's heads in 2010.
    text: [livestock_group]
  table_5:
    origin: Table 5
    description: The 14 cities. A ratio printed as "<0.01" is left blank.
    text: [city, country_code, definition]
    blank: [livestock_pct]
  parameters:
    origin: Methods, Results and Discussion
    description: The figures in the text.
    text: [parameter, unit, source]
  spreads:
    origin: Discussion, and our assumptions where `kind` says so
    description: The default distributions behind the intervals.
    text: [parameter, distribution, kind, source]
    blank: [low, high, gsd]
  species:
    origin: Table 3
    description: The eight species and their rows of Table 3. The other names are model-labelled.
    text: [species, livestock_group, other_names]
  claims:
    origin: Tables 3 and 5, Results and Discussion
    description: The published figures that each build checks.
