import base64
import io
import json
import re
import subprocess
import sys

import h5py
import jsonschema
import numpy as np
import pandas as pd
import pytest
from conftest import CYLINDER, ROOT, SMALL, SQUARE, karman, karman_json
from PIL import Image

# In a process of its own, since ParaView and h5py may each bring their own HDF5.
PARAVIEW = """
import json, sys
from paraview import servermanager, simple
kind, path, place = sys.argv[1:]
reader = simple.XDMFReader(FileNames=[path]) if kind == "2" else simple.Xdmf3ReaderS(FileName=[path])
reader.UpdatePipelineInformation()
times = list(reader.TimestepValues)
reader.UpdatePipeline(times[int(place)])
grid = servermanager.Fetch(reader)
while grid.IsA("vtkMultiBlockDataSet"):
    grid = grid.GetBlock(0)
if grid.GetCellData().GetNumberOfArrays() > 0:
    centres = simple.CellCenters(Input=reader)
    centres.UpdatePipeline(times[int(place)])
    grid = servermanager.Fetch(centres)
    while grid.IsA("vtkMultiBlockDataSet"):
        grid = grid.GetBlock(0)
indices = range(grid.GetNumberOfPoints())
arrays = [grid.GetPointData().GetArray(k) for k in range(grid.GetPointData().GetNumberOfArrays())]
values = {array.GetName(): [array.GetTuple(i) for i in indices] for array in arrays}
print(json.dumps({"times": times, "points": [grid.GetPoint(i) for i in indices], **values}))
"""


def seen_by_paraview(path, reader, snapshot=0):
    script = [sys.executable, "-c", PARAVIEW, reader, str(path), str(snapshot)]
    return json.loads(subprocess.run(script, capture_output=True, text=True, check=True).stdout.splitlines()[-1])


def labelled_run(folder, size):
    """An offset grid whose pressure at time 0 is x + 10 y + 100 z, and whose velocity is the position over 100."""
    dimensions = len(size)
    case = {
        "solver": "lbm",
        "flow": {"reynolds": 1, "speed": 1000},
        "domain": {"size": size, "origin": [1, 2, 3][:dimensions]},
        "initial": {"pressure": "x + 10*y + 100*z", "velocity": ["x/100", "y/100", "z/100"][:dimensions]},
        "time": {"steps": 2},
        "output": {"fields_every": 1e-9},
        "numerics": {"lbm": {"cells": 1}},
    }
    (folder / "labelled.json").write_text(json.dumps(case))
    return karman_json("run", folder / "labelled.json", "--out", folder / "run")


@pytest.mark.parametrize("reader", ["2", "3"])
@pytest.mark.parametrize("size", [[3, 4], [3, 4, 5]])
def test_paraview_sees_values_positions_and_times(tmp_path, size, reader):
    summary = labelled_run(tmp_path, size)
    seen = seen_by_paraview(tmp_path / "run/fields.xdmf", reader)
    points = np.array(seen["points"])
    assert len(points) == np.prod(size)
    assert points.min(axis=0)[: len(size)].tolist() == [1.5, 2.5, 3.5][: len(size)]
    assert points.max(axis=0)[: len(size)].tolist() == [3.5, 5.5, 7.5][: len(size)]
    np.testing.assert_allclose(np.ravel(seen["pressure"]), points @ [1, 10, 100], rtol=1e-9)
    np.testing.assert_allclose(seen["velocity"], points / 100, atol=1e-12)
    np.testing.assert_allclose(seen["times"], np.arange(3) * summary["derived"]["dt"], rtol=1e-6)


@pytest.mark.parametrize("reader", ["2", "3"])
def test_paraview_and_h5py_see_the_cells_of_a_body_fitted_grid(tmp_path, reader):
    settings = {"numerics.incompressible": {"cells": [12, 5], "far_radius": 3}, "time": {"steps": 1}}
    settings |= {"initial.pressure": "x + 10*y", "output.fields_every": 1e-9}
    karman("run", CYLINDER, "--out", tmp_path, settings=settings)
    seen = seen_by_paraview(tmp_path / "fields.xdmf", reader)
    points = np.array(seen["points"])
    np.testing.assert_allclose(np.ravel(seen["pressure"]), points @ [1, 10, 0], atol=1e-5)
    with h5py.File(tmp_path / "fields_000000000.h5") as file:
        np.testing.assert_allclose(np.ravel(file["x"]), points[:, 0], atol=1e-6)
        np.testing.assert_allclose(np.reshape(file["velocity"], (60, 3)), seen["velocity"], atol=1e-12)


