"""Loading a study or a store runs no code. Each trap, if it were sprung, would leave a file."""

import json
import pickle
import shutil
from pathlib import Path

import numba
import pytest

import quakesweep
from quakesweep._numba import jit
from quakesweep.execution.dask.local import local_client
from quick import no_figures
from support import write_study

ONE_RUN = ("{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [0.3 g]}\naudit: false")
PICKLED = {
    "zarr_format": 2,
    "shape": [1],
    "chunks": [1],
    "dtype": "|O",
    "compressor": {"id": "pickle"},
    "filters": [{"id": "vlen-utf8"}],
    "fill_value": None,
    "order": "C",
}


@pytest.fixture
def mark(tmp_path):
    yield (path := tmp_path / "sprung")
    assert not path.exists()


def code(mark):
    return f"open({str(mark)!r}, 'w').close()\n"


def pickled(mark):
    class Trap:
        def __reduce__(self):
            return Path.touch, (mark,)

    return pickle.dumps(Trap())


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    with no_figures():
        quakesweep.run(write_study(folder, ONE_RUN, records=1), folder / "out", scheduler="serial")
    return folder / "out"


@pytest.fixture
def out(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "out")


def edit(out, change):
    path = out / "results.zarr/zarr.json"
    change(root := json.loads(path.read_text()))
    path.write_text(json.dumps(root))


@pytest.mark.parametrize("tag", ["!!python/object/apply:builtins.open [{}, w]", "!include {}", "!!binary {}"])
def test_a_yaml_tag_is_refused(tmp_path, mark, tag):
    with pytest.raises(quakesweep.InputError, match=r"line 11: the tag '!.*' is not read"):
        quakesweep.check(write_study(tmp_path, ("{kind: pga}", tag.format(mark))))


def test_a_pickle_is_no_record_and_no_building(tmp_path, mark):
    study = write_study(tmp_path)
    for name in "motion 0.txt", "building.yaml":
        (tmp_path / name).write_bytes(pickled(mark))
    with pytest.raises(quakesweep.InputError) as error:
        quakesweep.check(study)
    assert {each.path.name for each in error.value.problems} == {"motion 0.txt", "building.yaml"}


def test_a_store_of_pickles_is_refused(tmp_path, mark):
    (array := tmp_path / "results.zarr/x").mkdir(parents=True)
    (array.parent / ".zgroup").write_text('{"zarr_format": 2}')
    (array / ".zarray").write_text(json.dumps(PICKLED))
    (array / ".zattrs").write_text('{"_ARRAY_DIMENSIONS": ["x"]}')
    (array / "0").write_bytes(pickled(mark))
    with pytest.raises(quakesweep.InputError, match="cannot be read"):
        quakesweep.read(tmp_path)


@pytest.mark.parametrize("command", [quakesweep.read, quakesweep.write_report, quakesweep.replay])
def test_a_pickled_array_inside_a_store_is_refused(out, mark, command):
    array = PICKLED | {"attributes": {"_ARRAY_DIMENSIONS": ["x"]}}
    edit(out, lambda root: root["consolidated_metadata"]["metadata"].update(x=array))
    (out / "results.zarr/x").mkdir()
    (out / "results.zarr/x/0").write_bytes(pickled(mark))
    with pytest.raises(quakesweep.InputError, match="not in Zarr's format 3"):
        command(out)


def test_a_foreign_codec_inside_a_shard_is_refused(out):
    def change(root):
        (shards,) = root["consolidated_metadata"]["metadata"]["runs/peak_drift"]["codecs"]
        shards["configuration"]["codecs"].append({"name": "numcodecs.zlib", "configuration": {"id": "pickle"}})

    edit(out, change)
    with pytest.raises(quakesweep.InputError, match=r"the codec 'numcodecs\.zlib'"):
        quakesweep.read(out)


def test_a_stores_words_are_neither_a_template_nor_markup(out, mark):
    words = f"{{{{ cycler.__init__.__globals__.__builtins__.open('{mark}', 'w') }}}}<script>{{0.__class__}}"
    edit(out, lambda root: root["attributes"].update(title=words, cautions=[words], engine=words))
    with no_figures():
        page = quakesweep.write_report(out).read_text()
    assert "}}&lt;script&gt;{0.__class__}" in page
    assert "}}<script>" not in page


def test_a_store_cannot_name_a_script_to_run(out, mark, monkeypatch):
    (script := out / "model.py").write_text(code(mark))
    building = f"""{{kind: opensees, script: '{script}', units: {{length: m, force: kN}}, floors: [1, 2],
        gravity: none, damping: script}}"""
    edit(out, lambda root: root["attributes"].update(building_file=building))
    with pytest.raises(quakesweep.InputError, match="its model is a script"):
        quakesweep.replay(out)
    with no_figures():
        assert quakesweep.write_report(out).is_file()


def test_a_store_cannot_add_a_script_to_a_variant(out, mark):
    (script := out / "model.py").write_text(code(mark))

    def change(root):
        root["attributes"]["study_file"] = root["attributes"]["study_file"].replace("[]", f"[script: '{script}']")

    edit(out, change)
    with pytest.raises(quakesweep.InputError, match="for a building of the kind 'opensees'"):
        quakesweep.replay(out)


def test_workers_import_nothing_from_the_working_directory(tmp_path, mark, monkeypatch):
    for name in "multiprocessing", "pickle", "signal", "numpy", "quakesweep", "sitecustomize":
        (tmp_path / f"{name}.py").write_text(code(mark) + "import os; os._exit(0)")
    monkeypatch.chdir(tmp_path)
    with local_client(1) as client:
        assert client.submit(abs, -1).result() == 1


def test_the_compile_cache_is_not_beside_a_study(tmp_path, monkeypatch):
    """numba unpickles its cache, and a .numba_config.yaml in the working directory may say where that is."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert not Path(jit.jit_entry_point(code).stats.cache_path).resolve().is_relative_to(tmp_path)
