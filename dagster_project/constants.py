"""Units and constants that several subjects share."""

KILO = 1000
DAYS_PER_YEAR = 365
EARTH_RADIUS_KM = 6371.0072  # of the sphere that has the area of the WGS 84 ellipsoid
