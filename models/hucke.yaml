# The Hucke building in Valparaíso, a riveted steel factory of 1908. The model excludes the braces added in 2010 and the
# stiffness of the infill.
# Muñoz Ibacache, A. A. (2016). Propuesta de Rehabilitación Estructural para el Edificio Hucke utilizando Aislación
# Sísmica. Civil engineering thesis, Universidad de Valparaíso.
#
# This is a shear building along the thesis' Y axis (east to west), which is x here. It is elastic, as in the thesis.
# ASSUMED values are not in the thesis, DERIVED values are computed from its data, and CALIBRATED values are fitted to its
# results.
kind: stick

# Heights are from table 1.1. The basement wall restrains the ground floor, which is floor 0 here and level 1 in the
# thesis.
# ASSUMED: the five levels share the 4554 tonf of equation 2.8 equally.
# CALIBRATED to the period of 1.67 s in table 2.11: 10900 tonf/m in every storey, plus the stiffness lost to P-Delta.
storeys:
  - {height: 4.75 m, mass: 910.8 t, law: {kind: elastic, stiffness: 11667 tonf/m}}
  - {height: 4.25 m, mass: 910.8 t, law: {kind: elastic, stiffness: 11543 tonf/m}}
  - {height: 4.25 m, mass: 910.8 t, law: {kind: elastic, stiffness: 11329 tonf/m}}
  - {height: 4.25 m, mass: 910.8 t, law: {kind: elastic, stiffness: 11114 tonf/m}}

damping: {kind: modal, ratio: 5 %}  # ASSUMED
