"""Ways in which a symbolic run could stray from a real one unseen. None may end in a proof."""

import re
from textwrap import dedent, indent

import numpy as np
import pytest

from choresmt import prove
from tests.helpers import write

HEADER = """\
import copy, functools, io, logging, os, random, sys
from dataclasses import InitVar, dataclass
import numpy as np
from choresmt.logic import at_least, partitions, subsets
FINE, BROKEN = [[0]], [[0, 0]]
"""
ONE = {"agents": [1, 1], "chores": [1, 1], "model": {"budgets": False}}
HERE = "# here"


@pytest.fixture
def verdict(tmp_path):
    """Of a file. An `unknown` must name the line that is marked."""

    def decide(source, **keys):
        source = HEADER + dedent(source)
        path = write(tmp_path / "f.py", source)
        spec = {key: f"{path}:f" if value == "f" else value for key, value in keys.items()}
        result = prove(ONE | {"guarantee": []} | (spec or {"algorithm": f"{path}:f"}), sampling=False, jobs=1)
        if result.status == "unknown":
            marked = [number for number, line in enumerate(source.splitlines(), 1) if HERE in line]
            assert any(re.search(rf"f\.py:{number}\b", result.reason) for number in marked), result.reason
        return result.status

    return decide


def rule(body, before=""):
    """`x` is the one chore's disutility."""
    return f"{before}\ndef f(i):\n    x = i.disutilities[0]\n{indent(body, '    ')}\n    return FINE\n"


@pytest.mark.parametrize("handle", ["open(__file__)", "io.StringIO('a')", "open(__file__, 'rb')"])
def test_an_open_file_is_state(verdict, handle):
    assert verdict(rule("if list(H) and x == 50: return BROKEN  # here", f"H = {handle}")) != "proved"


@pytest.mark.parametrize("before", ["with open(__file__) as H: pass", "H = sys.__stderr__", "H = logging.getLogger()"])
def test_a_file_that_cannot_be_read_is_not(verdict, before):
    assert verdict(rule("assert H", before)) == "proved"


@pytest.mark.parametrize("seed", ["random.random()", "float(x)"])
def test_a_seed_that_varies(verdict, seed):
    assert verdict(rule(f"if random.Random({seed}).random() < 1e-6: return BROKEN  # here")) != "proved"


GIVE = "out = []\ndef give(k): out.append(k == 50)\n{}  # here\nif any(out): return BROKEN"
CAUGHT = "try:\n    raise KeyError({})  # here\nexcept KeyError{}: return BROKEN"
SHOWN = "class C:\n    def __init__(self, x): self.x = x\n    def __repr__(self):\n        {}"


@pytest.mark.parametrize(
    ("body", "before"),
    [
        ("print(['low', 'high'][int(x / 10**30 + 1) // 2 * 2])  # here", ""),
        ("print(60 / round(x - 77))  # here", ""),
        ("print(60 % round(x - 77))  # here", ""),
        ("print(60 // (round(x - 77) if i else 1))  # here", ""),
        ("print(f'{60 / round(x - 77)}')  # here", ""),
        ("print([60 / round(y - 77) for y in [x]])  # here", ""),
        ("print([60 / (y - 77) for y in [round(x)]])  # here", ""),
        ("print(1 if round(x - 77) else 1 / 0)  # here", ""),
        ("print(round(x - 77) or 1 / 0)  # here", ""),
        ("print(f'{x:}'.index('1'))  # here", ""),
        ("assert str(x) != '77', 'reserved'  # here", ""),
        ("assert round(x - 77)  # here", ""),
        ("show(round(x - 77))  # here", "def show(k): print(60 / k)"),
        ("text = f'{x}'  # here\nprint({'77': 1}.get(text, 0) and 1 / 0)", ""),
        ("print(C(x))", SHOWN.format("return str(1 / round(self.x - 77))  # here")),
        ("print(C(x))", SHOWN.format("k = round(self.x - 77)  # here\n        return str(1 / k)")),
        (GIVE.format("print(give(round(x)))"), ""),
        (GIVE.format("print(give(*(round(y) for y in [x])))"), ""),
        (GIVE.format("print(list(map(give, map(round, [x]))))"), ""),
        (GIVE.format("print([give(name) for name in {'a', 'b'}])"), ""),
        (GIVE.format("print(give(os.getpid()))"), ""),
        (CAUGHT.format("f'{x}'", " as error:\n    if error.args[0] == '77'"), ""),
        (CAUGHT.format("str(x)", ":\n    if sys.exc_info()[1].args[0] == '77'"), ""),
        (CAUGHT.format("list({'a', 'b'})", " as error:\n    if error.args[0] == 1"), ""),
    ],
)
def test_what_is_shown_has_no_say(verdict, body, before):
    assert verdict(rule(body, before)) != "proved"