@pytest.mark.parametrize(
    ("case", "settings", "index"),
    [
        (
            "airfoil/pitching.json",
            {"numerics.compressible.cells": [24, 6], "numerics.compressible.settle": 2},
            "fields",
        ),
        ("cylinder/impulsive.json", {"numerics.vortex.panels": 16, "output.window.cells": 9}, "fields"),
        ("free-surface/dam-break.json", {"numerics.particles.spacing": 0.01}, "points"),
        ("acoustics/box.json", {"numerics.acoustics.cells": 12}, "fields"),
        ("acoustics/annulus.json", {"numerics.acoustics.cells": 1.5}, "fields"),
    ],
)
def test_paraview_sees_the_last_snapshot_of_the_other_solvers(tmp_path, case, settings, index):
    settings = {**settings, "time": {"steps": 3}, "output.fields_every": 1e-9}
    summary = karman_json("run", ROOT / "cases" / case, "--out", tmp_path, settings=settings)
    seen = seen_by_paraview(tmp_path / f"{index}.xdmf", "3", snapshot=-1)
    np.testing.assert_allclose(seen.pop("times"), [snapshot["time"] for snapshot in summary["snapshots"]], rtol=1e-6)
    with h5py.File(tmp_path / "fields_000000003.h5") as file:
        if index == "points":
            places = file["points_position"][:]
        elif "nodes" in file:
            nodes = np.squeeze(file["nodes"])
            places = (nodes[1:, 1:] + nodes[:-1, 1:] + nodes[1:, :-1] + nodes[:-1, :-1]).reshape(
                -1, nodes.shape[-1]
            ) / 4
        else:
            places = np.stack(np.meshgrid(file["z"], file["y"], file["x"], indexing="ij")[::-1], -1).reshape(-1, 3)
        np.testing.assert_allclose(np.array(seen.pop("points"))[:, : places.shape[1]], places, rtol=1e-5, atol=1e-6)
        assert {"pressure", "velocity"} & set(seen)
        for name, values in seen.items():
            stored = file[("points_" if index == "points" else "") + name]
            np.testing.assert_allclose(np.ravel(values), np.ravel(stored), rtol=1e-6, err_msg=name)


def test_h5py_reads_snapshots_and_half_checkpoints(tmp_path):
    labelled_run(tmp_path, [3, 4, 5])
    with h5py.File(tmp_path / "run/fields_000000000.h5") as file:
        z, y, x = np.meshgrid(file["z"], file["y"], file["x"], indexing="ij")
        np.testing.assert_allclose(file["pressure"], x + 10 * y + 100 * z, rtol=1e-9)
        assert file.attrs["format"] == 1

    for precision in ("fp16", "fp64"):
        karman("run", SQUARE, "--out", tmp_path / precision, "--precision", precision, settings=SMALL)
    with h5py.File(tmp_path / "fp16/checkpoint.h5") as half, h5py.File(tmp_path / "fp64/checkpoint.h5") as full:
        assert half["populations"].dtype == np.float16
        assert np.abs(full["populations"]).max() > 0.01
        np.testing.assert_allclose(half["populations"], full["populations"], atol=2e-4)


def test_a_sweep_opens_in_pandas_h5py_and_a_picture_reader(tmp_path):
    titles = ["=1+1", '</script><script>alert("x")</script>, é']
    grid = {"flow.reynolds": [0.1 + 0.2, 20], "title": titles}
    karman("sweep", SQUARE, "--out", tmp_path, settings={**SMALL, "title": "<b>&", "sweep.grid": grid})

    table = pd.read_csv(tmp_path / "results.csv", float_precision="round_trip")
    assert table.columns[:3].tolist() == ["flow.reynolds", "title", "status"]
    assert table["flow.reynolds"].tolist() == [0.1 + 0.2, 0.1 + 0.2, 20, 20]
    assert table["title"].tolist()[:2] == ["'=1+1", titles[1]]
    with h5py.File(tmp_path / "results.h5") as file:
        assert file["kinetic_energy"][:].tolist() == table["kinetic_energy"].tolist()
        assert file["title"].asstr()[:2].tolist() == titles
    point = tmp_path / "points" / table["point"][3]
    assert pd.read_csv(point / "lines/vertical.csv").columns.tolist() == ["x", "y", "u", "v", "p"]
    assert pd.read_csv(point / "series.csv").columns.tolist() == ["time", "centre.u", "centre.v", "centre.p"]

    report = (tmp_path / "report.html").read_text()
    assert "<b>" not in report and "<script>alert" not in report
    assert not re.search(r'(src|href)="(?!data:)', report)
    pictures = re.findall(r'"data:image/png;base64,([^"]+)"', report)
    assert len(pictures) == 8
    speed = Image.open(io.BytesIO(base64.b64decode(pictures[6]))).convert("L")
    assert np.median(np.array(speed)[:8]) > np.median(np.array(speed)[-8:]) + 100, "the lid is at the top"


def test_the_schema_accepts_every_case_and_refuses_a_typo(tmp_path):
    schema = json.loads(karman("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    karman("run", SQUARE, "--out", tmp_path, settings=SMALL)
    validator = jsonschema.Draft202012Validator(schema)
    for path in [*ROOT.glob("cases/*/*.json"), tmp_path / "case.json"]:
        validator.validate(json.loads(path.read_text()))
    with pytest.raises(jsonschema.ValidationError):
        validator.validate({"solver": "lbm", "domain": {"size": [1, 1]}, "flow": {"reynold": 1}})
