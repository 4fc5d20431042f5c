"""A researcher's own model and hull, and the single pressure of any hull."""

import numpy as np
import pytest
import yaml
from cases import ROOT

import thinship as ts
from thinship.calibration.fit import enveloping_pressure
from thinship.models.registry import MODELS
from thinship.pipeline.cases import plan_roots
from thinship.pipeline.config import check_config
from thinship.pipeline.job import logged
from thinship.pipeline.parameters import settle_case
from thinship.pipeline.specs import build_hull, build_model

PSI = np.linspace(0, 1.1, 12)
SOUND = """import thinship as ts

class Mine:
    def __init__(self, hull, froude):
        self.froude, self.michell = froude, ts.Michell(hull, froude)

    def amplitude(self, psi):
        return 2 * self.michell.amplitude(psi)

def wigley(x, z):
    return 0.05 * (1 - 4 * x**2) * (1 - (16 * z) ** 2)
"""


@pytest.fixture(autouse=True)
def registry_as_it_was():
    before = dict(MODELS)
    yield
    MODELS.clear()
    MODELS.update(before)


def model_from(code, folder, parameters=None, **sizes):
    """As a study's jobs make it, from a file that is named like a library."""
    (folder / "signal.py").write_text(code)
    hull = {"shape": "signal:wigley", "length": 16, "draft": 1, **sizes}
    study = {"name": "s", "hulls": {"h": hull}, "froudes": 0.3, "models": "signal:Mine"}
    study["model_parameters"] = parameters or {}
    raw = yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8")) | {"study": study}
    plan = plan_roots(check_config(raw, [folder / "mine.yaml"]))["results/studies/s"]
    hull, length = build_hull(plan.hulls["h"])
    conditions = plan.cases["h_F0.3000"].conditions
    spec = settle_case(hull, length, conditions)["models"]["own_Mine"]
    return build_model(spec, hull, 0.3)


@pytest.mark.parametrize(("sizes", "beam"), [({}, 0.1), ({"beam": 0.8}, 0.05)])
def test_own_model_of_an_own_hull_gives_the_closed_form(tmp_path, sizes, beam):
    exact = 2 * ts.Michell(ts.Wigley(beam, 1 / 16), 0.3).amplitude(PSI)
    assert model_from(SOUND, tmp_path, **sizes).amplitude(PSI) == pytest.approx(exact, abs=3e-5)


def test_own_model_takes_its_parameters_from_the_config(tmp_path):
    code = SOUND.replace("hull, froude):", "hull, froude, gains):\n        self.gain = sum(gains)")
    code = code.replace("2 * self", "self.gain * self")
    model = model_from(code, tmp_path, {"signal:Mine": {"gains": [2, "1/2", "25e-2"]}})
    exact = 2.75 * ts.Michell(ts.Wigley(0.1, 1 / 16), 0.3).amplitude(PSI)
    assert model.amplitude(PSI) == pytest.approx(exact, abs=5e-5)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"signal:Mine": {"gian": 2}}, "model_parameters`: got an unexpected keyword .*'gian'"),
        ({"signal:Yours": {"gain": 2}}, "signal:Yours, which is not one of your own `models`"),
        ({"signal:Mine": {"depth": 2}}, "sets `depth` itself"),
        ({"signal:Mine": {"gain": {"a": 2}}}, "Mine.gain: must be a number, a text"),
    ],
)
def test_mistaken_parameter_is_named(tmp_path, parameters, message):
    with pytest.raises(ts.ThinshipError, match=message):
        model_from(SOUND, tmp_path, parameters)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 * self", "two * self", "line 8: NameError: name 'two' is not defined"),
        ("Michell(hull, froude)", "Michell(hull, 99)", "line 5: froude must lie between"),
        ("import thinship as ts", "import absent", "line 1: ModuleNotFoundError"),
        ("class Mine:", "class Mine", "line 3: SyntaxError"),
        ("class Mine", "class Yours", "has no class or function `Mine`"),
        ("self, hull, froude", "self, froude", "line 3: `Mine` must be callable as (hull, froude)"),
        ("self.froude,", "self.speed,", "line 3: `Mine` must keep the Froude number"),
        ("def amplitude", "def size", "line 3: `Mine` needs a method"),
        ("return 2 *", "return float('nan') *", "line 3: `Mine` has no finite amplitude"),
        ("return 0.05", "return -0.05", "line 10: `wigley` gives -"),
        ("16 * z", "16 * depth", "line 11: NameError"),
    ],
)
def test_fault_is_reported_as_theirs_with_its_line(tmp_path, capsys, old, new, message):
    with pytest.raises(SystemExit), logged(tmp_path / "log"):
        model_from(SOUND.replace(old, new), tmp_path)
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line and "signal.py" in line


def test_our_own_fault_keeps_its_traceback(tmp_path):
    with pytest.raises(KeyError), logged(tmp_path / "log"):
        raise KeyError


def test_single_pressure_is_the_envelope_of_unlike_pressures():
    one = enveloping_pressure(ts.GeneralTwoPressure(0.3, (-0.01, -0.02), (0.2, 0.2), (-0.5, 0.8)))
    assert (one.strength, one.width) == pytest.approx((-0.015, 0.2))
    pair = ts.GeneralTwoPressure(0.3, (-0.01, -0.02), (0.15, 0.2), (-0.5, 0.8))
    psi = np.linspace(0, 1.1, 400)
    ratio = abs(pair.amplitude(psi) / enveloping_pressure(pair).amplitude(psi))
    assert ratio.max() == pytest.approx(1, abs=0.1)
