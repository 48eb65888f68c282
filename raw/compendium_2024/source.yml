title: Compendium of Physical Activities
area: cycling
citation: The 2024 Adult Compendium of Physical Activities. Read in a secondary source.
url: https://pacompendium.com
licence: Not seen. Only its figures are taken.
tables:
  activities:
    origin: Walking
    description: The intensity of walking, rest included.
    text: [mode, activity]
  claims:
    origin: Bicycling
    description: The figure that the build checks.
