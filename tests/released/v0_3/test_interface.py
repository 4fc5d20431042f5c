"""Every flag, argument and config key of commit 0ebb972 is still taken, with the same meaning."""

import pytest
from released.compare import THIRD, contents
from released.folders import copy_inputs, planned
from released.program import plain, thinship
from released.v0_3 import interface
from released.v0_3.freeze import TARGETS

RELEASED = contents(THIRD / "interface.json")


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_command_keeps_its_flags(command):
    released, today = RELEASED["flags"][command], interface.flags(command)
    assert [name for name in released if name not in today] == []
    assert [name for name, flag in today.items() if flag["required"] and name not in released] == []
    for name, old in released.items():
        new = today[name]
        assert new["values"] == old["values"] and new["required"] <= old["required"], name
        assert not new["choices"] or set(new["choices"]) >= set(old["choices"]), name
        # A flag without a default leaves the choice to the library, whose defaults are held below.
        assert new["default"] == old["default"] or None in (new["default"], old["default"]), name


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_function_takes_every_call_that_it_took(name):
    old, new = RELEASED["signatures"][name], plain(interface.signature(interface.callables()[name]))
    assert new["positional"][: len(old["positional"])] == old["positional"]
    assert set(new["required"]) <= set(old["required"])
    named = {*new["required"], *new["defaults"]}
    assert {*old["required"], *old["defaults"]} - named == set()
    assert new["takes any keyword"] or set(old.get("other keywords", ())) - named == set()
    # A default of None stood for a value, which a later signature may spell out.
    stated = {key: value for key, value in old["defaults"].items() if value is not None}
    assert {key: new["defaults"][key] for key in stated} == stated


def test_config_keeps_its_keys():
    assert set(RELEASED["config"]) - interface.config_keys() == set()


@pytest.mark.slow
def test_workflow_plans_every_output_that_it_planned(tmp_path):
    assert thinship(f"init {tmp_path}")[0] == 0
    released = set((THIRD / "paths.txt").read_text().splitlines())
    assert released - planned(copy_inputs(tmp_path), TARGETS) == set()
