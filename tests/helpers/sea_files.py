"""A route and a transfer function in each format, written here from known values."""

import json

import numpy as np

from waves import G

POINTS = [(34.5, 170.25), (-0.5, -76.75), (10, 20)]
ROUTES = {
    "gpx": '<gpx xmlns="urn:a"><wpt lat="1" lon="1"/><rte>{}</rte></gpx>'.format(
        "".join(f'<rtept lat="{lat}" lon="{lon}"/>' for lat, lon in POINTS)
    ),
    "track": "<gpx><trk>{}</trk></gpx>".format(
        "".join(f'<trkseg><trkpt lat="{lat}" lon="{lon}"/></trkseg>' for lat, lon in POINTS)
    ),
    "rtz": '<route xmlns="urn:b"><waypoints><defaultWaypoint/>{}</waypoints></route>'.format(
        "".join(f'<waypoint><position lat="{lat}" lon="{lon}"/></waypoint>' for lat, lon in POINTS)
    ),
    "line": json.dumps({"type": "LineString", "coordinates": [[lon, lat, 0] for lat, lon in POINTS]}),
    "points": json.dumps(
        {
            "features": [
                {"geometry": {"type": "Point", "coordinates": [str(lon), str(lat)]}} for lat, lon in POINTS
            ]
        }
    ),
    "minutes": 'Name,Lat,Lon\n"A, B",34 30.0N,170 15E\nC,00°30\'S,076°45\'00"W\nD,N10,E20\n',
    "german": "Reise 12\r\n\r\nLongitude ;LATITUDE\r\n170,25;34,5\r\n−76,75;-0,5\r\n20;10\r\n",
}


# A pitch of 2° and 1° in following seas, leading by 90°, and twice that in head seas, lagging by 60°.
PITCH = np.array([[2j, 1j], np.array([4, 2]) * np.exp(-1j * np.pi / 3)])
CELLS_OF_PITCH = [(w, a, PITCH[i, j]) for i, a in enumerate((0, 180)) for j, w in enumerate((0.5, 1))]


def hydrostar():
    rows = [f"{w} {abs(a)} {abs(b)} 90 300" for w, (a, b) in zip((0.5, 1), PITCH.T, strict=True)]
    header = (
        "#  Waterdepth : Inf.\n# Forward speed : 0.0 m/s\n#RAOTYPE : MOTION\n#COMPONENT : 5\n#UNIT : deg/m"
    )
    return "\n".join([header, "#NBHEADING 2\n#HEADING 0.00 180.00\n#---w(r/s)---", *rows, "#ENDFILE"]), {}


def wamit():
    scaled = [(2 * np.pi / w, a, 50 * value * np.pi / 180) for w, a, value in CELLS_OF_PITCH]
    rows = [
        f"{t:.7E} {a:.6E} 5 {abs(v):.6E} {np.angle(v, deg=True):.6E} {v.real:.6E} {v.imag:.6E}"
        for t, a, v in scaled
    ]
    return "\n".join([" WAMIT Numeric Output", *rows]), {"length_scale_m": 50}


def aqwa():
    rows = [
        f" {2 * np.pi / w:.2f} {w:.3f} {f'{-a:.2f}' if w == 0.5 else ''}{' 0.0 0.0' * 4} {abs(v):.4f} "
        f"{-np.angle(v, deg=True):.2f} 0.0 0.0"
        for w, a, v in CELLS_OF_PITCH
    ]
    title = "R.A.O.S-VARIATION WITH WAVE PERIOD/FREQUENCY"
    return "\n".join([title, *rows, f"VEL {title}", rows[0].replace("2.0000", "9.0")]), {"quantity": "pitch"}


def pdstrip():
    blocks = [
        f" wave circ. frequency {w:.3f}\n wave angle {a:.1f}\n speed 0.00\n"
        f" Rotation/k 0.0 0.0 0.0 {v.real:.6f} {v.imag:.6f} {abs(v):.6f} 0.0 0.0 0.0"
        for w, a, value in CELLS_OF_PITCH
        # Its axis and its wave each change the sign.
        for v in [value * np.pi / 180 / (w**2 / G)]
    ]
    return "\n".join(blocks), {"quantity": "pitch"}


def table():
    rows = [
        f"{w / 2 / np.pi};{180 - a};{abs(v)};{-np.angle(v)}".replace(".", ",") for w, a, v in CELLS_OF_PITCH
    ]
    keys = {"unit": "deg/m", "head_sea_deg": 0, "phases": "lag"}
    return "\n".join(["Pitch", "Frequency (Hz);Heading;Amplitude;Phase (rad)", *rows]), keys
