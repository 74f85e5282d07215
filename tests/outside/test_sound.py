"""Recordings in and sounds out, and what the acoustic kernels move on a GPU."""

import json
import struct
import wave

import h5py
import numpy as np
import pandas as pd
import pytest
from conftest import NO_FILES, ROOT, karman, karman_json, kernels

CASES = ROOT / "cases/acoustics"
RATE, SPEED, LEVEL = 24000, 343, 20 * np.log10(0.5 / np.sqrt(2) / 2e-5)
ARRAY = np.array(
    [[0.4 * np.sqrt(k / 8) * np.cos(2.4 * k), 0.4 * np.sqrt(k / 8) * np.sin(2.4 * k), 1] for k in range(8)]
)


def heard(samples, angle=lambda time: 0 * time):
    """A source at a radius of 0.15, whose tone is 0.5 Pa at 1 m."""
    times = np.arange(samples)[:, None] / RATE

    def gap(emitted):
        return np.sqrt(
            (ARRAY[:, 0] - 0.15 * np.cos(angle(emitted))) ** 2 + (ARRAY[:, 1] - 0.15 * np.sin(angle(emitted))) ** 2 + 1
        )

    emitted = times + 0 * ARRAY[:, 0]
    for _ in range(12):
        emitted = times - gap(emitted) / SPEED
    doppler = 1 + (gap(emitted + 1e-7) - gap(emitted - 1e-7)) / 2e-7 / SPEED
    return 0.5 * np.sin(2 * np.pi * 2000 * emitted) / (gap(emitted) * doppler)


def write_hdf5(path, pressures, rate=RATE, **options):
    with h5py.File(path, "w", **options) as file:
        data = file.create_dataset("time_data", data=pressures.astype(np.float32), chunks=True)
        if rate:
            data.attrs["sample_freq"] = rate
    return path


def write_pcm(path, pressures):
    with wave.open(str(path), "wb") as file:
        file.setparams((pressures.shape[1], 2, RATE, 0, "NONE", ""))
        file.writeframes((pressures * 32768).round().astype("<i2").tobytes())
    return path


@pytest.fixture
def beamform(tmp_path):
    def run(recording, settings=None, code=0, **options):
        case = {
            "solver": "acoustics",
            "sound": {"speed": SPEED, "microphones": {"positions": ARRAY.tolist()}},
            "beamforming": {
                "recording": str(recording),
                "focus": {"from": [-0.2, -0.2], "to": [0.2, 0.2], "spacing": 0.05},
            },
        }
        (tmp_path / "case.json").write_text(json.dumps(case))
        arguments = ("run", tmp_path / "case.json", "--out", tmp_path / "out", "--overwrite", "--json")
        result = karman(*arguments, settings={**NO_FILES, **(settings or {})}, code=code, **options)
        return json.loads(result.stdout) if code == 0 else result.stderr

    return run


def assert_found(summary):
    metrics = summary["metrics"]
    assert metrics["map.peak_1_db"] == pytest.approx(LEVEL, abs=0.05)
    assert (metrics["map.peak_1_x"], metrics["map.peak_1_y"]) == pytest.approx((0.15, 0), abs=0.02)


def test_every_kind_of_recording_gives_the_source(tmp_path, beamform):
    pressures = heard(1500)
    assert_found(beamform(write_hdf5(tmp_path / "a.h5", pressures)))
    assert_found(beamform(write_hdf5(tmp_path / "b.h5", pressures, userblock_size=2048)))
    assert_found(beamform(write_pcm(tmp_path / "a.wav", pressures / 2), {"beamforming.calibration": 2}))
    shuffled = np.column_stack([pressures[:, ::-1], np.zeros(1500)])
    assert_found(beamform(write_pcm(tmp_path / "b.wav", shuffled), {"beamforming.channels": list(range(8, 0, -1))}))
    table = pd.DataFrame(pressures, columns=[f"Mic {k} [Pa]" for k in range(8)])
    timed = table.set_index(pd.Index(np.arange(1500) / RATE * 1000, name="Time (ms)"))
    given = {"sound.sample_rate": RATE}
    path = tmp_path / "a.csv"
    for frame, options, settings in [
        (timed, {}, {}),
        (timed, {"sep": ";", "decimal": ",", "encoding": "utf-8-sig", "lineterminator": "\r\n"}, {}),
        (timed.reset_index(), {"sep": "\t", "encoding": "utf-16"}, {}),
        (timed.rename(lambda time: time / 1000), {"header": False, "sep": " "}, {}),
        (timed.reset_index().iloc[:, [1, 2, 3, 0, 4, 5, 6, 7, 8]].assign(note="ok"), {"index": False}, {}),
        (table, {"index": False, "header": False}, given),
        (pd.DataFrame(pressures), {}, given),
        (pd.DataFrame(pressures), {"index": False}, given),
    ]:
        frame.to_csv(path, **options)
        summary = beamform(path, settings)
        assert_found(summary)
        assert (summary["derived"]["samples"], summary["derived"]["sample_rate"]) == (1500, RATE), options


