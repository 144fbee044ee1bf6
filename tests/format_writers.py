"""Small synthetic files in the agencies' formats. Stations and earthquakes are made up, and the samples are noise."""

import math
from dataclasses import dataclass

import numpy as np

from quakesweep.motions import formats

STEP = 0.01


def noise(seed, unit, count=404):
    """Whole multiples of `unit`, which every format prints exactly, with no mean."""
    random = np.random.default_rng(seed)
    half = random.integers(1, 1000, count // 2)
    return unit * random.permutation(np.concatenate([half, -half]))


def wrapped(values, per_line, style):
    fields = [format(value, style) if isinstance(style, str) else style(value) for value in values]
    return "".join("".join(fields[start : start + per_line]) + "\n" for start in range(0, len(fields), per_line))


def peak(samples):
    return samples[np.abs(samples).argmax()]


def with_times(samples, start=0.0):
    return np.column_stack([start + STEP * np.arange(len(samples)), samples]).ravel()


def numbered(count, null, values):
    return [values.get(place, null) for place in range(1, count + 1)]


def peer(
    samples,
    title="PEER NGA STRONG MOTION DATABASE RECORD",
    description="Bench, 1/2/2003, Pit A, 90",
    quantity="ACCELERATION TIME SERIES IN UNITS OF G",
    size="NPTS= {:6}, DT=   .0100 SEC,",
    style="15.7E",
):
    return f"{title}\n{description}\n{quantity}\n{size.format(len(samples))}\n{wrapped(samples, 5, style)}"


def _csmip_text(number, label, stated, renadic, date):
    promise = f"({stated} Chns of  {stated} at Sta)" if stated else ""
    station = "          0.000N    0.000E  QDR  " if renadic else " 99001   10.000N, 100.000W    Etna"
    return (
        "Uncorrected Accelerogram Data             Processed: 03/04/05\n"
        + ("0301021\n" if renadic else "Bench earthquake\n")
        + f"{date} 3:04 GMT                 (Origin: {date} 03:04:05 GMT)\n"
        f"                                   Trigger time: {date} 3:04:15.000 GMT\n"
        f"Station No.{station}  S/N 7 {promise}\n"
        + ("PIT A S/N 7\n" if renadic else f"{'Pit A':42}XYZ\n")
        + f"Chan  {number}: {label:9}\n"
        + ("UNIVERSIDAD DE CHILE - RENADIC\n" if renadic else "Bench earthquake\n")
        + "Hypocenter: unknown\nInstr Period =  .0100 sec,  Damping =  .700\n"
    )


def _csmip_channel(samples, number, label, volume, width, stated, renadic, date):
    count, text = len(samples), _csmip_text(number, label, stated, renadic, date)
    numbers = wrapped([0] * 100, 16, "5d") + wrapped([0.0] * (100 if "V2" in volume else 50), 8, "10.3f")
    length = f"Record length ={count * STEP:7.3f} sec\n"
    if "V1" in volume:
        unit, per_g = ("g/10", 10) if volume == "old V1" else ("g", 1)
        text += f"No. of Points = {count:6}  {length}"
        text += f"Units of uncor accel are sec and {unit}.     Max  = {peak(samples) / per_g:6.3f} g, at 1.000 sec\n"
        text += f"RMS accel of complete record = 0.010 g\n{numbers}"
        if volume == "old V1":
            return text + wrapped(with_times(samples, 98), 10, "7.3f")
        text += f"{count:6} Accelerogram points at 100 pts/sec in units of g .      Format: (8f9.6)\n"
        return text + wrapped(samples, 8, "9.6f")
    text = f"Corrected accelerogram   99001-X7     Chan  {number}: {label:9}  from\n{text}{length:>60}"
    text += f"Peak acceleration = {peak(samples):9.3f}    cm/sec/sec  at    1.000   sec.\n\n{numbers}"
    for name, unit, series in (
        ("accel", "cm/sec2", samples),
        ("veloc", "cm/sec", samples / 7),
        ("displ", "cm", -samples),
    ):
        tail = f".  (units: {unit.replace('2', '/sec')})" if volume == "old V2" else f", in {unit}. (8f{width}.3)"
        text += f"{count:6} points of {name} data equally spaced at  .010 sec{tail}\n"
        text += wrapped(series, 8, f"{width}.3f")
    return text


def csmip(series, labels, volume, width=10, stated=3, renadic=False, date="01/02/2003", first=1):
    text = "".join(
        _csmip_channel(samples, number, label, volume, width, stated, renadic, date)
        + f"/&  ----------  End of data for channel {number}  ----------\n"
        for number, (samples, label) in enumerate(zip(series, labels, strict=True), first)
    )
    return text.upper() if "old" in volume else text


def cosmos(
    samples, label, number=1, stated=1, direction=-999, units=("cm/sec2", 4), layout=(8, "10.4f"), kind="acceleration",
    stage=2, seed="HNE.XX.--", real_layout=(6, 13),
):  # fmt: skip
    (per_line, style), (reals_per_line, width) = layout, real_layout
    integers = numbered(100, -999, {1: stage, 2: 1, 3: units[1], 54: direction})
    reals = numbered(100, -999.0, {34: 0.005, 62: 1000 * STEP, 64: peak(samples)})
    return (
        f"Corrected {kind}    (Format v01.20 with 13 text lines)\nRecord of the bench earthquake\nHypocenter:\n"
        "Origin: 2003/01/02 03:04:05.6 UTC\nStatn No: 99-000001 Code:XX-PITA   XYZ  Pit A\nCoords: 10.0 -100.0\n"
        f"Recorder: Box s/n 7 ( {stated} Chns of   3 at Sta) Sensor: FBA\nRcrd start time: 2003/01/02 03:04:1{number}\n"
        f"Sta Chan  {number}:{label:8}(Rcrdr Chan  {number})\nRaw record length = 4.040 sec\nProcessed:\nFiltered\n"
        "Values used when parameter or data value is unknown/unspecified:   -999, -999.0\n"
        f" 100 Integer-header values follow on  10 lines, Format= (10I8)\n{wrapped(integers, 10, '8d')}"
        f" 100 Real-header values follow on  {math.ceil(100 / reals_per_line)} lines, "
        f"Format= ({reals_per_line}F{width}.6)\n{wrapped(reals, reals_per_line, f'{width}.6f')}"
        f'   1 Comment line(s) follow, each starting with a "|":\n|<SCNL>PITA.{seed}\n'
        f"{len(samples):8} {kind} pts, approx {len(samples) * STEP:4.0f} secs, units={units[0]}({units[1]:02}),"
        f"Format=({per_line}{style[-1]}{style[:-1]})\n{wrapped(samples, per_line, style)}"
        f"End-of-data for Chan  {number} {kind}\n"
    )


def _short_exponent(value):
    return f"{value:11.4E}".replace("E+0", "E+").replace("E-0", "E-")


def smc(
    samples, label="360", angles=(90, 360), kind="2 CORRECTED ACCELEROGRAM", comments=2, timed=False, precise=False,
    flagged=False, serial=7,
):  # fmt: skip
    values = with_times(samples) if timed else samples
    known = {8: serial, 13: angles[0], 14: angles[1], 16: comments, 17: len(values), 18: int(flagged)}
    reals = numbered(50, 1.7e38, {3: 10.0} if timed else {2: 1 / STEP, 3: 10.0})
    return (
        f"{kind}\n*\nPITA\n     2003  01  02    0304 Bench\nMoment Mag=\nstation = {'Pit A':31}component= {label}\n"
        f"epicentral dist =     10.0       pk acc = {peak(samples):8.1f}\ninst type=Box\n*\n*\n*\n"
        + wrapped(numbered(48, -32768, known), 8, "10d")
        + wrapped(reals, 5, "15.7E")
        + "| 1 2 3\n" * comments
        + (wrapped(values, 5, "14.7E") if precise else wrapped(values, 8, _short_exponent))
    )


def geonet(samples, label, corrected=True, sensor="20", unit=1):
    count, series = len(samples), [samples, samples / 7, samples / 9] if corrected else [samples / unit]
    counts = {34: count, 35: count * corrected, 36: count * corrected}
    return (
        f"{'Corrected' if corrected else 'Uncorrected'} accelerogram 20030102_030405_PITA_{sensor} GNS Science\n"
        "Site PITA      10 00 00S  100 00 00E\nPit A\nInstrument Box\nResolution: 24-bit\nAccelerogram\n\n"
        "2003 January 02         03:04:05 UT\nEpicentre  10 00 00S 100 00 00E  Bearing N00E\n"
        f"Number of points {count:5}    Duration {count * STEP:6.2f} sec\n"
        + (
            "Instrument corrected data at 0.010 sec intervals\n"
            if corrected
            else f"Raw readings in units of {unit:.2f} mm/s/s  at intervals of 0.010 s\n"
        )
        + f"Band-pass filter\nComponent {label}\nAcceleration:  peak {peak(samples):8.1f} mm/s/s at   1.00 sec\n"
        "Velocity record\nDisplacement record\n"
        + wrapped(numbered(40, 0, counts), 10, "8d")
        + wrapped([0.0] * 60, 10, "8.2f")
        + "".join(wrapped(each, 10, "8.1f") for each in series)
    )


def knet(samples, direction="N-S", scale="2000(gal)/20000"):
    """The scale is to be a tenth."""
    header = {
        "Origin Time": "2003/01/02 03:04:00",
        "Mag.": 6.0,
        "Station Code": "PIT001",
        "Station Height(m)": 1,
        "Record Time": "2003/01/02 03:04:15",
        "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": f"{len(samples) * STEP:g}",
        "Dir.": direction,
        "Scale Factor": scale,
        "Max. Acc. (gal)": f"{abs(peak(samples)):.3f}",
        "Memo.": "",
    }
    counts = wrapped(10 * samples + 500, 8, lambda count: f"{count:8.0f} ")
    return "".join(f"{key:18}{value}\n" for key, value in header.items()) + counts


def esm(samples, **changes):
    header = {
        "EVENT_ID": "XX-1",
        "EVENT_DATE_YYYYMMDD": "20030102",
        "EVENT_TIME_HHMMSS": "030405",
        "NETWORK": "XX",
        "STATION_CODE": "PITA",
        "LOCATION": "",
        "SAMPLING_INTERVAL_S": "0.010000",
        "NDATA": len(samples),
        "STREAM": "HNE",
        "UNITS": "cm/s^2",
        "PGA_CM/S^2": f"{peak(samples):.6f}",
        "LOW_CUT_FREQUENCY_HZ": "0.100",
        "HEADER_FORMAT": "DYNA 1.2",
        "DATA_TYPE": "ACCELERATION",
        "USER5": "",
    } | changes
    return "".join(f"{key}: {value}\n" for key, value in header.items()) + wrapped(samples, 1, ".6f")


def csn(samples, label="HNN", units="m/seg/seg", time="03:04:15"):
    return (
        f"# Tiempo de Origen: 2003-01-02T{time}.000000Z\n# Tasa de muestreo: 100.0 muestras/seg\n"
        f"# Numero total de muestras: {len(samples)}\n# Estacion: PITA Componente: {label}\n"
        f"# Latitud: -10.000 Longitud: -100.000\n# Unidades: {units}\n{wrapped(samples, 1, ' .12e')}"
    )


def _table(labels, columns):
    return wrapped(labels, len(labels), ">14") + wrapped(np.column_stack(columns).ravel(), len(labels), "14.4f")


def cismid(series, labels=("EW", "NS", "UD"), timed=True):
    times = [STEP * np.arange(len(series[0]))] * timed
    return (
        "A LETTERHEAD\n\n1. INFORMATION ABOUT THE SEISMIC STATION\nSTATION NAME : Pit A\nSTATION CODE : PIT\n"
        "SAMPLING FREQUENCY (Hz) : 100\n\n2. INFORMATION ABOUT THE EARTHQUAKE\nDATE : January 2, 2003\n"
        f"ORIGIN TIME (Local) : 03:04:05\n\n3. INFORMATION ABOUT THE RECORD\nNUMBER OF SAMPLES : {len(series[0])}\n"
        f"MAXIMUM ACCELERATION : {wrapped(map(peak, series), 3, '10.2f')}DATA UNITS : cm/s2\n\n"
        f"4. COMMENTS\nBASELINE CORRECTED\n\n5. ACCELERATION DATA\n{_table(['T'] * timed + [*labels], times + series)}"
    )


def afad(series, labels=("N-S", "E-W", "U-D")):
    peaks = " ".join(f"({label}) {abs(peak(each)):.6f}" for label, each in zip(labels, series, strict=True))
    return (
        "STRONG GROUND MOTION RECORDS OF TURKIYE\nEARTHQUAKE DATE : 2003/01/02 03:04:05 (GMT)\n"
        f"EPICENTER COORDINATES : 10.0N-100.0E\nSTATION ID : 9901\nNUMBER OF DATA : {len(series[0])}\n"
        f"SAMPLING INTERVAL (sec) : 0.01\nRAW PGA VALUES (gal) : {peaks}\nA footnote\n{_table(labels, series)}"
    )


def asa(series, labels=("V", "N00E", "N90E"), date="2003/01/02", style="10.4f"):
    def each(values):
        return "".join(f"/{value}" for value in values)

    ruler = "---------+" * 8
    return (
        "ARCHIVO ESTANDAR DE ACELERACION:\nVERSION DEL FORMATO                    : 2.0\n"
        "CLAVE DE LA ESTACION                   : PITA\nCOORDENADAS DE LA ESTACION             : 10.00000 LAT. N\n"
        "                                       : 99.00000 LONG. W\nNUMERO DE SERIE DEL ACELEROGRAFO       : 7\n"
        f"ORIENTACION C1-C6 (rumbo;orientacion)  : {each(labels[:6])}\n"
        f"ORIENTACION C7-C12 (rumbo;orientacion) : {each(labels[6:])}\n"
        f"INTERVALO DE MUESTREO, C1-C6 (s)       : {each([STEP] * len(series[:6]))}\n"
        f"INTERVALO DE MUESTREO, C7-C12 (s)      : {each([STEP] * len(series[6:]))}\n"
        f"FECHA DEL SISMO [GMT]                  : {date}\nHORA EPICENTRO (GMT)                   : 03:04:05\n"
        f"DURACION DEL REGISTRO (s), C1-C6       : {each(f'{len(a) * STEP:.2f}' for a in series[:6])}\n"
        f"NUM. TOTAL DE MUESTRAS, C1-C6          : {each(map(len, series[:6]))}\n"
        f"NUM. TOTAL DE MUESTRAS, C7-C12         : {each(map(len, series[6:]))}\n"
        f"ACEL. MAX.(Gal), C1-C6                 : {each(f'{peak(a):.4f}' for a in series[:6])}\n"
        "UNIDADES DE LOS DATOS                  : Gal (cm/s/s)\n"
        f"DATOS DE ACELERACION:\n{ruler}\n   CANAL-1  \t CANAL-2   CANAL-3\n"
        f"{''.join(f'{label:>10}' for label in labels)}\n{ruler}\n"
    ) + wrapped(np.transpose(series).ravel(), len(series), style)


def renac(samples, component="E", counted=False):
    """The files of 2016 state no count. Later ones do, and fill their last line with NaN."""
    if counted:
        return (
            "#Red Nacional de Acelerógrafos (RENAC) Ecuador - IG-EPN\n#Nombre de la estación: PITA\n"
            f"#Frecuencia de muestreo: 100\n#Código Evento: bench2003a\n#Componente: {component}\n"
            f"#Número total de muestras: {len(samples)}\n#Unidades: cm/s^2\n#####\n"
        ) + wrapped(samples, 5, " 12.6f")
    return (
        "Archivo de aceleración parte de la Red Nacional de Acelerógrafos (RENAC) Ecuador\n\nEvento: 200301020304\n"
        f"Fecha del evento UTM (aammdd):   2003    1    2\nEstación:    PITA\nComponente:    {component}\n"
        f"Frecuencia de muestreo (Hz):    1.000000e+02\nUnidades: cm/s^2\n{'_' * 45}\n"
    ) + wrapped(samples, 6, "10.4f")


def cwa(series, origin="#Origin Time(GMT+08): 2003/01/02-03:04:05\n"):
    extremes = (f"#AmplitudeMAX. {n}: {a.max():8.3f}~{a.min():9.3f}\n" for n, a in zip("UNE", series, strict=True))
    return (
        f"{origin}#StationCode: PITA\n#InstrumentKind: FBA\n#StartTime(GMT+08): 2003/01/02-03:04:15.000\n"
        f"#RecordLength(sec): {len(series[0]) * STEP:g}\n#SampleRate(Hz): 100\n#AmplitudeUnit:  gal. DCoffset(corr)\n"
        f"{''.join(extremes)}#DataSequence: Time U(+); N(+); E(+)\n#Data: 4F10.3\n"
    ) + wrapped(np.column_stack([STEP * np.arange(len(series[0])), *series]).ravel(), 4, "10.3f")


def bhrc(series):
    return "".join(
        f"* VOL1DS FILE:  9901/01\nInst Type = SSA-2\nOrigin Time : 2003/01/02   03:04:05\n\n{label[0]}\n\n"
        f"COMP {label}\nPit A        Station   30.000 N 50.000 E   Altitude 1000m   Azimuth L 352   T 82\n"
        f"INSTR PERIOD =  .019 SEC   DAMPING =  .640\nNO. OF POINTS = {len(a):6}      DURATION = {len(a) * STEP:7.3f}\n"
        f"UNITS ARE SECONDS AND G/10\n\n{wrapped([0] * 88, 14, '5d')}"
        f"{wrapped([0.019, 0.64, len(a) * STEP, 0, 0.1, 0, 1 / STEP] + [0] * 31, 6, '13.5E')}"
        f"{wrapped(a, 10, '13.5E')}/&\n"
        for label, a in zip(("L1", "V2", "T3"), series, strict=False)
    )


def csmnc(samples, component="EW", quantity="UNCORRECTED ACCELERATION          UNIT: CM/SEC/SEC"):
    return (
        "099PIT030102030401\n0030102030405 2003-01-02 3:4:5 BTM\nBENCH EARTHQUAKE, BENCH,CHN\n"
        f"STATION: 99PIT 30.000N 100.000E\nOBSERVING POINT: GROUND\nCOMP. {component}\n{quantity}\n"
        f"NO. OF POINTS:  {len(samples)}  EQUALLY SPACED INTERVALS OF:  0.010  SEC\n"
        f"PEAK VALUE: {peak(samples):10.3f}   AT   1.00 SEC    DURATION:  {len(samples) * STEP:.0f} SEC\nCSMNC\n\n"
    ) + wrapped(samples, 8, "14.6E")


def itaca(samples, component="NS", quantity="Accelaration time series in m/s/s"):
    return (
        "Event Date & Time             : 2003-01-02 03:04:05\nStation Code / Name           : 7 / Pit A\n"
        f"Orientation                   : {component}\nFilter Cut-off Frequency (Hz) : 0.100 - 50.000\n"
        f"Time Increment (s)            : 0.01\nNumber of Data                : {len(samples)}\n"
        f"PGA (m/s/s)                   : {abs(peak(samples)):.7E}\n{quantity}\n"
    ) + wrapped(samples, 5, "14.7E")


def usc(samples, announced=False):
    text = (
        "CORRECTED ACCELEROGRAM  IIXX001  03.001.0 COMP S58W\nBENCH EARTHQUAKE\nJAN 02, 2003 -0304 GMT\n"
        "STATION USC# 0099   10 00 00N, 100 00 00W\nCOMP S58W\nINSTR PERIOD =  .039 SEC\nNO. OF POINTS =   2275\n"
        f"{len(samples):6}  INSTRUMENT AND BASELINE CORRECTED DATA\nAT EQUALLY-SPACED INTERVALS OF    .010  SEC.\n"
        f"PEAK ACCELERATION = {peak(samples):11.5f}  CMS/SEC/SEC AT     .640   SEC.\n"
    ) + (wrapped([0] * 100, 16, "5d") + wrapped([0.0] * 100, 8, "10.3f"))
    if announced:
        text += f"{len(samples):6} POINTS OF ACC DATA\n{wrapped(samples, 8, '10.3f')}"
        return text + f"{len(samples):6} POINTS OF VEL DATA\n{wrapped(samples / 10, 8, '10.3f')}"
    return text + wrapped(samples, 8, "10.3f")


@dataclass(frozen=True)
class Example:
    format: str
    text: str
    series: list
    units: str
    directions: list  # of each channel: label, role and azimuth
    corrected: bool | None
    timed: bool = False  # each sample has its time, so rows out of order can be noticed


def _examples():
    small, large, huge = ([noise(seed, unit) for seed in range(3)] for unit in (0.001, 0.1, 20.0))
    east, north, up = ("horizontal", 90), ("horizontal", 0), ("up", None)
    level = ("horizontal", None)

    def of_peer(direction=east, corrected=True, **variant):
        return Example("PEER AT2", peer(small[0], **variant), small[:1], "g", [("1", *direction)], corrected)

    def of_csmip(volume, series, units, directions, **variant):
        text = csmip(series, [each[0] for each in directions], volume, **variant)
        name = "RENADIC" if variant.get("renadic") else "CSMIP"
        return Example(name, text, series, units, directions, "V2" in volume, timed=volume == "old V1")

    def single(name, text, direction, corrected=True):
        return Example(name, text, large[:1], "cm/s2", [direction], corrected)

    def of_geonet(corrected, **variant):
        directions = [("N28W", "horizontal", 332), ("S62W", "horizontal", 242), ("Up", *up)]
        text = "".join(geonet(a, b[0], corrected, **variant) for a, b in zip(huge, directions, strict=True))
        return Example("GeoNet", text, huge, "mm/s2", directions, corrected)

    degrees, film = [("90 DEG", *east), ("UP", *up), ("360 DEG", *north)], [("L", *level), ("V", *up), ("T", *level)]
    compass = [("EW", *east), ("NS", *north), ("UD", *up)]
    bearings = [("L", "horizontal", 352), ("V", *up), ("T", "horizontal", 82)]
    volume_1 = {"stated": 3, "units": ("g.  ", 2), "layout": (8, "9.6f"), "stage": 1}
    old_peer = {
        "title": "PACIFIC ENGINEERING AND ANALYSIS STRONG-MOTION DATA",
        "description": "BENCH 01/02/03 0304, PIT A, DWN (XYZ STATION 1, 2)",
        "quantity": "ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.1 Hz",
    }
    velocity = cosmos(large[1], "Other", units=("cm/sec", 5), kind="velocity")
    return {
        "NGA-West2": of_peer(),
        "NGA-Sub": of_peer(description="Bench, 1/2/2003, PITH01, EW2"),
        "old PEER": of_peer(("down", None), **old_peer),
        "NPTS, DT": of_peer(size="{}    0.0100    NPTS, DT", style="14.7E"),
        "RENADIC V1": of_csmip("old V1", small, "g/10", film, renadic=True),
        "RENADIC V2": of_csmip("old V2", large, "cm/s2", compass, renadic=True),
        "CSMIP old V1": of_csmip("old V1", small, "g/10", degrees),
        "CSMIP V1": of_csmip("V1", small, "g", degrees),
        "CSMIP old V2": of_csmip("old V2", large, "cm/s2", degrees, width=9),
        "CSMIP V2": of_csmip("V2", large, "cm/s2", [("H1", *level), ("Up", *up), ("H2", *level)], width=7),
        "COSMOS V1": Example(
            "COSMOS",
            "".join(cosmos(small[at], each[0], at + 1, **volume_1) for at, each in enumerate(degrees)),
            small,
            "g",
            degrees,
            False,
        ),
        "COSMOS V2": single(
            "COSMOS",
            cosmos(large[0], "Other", direction=0, layout=(1, "15.6E"), seed="BNZ.XX.--", real_layout=(5, 15)),
            ("Other", *up),
        ),
        "COSMOS with velocity": single(
            "COSMOS", cosmos(large[0], "Othr", direction=401) + velocity, ("Othr", "down", None)
        ),
        "SMC": single("USGS SMC", smc(large[0]), ("360", *north)),
        "SMC precise": single("USGS SMC", smc(large[0], "?", (0, -32768), comments=0, precise=True), ("?", *up)),
        "SMC timed": single(
            "USGS SMC", smc(large[0], kind="1 UNCORRECTED ACCELEROGRAM", timed=True), ("360", *north), False
        ),
        "GeoNet V2A": of_geonet(True),
        "GeoNet V1A": of_geonet(False, unit=2),
        "K-NET": single("K-NET or KiK-net", knet(large[0]), ("N-S", *north), False),
        "KiK-net": single("K-NET or KiK-net", knet(large[0], "3", "784.5(gal)/7845"), ("3", *up), False),
        "ESM": single("ESM", esm(large[0]), ("HNE", *east)),
        "ASA": Example("ASA 2.0", asa(large), large, "cm/s2", [("V", *up), ("N00E", *north), ("N90E", *east)], None),
        "RENAC": single("RENAC", renac(large[0], "HNZ", counted=True), ("HNZ", *up), None),
        "CWA": Example("CWA", cwa(large), large, "cm/s2", [("U", *up), ("N", *north), ("E", *east)], None, timed=True),
        "BHRC": Example("BHRC V1", bhrc(small), small, "g/10", bearings, False),
        "CSMNC": single("CSMNC", csmnc(large[0]), ("EW", *east), False),
        "ITACA": Example("ITACA", itaca(small[0]), small[:1], "m/s2", [("NS", *north)], True),
        "USC": single("USC volume II", usc(large[0]), ("S58W", "horizontal", 238)),
        "CSN": Example("CSN", csn(small[0]), small[:1], "m/s2", [("HNN", *north)], None),
        "CISMID": Example("CISMID", cismid(large), large, "cm/s2", compass, True, timed=True),
        "CISMID untimed": Example("CISMID", cismid(large, timed=False), large, "cm/s2", compass, True),
        "AFAD": Example("AFAD", afad(large), large, "cm/s2", [("N-S", *north), ("E-W", *east), ("U-D", *up)], False),
    }


EXAMPLES = _examples()


def read(folder, text):
    """The format's name and the channels. The file's name tells nothing."""
    (folder / "record").write_text(text, "utf-8")
    return formats.read(folder / "record")


def assert_is(example, channels):
    assert len(channels) == len(example.series)
    for channel, samples in zip(channels, example.series, strict=True):
        np.testing.assert_allclose(channel.samples, samples, rtol=1e-12)
        assert channel.dt == STEP
