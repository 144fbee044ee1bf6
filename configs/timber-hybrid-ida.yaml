# Compares buckling-restrained (BRB) and shape-memory-alloy (SMA) braces in the timber building, up to collapse, under the
# 44 far-field records of FEMA P695. The ground moves along Y, where the weakest part is the 7.2 m wall in shear.
#
# The building is from Rubio González (2020), which the building file cites in full. That thesis has no incremental
# dynamic analysis. ASSUMED values are not in its text, and THE COLLAPSE RESULTS DEPEND ON THEM. Nothing in this model
# loses strength, so collapse means that the first part reaches a design capacity, and not a loss of stability.
building: ../models/timber-hybrid-y.yaml

# The braces of devices/timber-braces.yaml. ASSUMED: both kinds of brace fail at their design stroke, which corresponds to
# a drift of 2 %, and never by fatigue. The publication does not size the alloy, so there is no evidence that an SMA brace
# can reach that stroke.
variants:
  BRB:
    - braces:
        <<: &bays {layout: two_storey_x, frames: [2-south, 2-north, 4-south, 4-north], bays: [1]}  # ASSUMED
        storeys: [1, 2, 3, 4]
        design: &lower
          kind: brb
          rise: 300 cm
          run: 320 cm  # ASSUMED: half the bay width. The publication's single brace design has 315 cm.
          core: &core
            area: 58.06 cm2
            length: 138 cm
            elastic_modulus: 2038900 kgf/cm2
            yield_stress: 2672 kgf/cm2
            max_yield_stress: 3234 kgf/cm2
          demand: 132 tonf
          casing: {width: 305 mm, thickness: 6.4 mm}
          stiffness: 58086 tonf/m
          adjustment: {omega: 1.49, beta: 1.24}
          loops: {exponent: 15}
    - braces:
        <<: *bays
        storeys: [5, 6, 7, 8]
        design: &middle
          <<: *lower
          core: {<<: *core, area: 45.81 cm2, length: 156 cm}
          demand: 104 tonf
          casing: {width: 254 mm, thickness: 6.4 mm}
          stiffness: 42227 tonf/m
          adjustment: {omega: 1.48, beta: 1.20}
    - braces:
        <<: *bays
        storeys: [9, 10, 11, 12]
        design: &upper
          <<: *lower
          core: {<<: *core, area: 16.13 cm2, length: 194 cm}
          demand: 37 tonf
          casing: {width: 203 mm, thickness: 6.4 mm}
          stiffness: 12590 tonf/m
          adjustment: {omega: 1.44, beta: 1.16}
  SMA:
    - braces:
        <<: *bays
        storeys: [1, 2, 3, 4]
        design: &sma {kind: sma_brace, equal_to: *lower, hardening: 5 %, flag_height: 0.5}
    - braces: {<<: *bays, storeys: [5, 6, 7, 8], design: {<<: *sma, equal_to: *middle}}
    - braces: {<<: *bays, storeys: [9, 10, 11, 12], design: {<<: *sma, equal_to: *upper}}

# These records are from crustal earthquakes, whereas Chile has subduction earthquakes, which last longer.
# timber-hybrid-x.yaml shows how to use the publication's records.
motions:
  suite: fema-p695-far-field

intensity: {kind: sa, period: 0.67 s}  # both variants have this period

procedure: {kind: ida, tolerance: 5 %, first_intensity: 0.5 g, max_intensity: 12 g}

limit_states:
  acceleration: {peak_acceleration: 1.5 g}  # ASSUMED
  residual: {residual_drift: 0.05 %}        # ASSUMED: low, because the elastic frames recentre both variants
  drift: {peak_drift: 1 %}                  # ASSUMED
  wall shear: {peak_shear_utilisation: {wall: 1}}
  # ASSUMED: shear failure of a wall is not a collapse, and the wall continues to carry its load. That is unconservative
  # for both variants. To take it into account, read the limit state above. The bending and axial strengths of the timber,
  # and its connections, are not checked either.
  collapse: {peak_drift: 2.5 %, peak_shear_utilisation: {column: 1}, peak_hinge_utilisation: 1}

# A time step of 0.005 s would underestimate the floor accelerations with SMA braces by up to 15 %.
# The OpenSees equivalent of the flag model reloads one time step late, so the audit can fail on the floor accelerations
# with SMA braces. The two engines converge as the step is reduced: see ../docs/theory/cases/timber-hybrid.md.
solver: {time_step: 0.002 s, free_vibration: 10 s}
