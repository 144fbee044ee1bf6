"""The version of the numerics, which decides whether a saved run can be used again.

Increase it, by adding an entry, whenever the same model and record would give other results or other demands. The
reference results in `tests/released/numerics.json` fail a test until that is done.
"""

# What each version changed. Users read this when their saved runs have to be repeated.
NUMERICS_CHANGES = {
    2: "every run now checks axial force, shear and uplift of bearings, and a bearing's height takes no stiffness",
}
NUMERICS_VERSION = max(NUMERICS_CHANGES)
