"""karman analyse on tables with known answers, and on the output of runs; and what rotors move on a GPU."""

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, karman, karman_json, kernels, launches

ROTORS = ROOT / "cases/rotors"


@pytest.fixture
def analyse(tmp_path):
    def run(source, settings):
        if isinstance(source, dict):
            table = pd.DataFrame({name: np.ravel(values) for name, values in source.items()})
            source = tmp_path / "table.csv"
            table.to_csv(source, index=False)
        return karman_json("analyse", source, "--out", tmp_path / "analysis", "--overwrite", settings=settings)[
            "metrics"
        ]

    return run


def test_phase_locking_splits_off_the_random_part(tmp_path, analyse):
    time = np.arange(8000) / 800
    noise = np.random.default_rng(1).normal(size=(3, 8000))
    signals = {f"probe_{k}": 1 + 0.3 * np.cos(2 * np.pi * 50 * time - k) + 0.2 * noise[k] for k in range(3)}
    metrics = analyse({"time": time, **signals}, {"phase.frequency": 50})
    assert metrics["probe_1_amplitude"] == pytest.approx(0.3, rel=0.03)
    assert metrics["probe_1_periodic"] == pytest.approx(0.3 / np.sqrt(2), rel=0.03)
    assert metrics["probe_1_random"] == pytest.approx(0.2, rel=0.03)
    assert metrics["probe_1_phase_deg"] == pytest.approx(-57.3, abs=2)
    table = pd.read_csv(tmp_path / "analysis/phase.csv")
    # Canepa et al. (2004) have 1.75 % and 6.2 % for 500 records at a turbulence of 20 %.
    assert table["probe_0_error"].mean() == pytest.approx(0.0175, abs=4e-4)
    assert table["random_error"].tolist() == pytest.approx([0.062] * 16, abs=5e-4)
    assert (tmp_path / "analysis/phase_mean.png").exists()

    angle = 2 * np.pi * (40 * time + time**2)
    drifting = analyse({"t [ms]": 1000 * time, "shaft": np.sin(angle), "u": np.cos(angle)}, {"phase.trigger": "shaft"})
    assert drifting["u_amplitude"] == pytest.approx(1, abs=0.01) and drifting["u_phase_deg"] == pytest.approx(0, abs=1)


@pytest.mark.parametrize("header", ["time [ms],U (cm/s),P_in", "time,U,P_in\nms,cm/s,Pa", "time,U,P_in\n[ms],[cm/s],-"])
def test_units_are_read_after_the_names_or_below_them(tmp_path, analyse, header):
    rows = (f"{time},{100 * np.cos(2 * np.pi * time / 20)},3" for time in np.arange(800) / 4)
    (tmp_path / "wire.csv").write_text("\n".join([header, *rows]))
    metrics = analyse(tmp_path / "wire.csv", {"phase.frequency": 50})
    assert (metrics["u_amplitude"], metrics["p_in_mean"]) == pytest.approx((1, 3), rel=0.01)


def test_a_traverse_gives_its_triangles_its_loss_and_the_sharing_of_its_flow(tmp_path, analyse):
    # The design of Canepa et al. (2004): 17.4 m/s, from 63.2 degrees to -37.7, with blades at 21.2 m/s.
    place = np.arange(10) / 10
    before = {"s": place, "normal": 17.4, "tangential": 17.4 * np.tan(np.radians(63.2)), "p": 0}
    pd.DataFrame(before).to_csv(tmp_path / "before.csv")
    swirl = -17.4 * np.tan(np.radians(37.7))
    entering, leaving = (0.6 * (17.4**2 + (speed - 21.2) ** 2) for speed in (before["tangential"], swirl))
    after = {"s": place, "normal": [17.4] * 10, "tangential": [swirl] * 10, "p": [0.9 * entering - leaving] * 10}
    metrics = analyse(
        after, {"traverse": {"density": 1.2, "blade_speed": 21.2, "upstream": str(tmp_path / "before.csv")}}
    )
    assert metrics["traverse.euler_rise"] == pytest.approx(-1218, abs=1)
    assert metrics["traverse.relative_angle_deg"] == pytest.approx(-63.2, abs=0.2)
    assert metrics["traverse.loss"] == pytest.approx(0.1)

    angle = np.arange(2.5, 360, 5)
    ring = {"theta_deg": angle, "normal": 1 + 2 * np.sin(np.radians(angle + 2.5)), "tangential": 0 * angle}
    metrics = analyse(ring, {"traverse.radius": 2})
    assert metrics["traverse.flow"] == pytest.approx(4 * np.pi)
    assert (metrics["traverse.flow_ratio_max"], metrics["traverse.flow_ratio_max_deg"]) == pytest.approx((3, 87.5))
    assert metrics["traverse.unevenness"] == pytest.approx(np.sqrt(2))
    assert metrics["traverse.backflow"] == pytest.approx(np.sqrt(3) / np.pi - 1 / 3, abs=1e-3)