def test_microphones_come_from_xml_and_tables(tmp_path, beamform):
    recording = write_hdf5(tmp_path / "a.h5", heard(600))
    rows = "".join(f'<pos Name="Point\t{k}\t" x="\t{x}\t" y="{y}" z="{z}"/>\n' for k, (x, y, z) in enumerate(ARRAY))
    (tmp_path / "array.xml").write_text(f'<?xml version="1.0" encoding="utf-8"?><MicArray name="a">{rows}</MicArray>')
    pd.DataFrame(ARRAY * 1000, columns=["X [mm]", "Y [mm]", "Z [mm]"]).to_csv(tmp_path / "array.csv")
    np.savetxt(tmp_path / "array.txt", ARRAY)
    for name in ("array.xml", "array.csv", "array.txt"):
        assert_found(beamform(recording, {"sound.microphones": {"file": name}}))
    (tmp_path / "cut.xml").write_text(f"<MicArray>{rows}")
    assert "broken or cut short" in beamform(recording, {"sound.microphones": {"file": "cut.xml"}}, code=2)


def test_a_tachometer_follows_a_shaft_that_speeds_up(tmp_path, beamform):
    def angle(time):
        return -2 * np.pi * (80 * (time - 0.003) + 20 * (time - 0.003) ** 2)

    pulses = np.sin(-4 * angle(np.arange(3000) / RATE)) * (np.arange(3000) > 30)
    recording = write_hdf5(tmp_path / "a.h5", np.column_stack([np.clip(3 * pulses, -1, 1), heard(3000, angle)]))
    summary = beamform(recording, {"beamforming.trigger": {"channel": 1, "pulses": 4, "clockwise": True}})
    assert_found(summary)
    assert summary["derived"]["rpm"] == pytest.approx(-4940, rel=0.01)


def test_recordings_that_cannot_be_used_say_why(tmp_path, beamform):
    pressures = heard(600)
    assert "has 7 channels, but sound.microphones has 8" in beamform(
        write_pcm(tmp_path / "a.wav", pressures[:, 1:]), code=2
    )
    assert "Set sound.sample_rate" in beamform(write_hdf5(tmp_path / "a.h5", pressures, None), code=2)
    (tmp_path / "as-text.h5").write_bytes((tmp_path / "a.h5").read_bytes().replace(b"\r\n", b"\n"))
    assert "damaged" in beamform(tmp_path / "as-text.h5", code=2)
    assert "but sound takes" in beamform(write_hdf5(tmp_path / "b.h5", pressures[:50]), code=2)
    np.savetxt(tmp_path / "gap.csv", np.delete(np.column_stack([np.arange(600) / RATE, pressures]), 300, 0))
    assert "none missing" in beamform(tmp_path / "gap.csv", code=2)
    pd.DataFrame(pressures).mask(pressures == pressures[0, 0]).to_csv(tmp_path / "hole.csv", index=False)
    assert "line 2, column 1" in beamform(tmp_path / "hole.csv", code=2)
    whole = write_pcm(tmp_path / "cut.wav", pressures).read_bytes()
    (tmp_path / "cut.wav").write_bytes(whole[:-1000])
    assert "shorter than its header" in beamform(tmp_path / "cut.wav")["warnings"][0]
    pressures[99, 2] = np.nan
    assert "sample 100 of channel 3" in beamform(write_hdf5(tmp_path / "c.h5", pressures), code=2)


def test_the_length_of_a_recording_does_not_set_the_memory(tmp_path, beamform):
    def kilobytes(repeats):
        recording = write_pcm(tmp_path / "long.wav", np.tile(heard(1200), (repeats, 1)))
        assert_found(beamform(recording, prefix=("/usr/bin/time", "-f", "%M", "-o", str(tmp_path / "peak"))))
        return int((tmp_path / "peak").read_text())

    assert kilobytes(2000) < kilobytes(50) + 2000


def test_generated_sound_is_written_as_wav_and_read_back(tmp_path, beamform):
    source = {"at": [0.15, 0], "signal": "2 * pi * sin(4000 * pi * t)"}
    sound = {"speed": SPEED, "sample_rate": RATE, "sources": [source], "microphones": {"positions": ARRAY.tolist()}}
    karman("run", CASES / "dipole.json", "--out", tmp_path / "made", settings={"sound": sound, "output": {"wav": True}})
    content = (tmp_path / "made/sound.wav").read_bytes()
    assert struct.unpack_from("<HHI", content, content.index(b"fmt ") + 8) == (3, 8, RATE)
    written = np.frombuffer(content, "<f4", offset=content.index(b"data") + 8).reshape(-1, 8)
    assert written == pytest.approx(heard(2401), abs=1e-5)
    assert_found(beamform(tmp_path / "made/sound.wav"))
    assert pd.read_csv(tmp_path / "made/levels.csv").set_index("frequency")[
        "microphone_1.db"
    ].idxmax() == pytest.approx(2000, abs=10)


