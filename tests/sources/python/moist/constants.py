import pint

units = pint.UnitRegistry()

triple_point = units.Quantity(273.16, "K").m_as("K")
e_triple = units.Quantity(6.11657, "hPa").m_as("Pa")
heat = units.Quantity(2500.9, "kJ/kg").to("J/kg").magnitude
capacity_change = -2359.0
r_vapor = 461.52
