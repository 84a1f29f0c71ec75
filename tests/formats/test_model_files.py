"""Weights, mixed items, `only` and `copies` on their way in and out: saved files, the schema and the generators."""

import jsonschema
import pytest
from hypothesis import given, settings

from choresmt import InputError, Instance, allocate, generate, load_allocation, load_instance, save
from choresmt.testing import allocations, instances
from tests.formats.test_formats import SCHEMA
from tests.formats.test_tables import RATINGS, expected

pytestmark = pytest.mark.filterwarnings("ignore::choresmt.InputWarning")
MODELS = [
    expected(weights=[1, "3/2"]),
    expected(weights=[1, 2], disutilities=[1, 2, 3]),
    expected(weights=[1, 2], sizes=[1, 2, 3], budgets=[0, 4], only=[None, "Ben", []], copies=[3, 1, 2]),
    expected(agents=["1.50", "a, b"], chores=["budget", "weight", "x"], only=[["1.50"], ["a, b"], None]),
    expected(values=[[-1, 2, 0], [1, "-1/3", 2]], kind="mixed", copies=[2, 1, 1], weights=[2, 1]),
    expected(values=RATINGS, kind="mixed"),
]


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
@pytest.mark.parametrize("instance", MODELS)
def test_each_model_is_saved_and_read_back(tmp_path, instance, ending):
    path, beside_it = tmp_path / f"a{ending}", tmp_path / "a.budgets.csv"
    save(instance, path)
    assert load_instance(path, budgets=beside_it if beside_it.exists() else None) == instance
    result = allocate(instance)
    save(result, path)
    assert load_allocation(path, instance).to_json() == result.allocation.to_json()


def test_what_a_table_cannot_hold_is_not_saved(tmp_path):
    for instance, message in (
        (Instance(tables=[[0, 1, 1, 1]]), "not additive"),
        (expected(chores=["a", "b", "Total"]), "'Total' would not be read as a chore"),
    ):
        with pytest.raises(InputError, match=message):
            save(instance, tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


def test_the_schema_knows_each_model():
    validator = jsonschema.Draft202012Validator(SCHEMA)
    for instance in [*MODELS, Instance(tables=[[0, -1, 1, 1]], kind="mixed", chores=["a", "b"])]:
        assert validator.is_valid(instance.to_json(names=True)) and validator.is_valid(instance.to_json(names=False))
    for bad in ({"values": [[-1]]}, {"tables": [[0, "-1"]]}, {"agents": 1, "chores": [{"value": -1}]}):
        assert not validator.is_valid(bad)
        with pytest.raises(InputError, match='"kind": "mixed"'):
            load_instance(bad)
    for change in ({"weights": [0]}, {"copies": [1.5]}, {"budgets": [-1]}, {"only": [3.5]}):
        assert not validator.is_valid({"values": [[1]]} | change)


def test_names_for_the_agents_of_json():
    data = {"agents": 2, "disutilities": [1, 2]}
    assert load_instance(data, agents="Ann,Ben").agents == ("Ann", "Ben")
    assert load_instance(expected(), agents=2) == load_instance(expected(), agents="Ann,Ben") == expected()
    with pytest.raises(InputError, match="--column is only for a table"):
        load_instance(data, columns={"a": "ignore"})


def test_strategies_and_generate_draw_the_new_models():
    @settings(max_examples=10)
    @given(instances(kind="mixed", weights=True), allocations(instance := expected(only=["Ben", None, "Ann"])))
    def check(mixed, bundles):
        assert mixed.kind == "mixed" and mixed.weights and not load_allocation(bundles, instance).problems

    check()
    values = generate(agents=2, chores=20, kind="mixed", budgets=False).values
    assert min(values) < 0 < max(values)
