import json
import os
import shutil

import h5py
import numpy as np
import pytest
from conftest import ROOT, SMALL, SQUARE, karman, karman_json


def test_check_prints_the_derived_numbers_and_writes_nothing(tmp_path):
    settings = {"numerics.lbm.cells": 100}
    derived = karman_json("check", SQUARE, settings=settings, cwd=tmp_path)["derived"]
    assert [derived[key] for key in ("dx", "dt", "tau", "mach")] == pytest.approx([0.01, 0.001, 0.53, 0.1 * 3**0.5])
    text = karman("check", SQUARE, settings=settings, cwd=tmp_path).stdout
    assert all(word in text for word in ("dx", "dt", "relaxation time", "Mach", "memory"))
    assert not list(tmp_path.iterdir())


def test_a_run_leaves_the_contracts_files_and_its_case_runs_again(tmp_path):
    summary = karman_json("run", SQUARE, "--out", tmp_path / "a", settings=SMALL)
    assert summary == json.loads((tmp_path / "a/summary.json").read_text())
    assert {"status", "backend", "precision", "steps", "seconds", "warnings", "version", "device"} <= set(summary)
    for name in ("series.csv", "lines/horizontal.csv", "fields.xdmf", "checkpoint.h5", "report.html", "speed.png"):
        assert (tmp_path / "a" / name).stat().st_size > 0
    again = karman_json("run", tmp_path / "a/case.json", "--out", tmp_path / "b", "--resume")
    assert again["state_hash"] == summary["state_hash"]
    assert karman("run", SQUARE, "--out", tmp_path / "a", "--overwrite", "--quiet", settings=SMALL).stdout == ""


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["rnu", SQUARE], 2, '"rnu" is not a command'),
        (["run", SQUARE, "--thread", "2"], 2, 'Did you mean "--threads"'),
        (["run", SQUARE, "--threads", "0"], 2, "--threads"),
        (["run", SQUARE, "--resume", "--overwrite"], 2, "excludes"),
        (["run", SQUARE, "--backend", "gpu"], 2, "cuda"),
        (["run", SQUARE, "--precision", "double"], 2, "fp64"),
        (["run", "missing.json"], 2, "missing.json: cannot open"),
        (["run", SQUARE, "--out", SQUARE], 2, "needs a folder"),
        (["run", SQUARE, "--backend", "cuda"], 4, "--backend cpu"),
        (["run", SQUARE, "--set", "numerics.lbm.cells=300000"], 4, "are free"),
        (["run", SQUARE, "--set", "flow.reynolds=1e6", "--set", "numerics.lbm.collision=bgk"], 3, "diverged at step"),
        (["validate", SQUARE, "--set", "numerics.lbm.cells=32", "--set", "flow.reynolds=100"], 1, "Validating"),
        (["bench", "nothing"], 2, "lbm-d3q19-bgk"),
    ],
)
def test_exit_codes_and_messages(tmp_path, arguments, code, words):
    result = karman(*arguments, "--json", code=code, cwd=tmp_path, env={**os.environ, "CUDA_VISIBLE_DEVICES": ""})
    assert words in result.stderr
    assert isinstance(json.loads(result.stdout), dict)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_saved_on_windows_gives_the_same_run(tmp_path, encoding):
    text = (ROOT / "cases/cavity/square.json").read_text().replace("Lid-driven", "Entraînée")
    (tmp_path / "cavité 1.json").write_bytes(text.replace("\n", " // note\r\n").encode(encoding))
    saved = karman_json("run", tmp_path / "cavité 1.json", "--out", tmp_path / "a", settings=SMALL)
    assert saved["title"].startswith("Entraînée")
    assert saved["state_hash"] == karman_json("run", SQUARE, "--out", tmp_path / "b", settings=SMALL)["state_hash"]


def plant_error(file):
    file["velocity"][0, 3, 5, 1] += 1e-8


def plant_nan(file):
    file["pressure"][0, 3, 5] = np.nan


def drop_field(file):
    del file["vorticity"]


