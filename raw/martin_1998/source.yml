title: A validated model of road cycling power
area: cycling
citation: >-
  Martin, Milliken, Cobb, McFadden and Coggan 1998, Journal of Applied Biomechanics 14(3),
  doi:10.1123/jab.14.3.276. Read in secondary sources.
url: https://doi.org/10.1123/jab.14.3.276
licence: The publisher's copyright. Only its figures are taken.
tables:
  parameters:
    origin: The model and its worked example
    description: The losses between the pedals and the road, used for every bicycle.
    text: [parameter, unit, description]
  worked_example:
    origin: The worked example
    description: One timed run, whose power the paper works out.
    text: [parameter, unit]
  claims:
    origin: The worked example
    description: The figure that the build checks.