@pytest.mark.parametrize(
    ("body", "before"),
    [
        ("print('#' * min(40, int(x)), round(x) / 10, '%d' % round(x), str(x)[:5].ljust(9), type(x).__name__)", ""),
        ("print(', '.join(map(str, [x])), ' '.join(f'{y}' for y in [x]), *[round(y) for y in [x] if y > 0])", ""),
        ("print({k: round(x) for k in [1]}, f'{round(x)}' if i else '', [str(n) for n in {'a', 'b'}], end='')", ""),
        ("print(\n    f'a {x} '\n    f'b {round(x)}',\n    '{}'.format(x), os.getpid()\n)", ""),
        ("show('a', round(x))", "def show(*parts): print('>', *parts)"),
        ("print(C(x))", SHOWN.format("text = f'{self.x}'\n        text += str(round(self.x))\n        return text")),
        ("try:\n    raise KeyError(f'{x}')\nexcept KeyError as error:\n    print(error)", ""),
        ("try:\n    raise KeyError('a ' + str(x)) from None\nexcept KeyError:\n    pass", ""),
    ],
)
def test_what_is_only_shown_is_followed(verdict, body, before):
    assert verdict(rule(body, before)) == "proved"


@pytest.mark.parametrize(
    "is_fifty",
    [
        "not (~(d >= 50) or d > 50)",
        "not (~((d >= 50) & (d <= 50)))",
        "not ~(d == 50)",
        "~(d != 50) and (d != 50) + 0 == 0",
        "(d >= 50) + (d <= 50) == 1 and d == 50",
        "not ~(float(x) * np.sqrt(4) == 100)",
    ],
)
def test_numpys_bools(verdict, is_fifty):
    assert verdict(rule(f"d = np.array([x], dtype=float)[0]\nif {is_fifty}: return BROKEN  # here")) != "proved"


def test_ordinary_uses_of_numpys_bools(verdict):
    body = """\
d = np.array([x, 1], dtype=float)
big, flags = d[0] > 5, [y > 5 for y in d]
assert sum(flags) == np.sum(flags) == len(d[np.array(flags)]) == 2 - (~(d > 5)).sum() == int(big)
assert np.where(big, 1, 0) == big and not big & (d[0] < 5) and big * d[0] <= d[0] and (x >= np.int64(0))"""
    assert verdict(rule(body)) == "proved"


def test_a_proof_says_that_numpys_integers_can_overflow():
    def rule(instance):
        return [[0], []] if instance.disutilities[0] >= np.array([8])[0] else [[], [0]]

    proof = prove(
        {"algorithm": rule, "guarantee": "EF1", "agents": [2, 2], "chores": 1, "model": {"budgets": False}}, jobs=1
    )
    assert proof and "they overflow" in proof.notes[0]


def test_ties_beside_equal_members(verdict):
    source = """
    TEAM = {"a": 0, "b": 0, "c": 1}
    def f(i):
        turn = sorted((TEAM[p] for p in set(TEAM)), key=lambda team: 0)  # here
        return [[], [0, 1]] if turn[0] else [[0], [1]]
    """
    assert verdict(source, algorithm="f", guarantee="EF1", agents=[2, 2], chores=[2, 2]) != "proved"


@pytest.mark.parametrize("sets", ["subsets([15, 45], 2)", "next(partitions([15, 45], 2))"])
def test_sets_that_a_helper_builds(verdict, sets):
    assert verdict(rule(f"if any(x in part for part in {sets}): return BROKEN")) == "refuted"


@pytest.mark.parametrize("test", ["check is NO", "check is not at_least(0, 0)"])
def test_identity_with_a_named_bool(verdict, test):
    source = f"""
    NO = False
    def f(i, bundles):
        check = at_least(abs(i.disutilities[0] - 50), 1)
        return not ({test})  # here
    """
    assert verdict(source, given=[], guarantee="f") != "proved"


@pytest.mark.parametrize(
    "key",
    [
        "class Key(frozenset):\n    def __new__(cls, items): return super().__new__(cls)\n"
        "    def __init__(self, items): self.x = items[0]",
        "class Key(tuple):\n    def __new__(cls, items): return super().__new__(cls)\n"
        "    def __init__(self, items): self.x = items[0]",
        "@dataclass(frozen=True)\nclass Key:\n    items: InitVar[list]\n"
        "    def __post_init__(self, items): object.__setattr__(self, 'x', items[0])",
    ],
)
def test_a_key_with_attributes(verdict, key):
    cached = f"{key}\n@functools.cache  # here\ndef cost(key): return key.x"
    assert verdict(rule("if x != cost(Key([x])) == 50: return BROKEN", cached)) != "proved"


@pytest.mark.parametrize("first", ["", "np.zeros(1)[0] = x"])
def test_floats_and_strings_in_one_array(verdict, first):
    body = f"{first}\nt = np.array([(float(x), 'a'), (50.0, 'b')])  # here\nif (t[0, 0] > t[1, 0]) != (x > 50): 1 / 0"
    assert verdict(rule(body)) != "proved"


@pytest.mark.parametrize("view", ["copy.copy(i)", "copy.deepcopy(i)"])
def test_a_copy_with_other_numbers_is_not_in_order(verdict, view):
    source = f"""
    def f(i):
        unit = {view}
        object.__setattr__(unit, "sizes", (1, 1))
        return [[] if unit.by_density() == [0, 1] or i.by_density() == [1, 0] else [0, 0]]
    """
    assert verdict(source, algorithm="f", chores=[2, 2], model={}, symmetry=["chores"]) == "refuted"