@pytest.mark.parametrize(
    ("edit", "words"), [(plant_error, "velocity differs"), (plant_nan, "cell (5, 3, 0)"), (drop_field, "is missing")]
)
def test_compare_fails_a_tampered_run(tmp_path, edit, words):
    karman("run", SQUARE, "--out", tmp_path / "a", settings=SMALL)
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    assert "PASS" in karman("compare", tmp_path / "a", tmp_path / "b").stdout
    with h5py.File(tmp_path / "b/fields_000000040.h5", "r+") as file:
        edit(file)
    assert words in karman("compare", tmp_path / "a", tmp_path / "b", code=1).stderr
    assert words in karman("compare", tmp_path / "b", tmp_path / "a", code=1).stderr


@pytest.mark.parametrize("precision", ["fp64", "fp32", "fp16"])
@pytest.mark.parametrize("mach", ["auto", 0.01])
def test_compare_passes_a_case_in_every_precision(precision, mach):
    settings = {"numerics.lbm.cells": 33, "flow.reynolds": 200, "numerics.lbm.mach": mach}
    verdict = karman_json("compare", SQUARE, "--precision", precision, settings=settings)
    assert verdict["passed"] and verdict["step"] == 100 and verdict["fields"]["velocity"]["max"] > 0


@pytest.mark.parametrize("solver", ["lbm", "lbm-bodies", "incompressible", "vortex", "particles", "compressible"])
def test_stored_results_of_format_1_still_compare(tmp_path, solver):
    fixture = ROOT / f"tests/fixtures/{solver}-format-1"
    karman("run", fixture / "case.json", "--out", tmp_path)
    assert karman_json("compare", fixture, tmp_path)["passed"]


def test_bench_sets_a_kernel_against_the_machine():
    result = karman_json("bench", "d2q9-bgk", "--backend", "cpu", settings={"numerics.lbm.cells": 64})
    (kernel,) = result["kernels"]
    limit = min(result["bandwidth_gb_per_s"] / 72, result["fp32_gflops"] / kernel["operations_per_update"])
    assert kernel["share_of_roofline"] == pytest.approx(kernel["mlups"] / 1000 / limit)
    assert not result["emulated"]


# Quick versions of the long validation cases.
@pytest.mark.parametrize(
    ("case", "settings"),
    [
        ("square-fine.json", {"numerics.lbm.cells": 128, "precision": "fp32"}),
        (
            "cube.json",
            {"numerics.lbm.cells": 64, "precision": "fp32", "numerics.lbm.collision": "mrt", "time.steady": 1e-3},
        ),
    ],
)
def test_coarse_cavities_are_as_close_as_second_order_allows(tmp_path, case, settings):
    """On half the cells, a second-order error is four times as large."""
    document = json.loads((ROOT / "cases/cavity" / case).read_text())
    expect = [item for item in document["expect"] if item.get("where", {}).get("flow.reynolds", 0) < 3000]
    for item in expect:
        if "Ghia" not in item["source"]:
            item.update({key: 4 * item[key] for key in ("abs", "rel") if key in item})
    assert karman_json("validate", ROOT / "cases/cavity" / case, settings={**settings, "expect": expect})["passed"]


def test_the_studys_high_reynolds_case_is_stable_at_its_relaxation_time():
    settings = {"numerics.lbm.cells": 100, "flow.reynolds": 6000, "time": {"end": 30}}
    assert karman_json("validate", ROOT / "cases/cavity/almalowi-square.json", settings=settings)["passed"]


def test_the_studys_two_lattices_agree_at_re_50(tmp_path):
    settings = {"numerics.lbm.cells": 20, "sweep.grid.flow.reynolds": [50]}
    sweep = karman_json("sweep", ROOT / "cases/cavity/almalowi-cube.json", "--out", tmp_path, settings=settings)
    d3q15, d3q19 = (row["vertical.u_min"] for row in sweep["results"])
    assert d3q15 != d3q19 and abs(d3q15 - d3q19) < 0.01
