"""Constants that more than one model uses."""

G0_M_S2 = 9.80665
DAY_S = 86400.0
YEAR_DAYS = 365.25
AU_KM = 149597870.7
J2000_JD = 2451545.0
LIGHT_SPEED_M_S = 299792458.0

# DE421, except the Moon's, which is that of GRGM1200A.
GM_SUN_KM3_S2 = 132712440040.944
GM_EARTH_KM3_S2 = 398600.436233
GM_MOON_KM3_S2 = 4902.8001224453
GM_MARS_KM3_S2 = 42828.375214

EARTH_RADIUS_KM = 6378.137  # equatorial
MOON_MEAN_RADIUS_KM = 1737.4  # the sphere of coverage studies and the datum of terrain heights
MOON_REFERENCE_RADIUS_KM = 1738.0  # orbit altitudes count from here
MARS_RADIUS_KM = 3389.5  # mean
