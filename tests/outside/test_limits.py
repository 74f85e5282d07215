"""Input far beyond the limits is refused before it costs memory or time, and so is a foreign checkpoint."""

import json
import resource
import shutil
import struct

import h5py
import pytest
from conftest import ROOT, SQUARE, karman

SOLVERS = ["lbm", "incompressible", "compressible", "vortex", "particles", "acoustics"]
GIGABYTE = 1 << 30


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (GIGABYTE, GIGABYTE))
    # A guard against work without end. It counts the processor's time, so a busy machine does not trip it.
    resource.setrlimit(resource.RLIMIT_CPU, (5, 5))


def refusal(verb, case, folder, settings=None, code=2):
    options = ("--out", folder / "out", "--backend", "cpu", "--threads", 2)
    return karman(verb, case, *options, settings=settings, code=code, preexec_fn=capped).stderr


def sparse(path, size, start=b""):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)
    return str(path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lambda: "[" * 5_000_000, "nest"),
        (lambda: '{"a":' * 2_000_000, "nest"),
        (lambda: json.dumps({"parameters": {f"p{k}": k for k in range(500_000)}}), "4096"),
        (lambda: '{"title": [' + "0," * 8_000_000 + "0]}", "title has more items than the limit"),
        (lambda: '{"title": [' + "[]," * 5_000_000 + "0]}", "title has more items than the limit"),
        (lambda: '{"title": [' + "0," * 1_000_000 + "]}", "must be text"),
    ],
)
def test_a_case_that_is_deep_or_wide(tmp_path, text, words):
    (tmp_path / "case.json").write_text(text())
    message = refusal("run", tmp_path / "case.json", tmp_path)
    assert f"error: {tmp_path / 'case.json'}" in message
    assert words in message


@pytest.mark.parametrize(
    "formula", ["(" * 50_000 + "1" + ")" * 50_000, "-" * 100_000 + "1", "x+" * 50_000 + "x"], ids=len
)
def test_a_formula_that_is_deep_or_long(tmp_path, formula):
    assert "initial.pressure" in refusal("run", SQUARE, tmp_path, {"initial.pressure": formula})


@pytest.mark.parametrize(
    ("case", "key"),
    [
        ("bodies/stl.json", "bodies.0.shape.file"),
        ("airfoil/transonic.json", "numerics.compressible.grid_file"),
        ("cylinder/baranyi.json", "sweep.table"),
    ],
)
def test_a_file_that_is_too_large(tmp_path, case, key):
    huge = sparse(tmp_path / "huge", 50 * GIGABYTE)
    settings = {"numerics.compressible": {}, key: huge} if "grid_file" in key else {key: huge}
    assert "limit" in refusal("sweep" if "sweep" in key else "run", ROOT / "cases" / case, tmp_path, settings)
    assert "limit" in refusal("run", huge, tmp_path)


def test_a_file_that_claims_more_than_it_holds(tmp_path):
    stl = sparse(tmp_path / "a.stl", 584, bytes(80) + struct.pack("<I", 4_000_000_000))
    assert "a.stl" in refusal("run", ROOT / "cases/bodies/stl.json", tmp_path, {"bodies.0.shape.file": stl})
    for text in ("16000 16000\n0 1 2\n", "16000 16000\n512000000*0.5\n", "10000 10000\n200000000*0.5\n"):
        (tmp_path / "a.xyz").write_text(text)
        settings = {"numerics.compressible": {"grid_file": str(tmp_path / "a.xyz")}}
        assert "a.xyz" in refusal("run", ROOT / "cases/airfoil/transonic.json", tmp_path, settings)


@pytest.mark.parametrize(
    ("case", "settings"),
    [
        ("cavity/cube.json", {"numerics.lbm.cells": 2048}),
        ("bodies/stl.json", {"numerics.lbm.cells": 400}),
        ("rotors/centrifugal-fan.json", {"numerics.lbm.cells": 20_000}),
        ("cylinder/fixed.json", {"numerics.incompressible.cells": [4000, 4000]}),
        ("airfoil/transonic.json", {"numerics.compressible.cells": [4000, 4000]}),
        ("exact/lamb-oseen.json", {"initial.vortices.0.count": 900_000_000}),
        ("free-surface/dam-break.json", {"numerics.particles.spacing": 1e-5}),
        ("acoustics/box.json", {"numerics.acoustics.cells": 3000}),
    ],
)
def test_a_run_that_does_not_fit(tmp_path, case, settings):
    message = refusal("run", ROOT / "cases" / case, tmp_path, settings, code=4)
    assert "are needed" in message
    assert "are free" in message


def test_a_sweep_of_too_many_points(tmp_path):
    grid = {key: {"from": 1, "to": 2, "count": 100_000} for key in ("flow.reynolds", "flow.speed", "flow.length")}
    assert "limit" in refusal("sweep", SQUARE, tmp_path, {"sweep.grid": grid})


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_truncated_or_foreign_checkpoint(tmp_path, solver):
    folder = shutil.copytree(ROOT / f"tests/fixtures/{solver}-format-1", tmp_path / "run")
    checkpoint = folder / "checkpoint.h5"
    whole = checkpoint.read_bytes()
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["populations"] = [1.0, 2.0]
    neighbour = ROOT / f"tests/fixtures/{SOLVERS[SOLVERS.index(solver) - 1]}-format-1/checkpoint.h5"
    others = [tmp_path / "other.h5", next(folder.glob("fields_*.h5")), neighbour]
    for content in (whole[: len(whole) // 2], whole[:-1], b"", b"text", *(path.read_bytes() for path in others)):
        checkpoint.write_bytes(content)
        before = {path: path.read_bytes() for path in folder.glob("*.*") if path.name != "karman-files.txt"}
        message = karman("run", folder / "case.json", "--out", folder, "--resume", code=2).stderr
        assert ("solver" if content == neighbour.read_bytes() else "checkpoint.h5") in message
        assert {path: path.read_bytes() for path in before} == before
