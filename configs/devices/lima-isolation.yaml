# A five-storey building in Lima on high-damping rubber bearings. The thesis designs it to E.030 with ASCE 7. Here it is
# checked against E.031, whose damping coefficient at 15 % damping is 1.35.
# Chumpitaz Martinez, J. H. (2017). Procedimientos de análisis y diseño para edificios sísmicamente aislados en el
# Perú: Anexos. Civil engineering thesis, Pontificia Universidad Católica del Perú.
devices:
  layer:
    kind: elastomeric_isolation
    spectrum: {kind: e030, zone: 4, soil: S1} # assumed from Z S = 0.45
    weight: 4553.7 tonf # the dead load and half the live load of table A8.1
    design:
      period: 2.839 s
      damping: 15 %
      total_displacement: 25.3 cm # implied by table A8.3
    maximum:
      period: 2.839 s # assumed, with the damping, to be the same as in the design earthquake
      damping: 15 %
      total_displacement: 43 cm # table A7.2
    torsion: 1.15 # assumed: the minimum that E.031 allows
    wind: {speed: 20.833 m/s, width: 24 m, height: 20 m} # 75 km/h
    bearings:
      AS1:
        <<: &laminate
          kind: high_damping_rubber
          layers: 50 # table A7.2 gives 49, but its height and stiffness correspond to 50
          layer_thickness: 6 mm
          shim_thickness: 3 mm
          plate_thickness: 20 mm
          shim_yield_stress: 250 MPa # assumed
          shear_modulus: 50 tonf/m2
          yield_displacement: 6 mm # tables A3.1 and A3.2
        count: 9 # inferred: the inner supports
        diameter: 80 cm
        characteristic_strength: 3.5 tonf
        # From table A8.2, which is for the design earthquake, so the load in the maximum earthquake is higher. The
        # 136.16 tonf of table A7.1 is less than the dead load.
        compression: 434.2 tonf
        tension: 0 tonf
        measured_loops: # tables A3.1 and A6.1
          SD 1966: {displacements: [-13.68 cm, 10.13 cm], forces: [-12.32 tonf, 9.00 tonf]}
          SD 1970: {displacements: [-9.40 cm, 11.31 cm], forces: [-9.36 tonf, 10.92 tonf]}
          SD 1974: {displacements: [-14.72 cm, 11.90 cm], forces: [-13.62 tonf, 11.74 tonf]}
          SMP 1966: {displacements: [-24.66 cm, 17.68 cm], forces: [-18.63 tonf, 15.43 tonf]}
          SMP 1970: {displacements: [-20.61 cm, 22.00 cm], forces: [-16.98 tonf, 18.27 tonf]}
          SMP 1974: {displacements: [-16.68 cm, 17.36 cm], forces: [-14.83 tonf, 15.46 tonf]}
      AS2:
        <<: *laminate
        count: 16 # inferred: the perimeter supports
        diameter: 90 cm
        characteristic_strength: 4.4 tonf
        compression: 293.2 tonf # table A8.2
        tension: 31.53 tonf # table A7.1
        measured_loops: # tables A3.2 and A6.2
          SD 1966: {displacements: [-14.99 cm, 10.55 cm], forces: [-15.32 tonf, 11.20 tonf]}
          SD 1970: {displacements: [-10.24 cm, 12.35 cm], forces: [-11.82 tonf, 13.17 tonf]}
          SD 1974: {displacements: [-15.40 cm, 13.56 cm], forces: [-16.77 tonf, 15.05 tonf]}
          SMP 1966: {displacements: [-26.64 cm, 21.18 cm], forces: [-23.41 tonf, 21.10 tonf]}
          SMP 1970: {displacements: [-24.83 cm, 24.00 cm], forces: [-23.00 tonf, 22.88 tonf]}
          SMP 1974: {displacements: [-17.59 cm, 17.15 cm], forces: [-18.14 tonf, 17.86 tonf]}
    second_order: # annex 8
      share: 0.5
      combination: {dead: 1.25, live: 1.25, vertical: 0.225}
      supports:
        K1 K5 K21 K25: {dead: 87.2 tonf, live: 16.4 tonf, seismic: 56.0 tonf}
        K2 K22: {dead: 133.0 tonf, live: 27.6 tonf, seismic: 45.8 tonf}
        K3 K23: {dead: 132.9 tonf, live: 28.5 tonf, seismic: 52.9 tonf}
        K4 K24: {dead: 133.0 tonf, live: 27.6 tonf, seismic: 62.1 tonf}
        K6 K16: {dead: 133.0 tonf, live: 27.6 tonf, seismic: 22.1 tonf}
        K7 K9 K17 K19: {dead: 243.7 tonf, live: 58.2 tonf, seismic: 1.4 tonf}
        K8 K18: {dead: 236.3 tonf, live: 57.9 tonf, seismic: 1.3 tonf}
        K10 K20: {dead: 133.0 tonf, live: 27.6 tonf, seismic: 22.7 tonf}
        K11 K15: {dead: 132.9 tonf, live: 28.5 tonf, seismic: 17.9 tonf}
        K12 K14: {dead: 236.3 tonf, live: 57.9 tonf, seismic: 0.4 tonf}
        K13: {dead: 228.2 tonf, live: 57.3 tonf, seismic: 0 tonf}
