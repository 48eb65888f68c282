title: The food behind cycling
area: cycling
citation: odannis, "Émission CO2 vélo via la nourriture consommée par le cycliste", a note on GitHub.
url: https://github.com/odannis/Velo-emission-C02
licence: None stated. Only its figures are taken.
tables:
  parameters:
    origin: The note's list of parameters, its text and its plots
    description: The note's trip, its rider and its efficiencies.
    text: [parameter, unit, description]
  diets:
    origin: The note's list of parameters
    description: The footprint of a kilocalorie under three diets.
    text: [diet, source]
  scenarios:
    origin: The note's text, with further slopes of our own
    description: Changes to the note's parameters, a row for each.
    text: [scenario, parameter, source]
  claims:
    origin: The note's text, and its formula where it gives only a plot
    description: The figures that the build checks.