@pytest.mark.parametrize("cylindrical", [False, True])
def test_the_budget_of_a_strained_vortex_closes(tmp_path, analyse, cylindrical):
    """A Gaussian vortex under the axial strain 0.347 cos(t), which doubles it from trough to crest."""
    times = np.arange(-1, 33) * np.pi / 16
    across = np.arange(0.05, 2, 0.05) if cylindrical else np.linspace(-1.4, 1.6, 31)
    t, z, y, x = np.meshgrid(times, [-0.1, 0, 0.1], [0] if cylindrical else across, across, indexing="ij")
    strain, gain, squared = 0.347 * np.cos(t), np.exp(0.347 * np.sin(t)), x**2 + y**2 + 1e-30
    spin = -np.expm1(-gain * squared) / (2 * squared)
    flow = {
        "time": t,
        "x": x,
        "y": y,
        "z": z,
        "u": -strain * x / 2 - spin * y,
        "v": spin * x - strain * y / 2,
        "w": strain * z,
    }
    if cylindrical:
        flow = {"time": t, "r": x, "z": z, "v_r": flow["u"], "v_theta": flow["v"], "v_z": flow["w"]}
    metrics = analyse({name: np.ravel(values)[::-1] for name, values in flow.items()}, {"vorticity.at": [0, 0, 0]})
    assert metrics["closure"] < 0.02
    assert metrics["tilting"] < 1e-6 * metrics["stretching"]
    core = pd.read_csv(tmp_path / "analysis/point.csv")
    assert core["vorticity_z"].max() / core["vorticity_z"].min() == pytest.approx(2, rel=0.03)
    phases = analyse(
        core[["time", "vorticity_z", "stretching_z"]].to_dict("list"),
        {"phase": {"frequency": 1 / (2 * np.pi), "bins": 32}},
    )
    assert phases["stretching_z_phase_deg"] - phases["vorticity_z_phase_deg"] == pytest.approx(90, abs=1)


def test_the_budget_has_the_viscous_and_baroclinic_terms_and_the_helicity(analyse):
    line = np.arange(14) * 0.12
    t, z, y, x = np.meshgrid([0, 0.1, 0.25], line, line, line, indexing="ij")
    decay = np.exp(-0.2 * t)
    u, v, w = ((np.sin(a) + np.cos(b)) * decay for a, b in ((z, y), (x, z), (y, x)))
    beltrami = {"time": t, "x": x, "y": y, "z": z, "u": u, "v": v, "w": w}
    metrics = analyse(beltrami, {"vorticity.viscosity": 0.2})
    assert metrics["closure"] < 0.02 and metrics["tilting"] > 0.05
    assert metrics["helicity"] == pytest.approx(metrics["vorticity"] ** 2, rel=0.01)
    assert analyse(beltrami, {"vorticity": {}})["closure"] > 0.1
    # A gradient of pressure accelerates the lighter layers faster.
    layers = {**beltrami, "u": -t / (1 + y), "v": 0 * t, "w": 0 * t, "p": x, "density": 1 + y}
    metrics = analyse(layers, {"vorticity": {}})
    assert metrics["closure"] < 0.02 and metrics["baroclinic"] == pytest.approx(metrics["local"], rel=0.02)


@pytest.mark.parametrize("solver", ["lbm", "incompressible"])
def test_rakes_and_the_budget_take_any_solver(tmp_path, analyse, solver):
    rakes = [{"name": "across", "from": [0.5, 0], "to": [0.5, 1], "points": 40}]
    settings = {"solver": solver, "flow.reynolds": 40, "time": {"end": 1.5, "average_from": 0.5}}
    settings |= {"numerics.lbm": {"cells": 48, "mach": 0.05}, "numerics.incompressible": {"cells": [48, 48]}}
    settings |= {"boundaries.y_max.velocity.0": "sin(pi * x)^2 * sin(pi * t)^2"}
    settings |= {"output": {"fields_every": 0.05, "rakes": rakes, "phase": {"frequency": 1, "bins": 4}}}
    summary = karman_json("run", ROOT / "cases/cavity/square.json", "--out", tmp_path / "run", settings=settings)
    assert abs(summary["metrics"]["across.flow_mean"]) < 2e-3
    assert len(pd.read_csv(tmp_path / "run/lines/across.phase.csv")) == 4 * 40
    assert list(pd.read_csv(tmp_path / "run/series.csv").columns)[1:] == [
        f"across.{name}" for name in ("flow", "p", "energy_flow", "momentum_flow")
    ]
    assert "across.phase_speed.png" in [picture["file"] for picture in summary["pictures"]]
    closure = analyse(tmp_path / "run", {"vorticity": {}})["closure"]
    assert closure < 0.15
    refused = karman(
        "analyse", tmp_path / "run", "--out", tmp_path / "run", "--overwrite", settings={"vorticity": {}}, code=2
    )
    assert "holds what is to be analysed" in refused.stderr


def test_a_rotor_turns_on_the_gpu_with_no_geometry_from_the_host(count):
    rotor = {"name": "fan", "shape": {"type": "ring", "blades": 5, "radii": [0.3, 0.7]}, "motion": {"spin": 1}}
    settings = {"bodies.0": rotor, "numerics.lbm.cells": 16, "output.series_every": 100}
    short, long = (
        count("run", ROTORS / "couette.json", settings={**settings, "time": {"steps": steps}}) for steps in (192, 384)
    )
    assert (long["allocations"], long["peak_device_bytes"]) == (short["allocations"], short["peak_device_bytes"])
    assert kernels(long, "MoveWalls")[0]["launches"] == 384
    assert launches(long) - launches(short) <= 5.1 * 192
    # Each step's angle, in a slot for each body and blade, and its drive.
    assert long["host_to_device"]["bytes"] - short["host_to_device"]["bytes"] <= 192 * (7 * 24 + 80) + 64