@pytest.mark.parametrize("field", [None, "pressure"])
def test_a_recorded_flow_sounds_as_its_formula(tmp_path, field):
    """The snapshots of a real run are replaced by a flow whose Lighthill source is known."""
    flow = {
        "solver": "incompressible",
        "time": {"end": 0.975},
        "output": {"fields_every": 0.025, "pictures": False},
        "expect": None,
        "sweep": None,
    }
    flow |= {"domain": {"origin": [-0.5, -0.5], "size": [1, 1]}, "boundaries": {}, "flow": {"reynolds": 100}}
    flow["numerics.incompressible"] = {"cells": [50, 50], "time_step": 0.005}
    karman("run", ROOT / "cases/cavity/square.json", "--out", tmp_path / "flow", settings=flow)
    for path in (tmp_path / "flow").glob("fields_*.h5"):
        with h5py.File(path, "r+") as file:
            blob = np.exp(-(file["x"][0] ** 2 + file["y"][0] ** 2) / 0.15**2)
            tone = np.sin(2 * np.pi * file.attrs["time"])
            file["velocity"][0] = np.sqrt(blob * (1 + tone))[..., None] * [1, 0.5, 0]
            file["pressure"][0] = blob * tone
    blob = "exp(-(x^2 + y^2) / 0.15^2)"
    formula = {"shape": f"{blob} * (4 * (x + y / 2)^2 / 0.15^4 - 2.5 / 0.15^2)", "signal": "sin(2 * pi * t)"}
    if field:
        formula = {"shape": blob, "signal": "2 * pi * cos(2 * pi * t)"}
    placed = {"at": [0.7, 0.1], "ramp": 1, "copies": {"count": 3, "mirror": True, "delay": 0.2, "twist_deg": 25}}
    room = {
        "domain": {"origin": [-1.5, -1.5], "size": [3, 3]},
        "initial": {},
        "time.end": 3,
        "numerics.acoustics.cells": 40,
    }
    fields = []
    for source in (formula, {"run": str(tmp_path / "flow"), "field": field}):
        settings = {**room, "sound.sources": [{**placed, **source}], "output": {"pictures": False}}
        karman("run", CASES / "box.json", "--out", tmp_path / "sound", "--overwrite", settings=settings)
        with h5py.File(max((tmp_path / "sound").glob("fields_*.h5"))) as file:
            fields.append(file["pressure"][0])
    assert np.linalg.norm(fields[1] - fields[0]) < 0.03 * np.linalg.norm(fields[0])


def test_the_acoustic_cases_meet_their_expectations():
    names = ("box", "annulus", "tube", "dipole", "propeller", "rotating-source", "plate")
    assert karman_json("validate", *(CASES / f"{name}.json" for name in names))["passed"]


def test_the_wave_stencil_moves_little_but_its_two_levels(count):
    settings = {"domain.size": [1, 1, 1], "numerics.acoustics.cells": 64, "time.steps": 1}
    process = count("run", CASES / "box.json", "--precision", "fp32", settings=settings)
    (step,) = kernels(process, "step_wave_tiles")
    assert 12 <= (step["global_load_bytes"] + step["global_store_bytes"]) / (2 * 64**3) <= 16
    assert step["coalescing"] >= 0.85
    assert step["spill_bytes_per_thread"] == 0 and step["local_bytes"] == 0 and step["fp64_ops"] == 0
    assert process["peak_device_bytes"] <= 16 * 64**3


@pytest.mark.parametrize("turning", [None, {"rpm": 6000}])
def test_beams_are_coalesced_and_spill_nothing(count, turning):
    settings = {
        "beamforming.turning": turning,
        "beamforming.focus.spacing": 0.02,
        "time.steps": 64,
        "output.probes": [],
    }
    process = count("run", CASES / "rotating-source.json", settings={**settings, "sound.microphones.spiral.count": 8})
    for kernel in (*kernels(process, "FormBeams"), *kernels(process, "SumBands")):
        assert kernel["coalescing"] >= 0.85 and kernel["fp64_ops"] == 0
    assert kernels(process, "FormBeams") and kernels(process, "Radiate")
    assert all(kernel["spill_bytes_per_thread"] == 0 for kernel in process["kernels"])
