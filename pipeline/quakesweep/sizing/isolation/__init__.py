"""The design of a layer of elastomeric bearings and flat sliders. `layer` has the procedure.

DD and DM are the displacements of the centre of mass in the design and maximum earthquakes. DTD and DTM are the total
displacements, which include torsion. The sources are:

Muñoz 2016: Propuesta de Rehabilitación Estructural para el Edificio Hucke utilizando Aislación Sísmica.
Chumpitaz 2017: Procedimientos de análisis y diseño para edificios sísmicamente aislados en el Perú, Anexos.
"""
