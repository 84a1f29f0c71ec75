"""What depends on chance, order or earlier calls is never proved, unless it holds for every outcome."""

import datetime
import functools
import heapq
import io
import itertools
import math
import pickle
import random
import re
import statistics
import sys
import time
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from pathlib import Path
from random import random as draw

import numpy as np
import pytest
from numpy.random import rand

from choresmt import InputError, Instance, allocate, prove, verify
from choresmt.symbolic import selftest
from tests.helpers import claim, read_certificate, write, write_certificate

FINE, BROKEN = [[]], [[0, 0]]
SOURCE = Path(__file__).read_text().splitlines()


def verdict(rule, **keys):
    return claim(rule, [], 1, 1, **keys)


def assert_refused(rule, message, **keys):
    """The reason names a line of this file, and what to do."""
    proof = verdict(rule, **keys)
    assert proof.status == "unknown" and message in proof.reason and "; " in proof.reason
    return SOURCE[int(re.search(r"at test_refusals.py:(\d+)", proof.reason)[1]) - 1]


class Person:
    def __init__(self, name):
        self.name = name


@dataclass(frozen=True)
class Named:
    name: str


@dataclass(frozen=True)
class Numbered:
    number: int


class Salted(Numbered):
    def __hash__(self):
        return hash(("agent", self.number))


class Names(set):
    pass


Side = Enum("Side", "LEFT RIGHT")
NAMES = [f"a{index}" for index in range(2)]
KNOWN = set(NAMES)


@pytest.mark.slow
@pytest.mark.parametrize(
    "look",
    [
        lambda: set(NAMES).pop(),
        lambda: next(iter(frozenset(NAMES))),
        lambda: list({name for name in NAMES}),  # noqa: C416
        lambda: [*set(NAMES)],
        lambda: [name for name in KNOWN],  # noqa: C416
        lambda: list(KNOWN),
        lambda: list(KNOWN | {"b"}),
        lambda: list(Names(NAMES)),
        lambda: dict.fromkeys(set(NAMES)),
        lambda: list(dict.fromkeys(NAMES).keys() - {"b"}),
        lambda: list(map(list, [set(NAMES)])),
        lambda: "".join(set(NAMES)),
        lambda: str(set(NAMES)),
        lambda: heapq.nsmallest(1, set(NAMES), key=len),
        lambda: list(itertools.permutations(set(NAMES))),
        lambda: sum(([name] for name in set(NAMES)), []),  # noqa: RUF017
        lambda: sum(k * len(name) for k, name in enumerate(set(NAMES))),
        lambda: any(print(name) for name in set(NAMES)),
        lambda: tuple({(name, 1) for name in NAMES}),
        lambda: tuple(set(map(Person, NAMES))),
        lambda: tuple(set(map(Named, NAMES))),
        lambda: tuple(set(Side)),
        lambda: tuple(set(map(Salted, range(2)))),
        lambda: tuple({None, 1}),
        lambda: min({Person(""), Person("")}, key=lambda person: person.name),
    ],
)
@pytest.mark.parametrize("sampling", [False, True])
def test_the_order_of_a_set_is_never_relied_on(look, sampling):
    assert "lambda:" in assert_refused(lambda i: (look(), FINE)[1], "order of a set", sampling=sampling)


@pytest.mark.parametrize(
    "look",
    [
        lambda: "a0" in KNOWN and len(set(NAMES) - {"a0"}) == 1,
        lambda: sorted(set(NAMES)) == NAMES and max(KNOWN) == "a1",
        lambda: sorted(set(map(Person, NAMES)), key=lambda person: person.name)[0].name == "a0",
        lambda: sum(1 for name in KNOWN) == 2 and all(name > "a" for name in KNOWN),
        lambda: min((1, name) for name in KNOWN) == (1, "a0"),
        lambda: {"a0"}.pop() == "a0" and list({1, 0}) == [0, 1] and len(list({(1, 2), (0, 3)})) == 2,
        lambda: len(list(set(map(Numbered, range(3))))) == 3,
        lambda: random.Random(5).random() == random.Random(5).random(),
        lambda: np.random.default_rng(5).random() == np.random.default_rng(5).random(),
    ],
)
def test_what_is_the_same_in_every_run_is_followed(look):
    proof = verdict(lambda i: FINE if look() else BROKEN, sampling=True)
    assert proof.status == "proved" and not proof.notes


@pytest.mark.parametrize(
    "first",
    [
        lambda i: min(KNOWN, key=len),
        lambda i: sorted(KNOWN, key=len)[0],
        lambda i: NAMES[np.argsort(np.zeros(2) + i.sizes[0])[0]],
    ],
)
def test_ties_that_nothing_breaks_are_followed_in_every_order(first):
    assert verdict(lambda i: FINE if first(i) in NAMES else BROKEN).status == "proved"
    for name in NAMES:
        assert verdict(lambda i, name=name: FINE if first(i) == name else BROKEN).status != "proved"


def test_a_predicate_leaves_nothing_to_chance_or_ties():
    assert_refused("densest-first", "random number", assume=[lambda i: random.random() < 2])
    assert_refused("densest-first", "order of a set", assume=[lambda i: min(KNOWN, key=len)])
    assert_refused("densest-first", "argsort", assume=[lambda i: np.argsort(np.zeros(2))[0] == 0])


class Holder:
    def __init__(self):
        self.rng = random.Random()
        self.bound = self.rng.random
        self.modern, self.legacy = np.random.default_rng(), np.random.RandomState(1)


HOLDER = Holder()


def shuffled():
    items = [0, 1, 2]
    random.shuffle(items)
    return items


@pytest.mark.slow
@pytest.mark.parametrize(
    "unlucky",
    [
        lambda: random.random() < 1e-12,
        lambda: draw() > 0.999999,
        lambda: HOLDER.rng.uniform(2, 4) == 3,
        lambda: random.Random().randrange(50) == 49,
        lambda: random.choice("abc") == "c" and random.choice("abc") == "a",
        lambda: random.getrandbits(3) == 7,
        lambda: random.choices("abc", k=2) == ["c", "b"],
        lambda: shuffled() == [2, 0, 1],
        lambda: random.sample(range(4), 2) == [3, 1],
    ],
)
def test_every_outcome_of_the_random_module_is_followed(unlucky):
    lucky = verdict(lambda i: (unlucky(), FINE)[1])
    assert lucky.status == "proved" and "every outcome" in lucky.notes[-1]
    found = verdict(lambda i: BROKEN if unlucky() else FINE).counterexample
    assert found.draws and "at test_refusals.py" in found.steps[0]


def test_a_function_that_seeds_its_generator_is_taken_at_its_word():
    def rule(i):
        random.seed(1)
        return FINE if random.randrange(1000) == 137 else BROKEN

    assert rule(None) == FINE and verdict(rule, sampling=True)


def test_certificates_cover_draws(tmp_path):
    source = "import random\ndef rule(i):\n    return [[0] if random.randrange(3) == %d else []]"
    spec = {"algorithm": f"{tmp_path / 'rules.py'}:rule", "guarantee": [], "agents": 1, "chores": 1}
    for unlucky, status in ((3, "proved"), (2, "refuted")):
        rules = write(tmp_path / "rules.py", source % unlucky)
        assert prove(spec, certificate=tmp_path / status).status == status
        assert verify(tmp_path / status, functions=rules)
    assert verify(tmp_path / "proved", functions=rules).status == "invalid"
    header, end = read_certificate(tmp_path / "refuted")
    assert not verify(write_certificate(tmp_path / "c", [header | {"draws": [0]}, end]), functions=rules)


@pytest.mark.parametrize(
    ("look", "message"),
    [
        (lambda i: HOLDER.modern.random(), "random generator"),
        (lambda i: HOLDER.legacy.permutation(3), "random generator"),
        (lambda i: HOLDER.modern.spawn(1), "random generator"),
        (lambda i: print(math.sqrt(100 - i.sizes[0])), "machine float"),
        (lambda i: print(i.sizes[0], file=io.StringIO()), "formats"),
        (lambda i: print(*i.sizes, file=io.StringIO()), "formats"),
        (lambda i: HOLDER.bound(), "random generator"),
        (lambda i: np.random.rand(), "random generator"),
        (lambda i: rand(), "random generator"),
        (lambda i: np.random.default_rng().random(), "chance from the system"),
        (lambda i: random.SystemRandom().random(), "chance from the system"),
        (lambda i: time.time() % 2, "reads the time"),
        (lambda i: time.perf_counter() - 5 > 0, "reads the time"),
        (lambda i: i.sizes[0] * time.time(), "reads the time"),
        (lambda i: time.strftime("%S"), "reads the time"),
        (lambda i: np.empty(2)[0] > 0, "np.empty"),
        (lambda i: datetime.date.today(), "uses datetime"),
        (lambda i: Path("/nowhere/counter").write_text("1"), "writes to a file"),
        (lambda i: hash("a"), "hash()"),
        (lambda i: sorted([[], []], key=id), "id()"),
        (lambda i: sorted(map(Person, NAMES), key=str), "address"),
        (lambda i: np.argpartition(np.zeros(2), 1), "argpartition"),
        (lambda i: math.sqrt(i.sizes[0]), "machine float"),
        (lambda i: i.sizes[0] ** 0.5, "power"),
        (lambda i: i.sizes[0] * Decimal(1), "Decimal"),
        (lambda i: round(i.sizes[0]), "rounds"),
        (lambda i: i.sizes[0] // 1, "rounds"),
        (lambda i: i.sizes[0].denominator, "digits"),
        (lambda i: f"{i.sizes[0]}" == "1", "formats"),
        (lambda i: list({i.sizes[0], i.budgets[0]}), "order of a set of numbers"),
        (lambda i: type(i.sizes[0]) is Fraction, "type()"),
        (lambda i: i.sizes[0].__class__, "class"),
        (lambda i: isinstance(np.zeros(1)[0] + float(i.sizes[0]), np.floating), "class"),
        (lambda i: hasattr(i.sizes[0], "limit_denominator"), "for limit_denominator"),
        (lambda i: getattr(i.sizes[0], "dtype", None), "for dtype"),
        (lambda i: ~i.sizes[0], "for __invert__"),
        (lambda i: 2 ** i.sizes[0], "power"),
        (lambda i: pickle.dumps(i.sizes[0]), "for __reduce_ex__"),
        (lambda i: statistics.stdev([i.sizes[0], i.budgets[0]]), "it calls statistics, where"),
        (lambda i: Instance(disutilities=i.disutilities, agents=1), "it calls choresmt.Instance, which needs actual"),
        (lambda i: np.sin(np.zeros(1) + float(i.sizes[0])), "for sin"),
    ],
)
def test_what_cannot_be_followed_names_its_line(look, message):
    assert "(lambda i:" in assert_refused(lambda i: (look(i), FINE)[1], message)


def swallowing(instance):
    try:
        round(instance.sizes[0])
    except BaseException:
        return FINE
    return BROKEN


def forgiving(instance):
    try:
        np.signbit(np.array(instance.sizes, dtype=float))
    except TypeError:
        return FINE
    return BROKEN


def endless(instance):
    while True:
        pass


def halving(instance):
    size = instance.sizes[0]
    while size > 1:
        size /= 2
    return FINE


def lazy(instance):
    return [(0 for name in KNOWN if name == "b")]


def remembered(text):
    print(text)
    return text


def prints_and_uses(instance):
    return FINE if remembered(f"{instance.sizes[0]}") == "1" else BROKEN


def stores_and_uses(instance):
    text = f"{instance.sizes[0]}"
    print(text)
    return FINE if text == "1" else BROKEN


def carries(instance):
    try:
        raise ValueError(int(instance.sizes[0]))
    except ValueError as error:
        return FINE * error.args[0]


class Bundles:
    def __iter__(self):
        return iter([[name for name in KNOWN if name == "b"]])


@dataclass(frozen=True)
class Keyed:
    name: int
    sizes: tuple = field(compare=False)


@functools.cache
def first_size(keyed):
    return keyed.sizes[0]


@functools.cache
def cached(make):
    return make()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (carries, "rounds"),
        (lambda i: Bundles(), "order of a set"),
        (lambda i: FINE * (first_size(Keyed(0, i.sizes)) > 0), "leave out part"),
        (lambda i: FINE * len(list(cached(lambda: iter([0])))), "state"),
        (lambda i: FINE * (cached(lambda: random.Random(5)).random() < 2), "state"),
        (swallowing, "rounds"),
        (forgiving, "catches a TypeError"),
        (endless, "never end"),
        (halving, "never end"),
        (lazy, "order of a set"),
        (prints_and_uses, "formats"),
        (stores_and_uses, "formats"),
    ],
)
def test_nothing_slips_past_the_watch(rule, message):
    assert_refused(rule, message)


class Counting:
    __slots__ = ("calls",)
    shared = 0

    def __init__(self):
        self.calls = 0

    def own(self, instance):
        self.calls += 1
        return FINE

    def common(self, instance):
        Counting.shared += 1
        return FINE


def in_a_default(instance, seen={"calls": 0}):  # noqa: B006
    seen["calls"] += 1
    return FINE


def with_argument(calls, instance):
    calls += [0]
    return FINE


@functools.cache
def cached_list():
    return [+1]


def in_a_cache(instance):
    calls = cached_list()
    calls += [0]
    return FINE


BOXES, TURNS, ARRAY = [Counting()], Person(itertools.cycle([0, 1])), np.zeros(1)


def in_an_array(instance):
    ARRAY[0] += 1
    return FINE


def in_a_global(instance):
    global CALLS
    CALLS = +1
    return FINE


@pytest.mark.parametrize(
    "rule",
    [
        Counting().own,
        Counting().common,
        lambda i: BOXES[0].own(i),
        in_a_default,
        functools.partial(with_argument, []),
        in_a_cache,
        in_an_array,
        in_a_global,
        lambda i: FINE * (+next(TURNS.name) < 2),
    ],
)
def test_state_between_calls(rule):
    assert "+" in assert_refused(rule, "state")


def test_state_that_settles_after_the_first_call():
    first = [True]

    def rule(i):
        first[0] = False
        return FINE

    assert_refused(rule, "state", sampling=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "import random; X = random.random()",
        "from random import choice; X = choice([0, 1])",
        "X = list({'a', 'b'})",
        "X = [name for name in {'a', 'b'}]",
        "X = hash('a')",
        "from time import time; X = time()",
        "import datetime; X = datetime.datetime.now()",
        "X = np.random.rand()",
        "X = np.random.default_rng().random()",
    ],
)
@pytest.mark.parametrize("place", ["rules", "settings"])
def test_chance_while_a_file_loads(tmp_path, line, place):
    sources = {"rules": "import settings\n", "settings": "\n"}
    sources[place] += f"import numpy as np\n{line}\n"
    write(tmp_path / "settings.py", sources["settings"])
    source = sources["rules"] + f"def rule(i): return [[]] * ({'settings.' * (place == 'settings')}X is not None)"
    rule = f"{write(tmp_path / 'rules.py', source)}:rule"
    proof = verdict(rule)
    assert proof.status == "unknown" and f"at {place}.py:3 " in proof.reason
    assert allocate({"sizes": [1], "disutilities": [1], "budgets": [1]}, algorithm=rule).feasible


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        ("LIMIT = 1\nDEMO = [random.random() for _ in range(LIMIT)]\ndef rule(i): return [[]] * LIMIT", "proved"),
        ("def rule(i): return [[]]\nprint(rule(random.random()))", "proved"),
        ("A = []\nB = A\nB.append(random.random())\ndef rule(i): return [[]] * len(A)", "unknown"),
        ("A = []\ndef fill(): A.append(random.random())\nfill()\ndef rule(i): return [[]] * len(A)", "unknown"),
        ("X = random.random()\ndef rule(i, x=X): return [[]]", "unknown"),
        ("X = random.random()\nY = X < 2\ndef rule(i): return [[]] * Y", "unknown"),
        ("def one(i): return [[]]\nrule = random.choice([one, one])", "unknown"),
        ("def rule(i): return [[]] * (rule.x < 2)\nrule.x = random.random()", "unknown"),
        ("X = 1\nif random.random() > 2: X = 0\ndef rule(i): return [[]] * X", "unknown"),
    ],
)
def test_chance_at_loading_matters_if_the_function_can_see_it(tmp_path, lines, status):
    rules = write(tmp_path / "rules.py", f"import random\n{lines}")
    assert verdict(f"{rules}:rule").status == status


@pytest.mark.slow
@pytest.mark.parametrize(
    ("helper", "body", "message"),
    [
        ("import random\nX = random.random()", "import kept", "random number"),
        ("import itertools\nTURNS = itertools.cycle([0])", "next(kept.TURNS)", "state"),
        ("SEEN = []", "kept.SEEN.append(0)", "state"),
        ("import numpy\nRNG = numpy.random.default_rng(0)", "kept.RNG.random()", "random generator"),
    ],
)
@pytest.mark.parametrize("folder", ["", "site-packages"])
def test_what_a_helper_or_a_library_keeps(tmp_path, monkeypatch, helper, body, message, folder):
    (tmp_path / folder).mkdir(exist_ok=True)
    monkeypatch.syspath_prepend(write(tmp_path / folder / "kept.py", helper).parent)
    source = f"{'import kept' * ('import' not in body)}\ndef rule(i):\n    {body}\n    return [[]]"
    proof = verdict(f"{write(tmp_path / 'rules.py', source)}:rule", sampling=True)
    sys.modules.pop("kept", None)
    loads_alike = folder and body == "import kept"  # As the manual says, an installed library is taken to.
    assert loads_alike or (proof.status == "unknown" and message in proof.reason)


def test_a_loop_that_draws_until_it_is_lucky_ends():
    assert_refused(lambda i: FINE * len(random.sample(range(100), 2)[:1]), "never end", sampling=True)


def test_the_instance_keeps_no_state():
    assert verdict(lambda i: setattr(i, "calls", 1) or FINE).counterexample.reason == "error"


def test_a_predicate_that_forgets_all_is_an_error():
    with pytest.raises(InputError, match="generator"):
        verdict("densest-first", assume=[lambda i: (size > 1 for size in i.sizes)])


def test_an_ordinary_file_loads_without_objection(tmp_path):
    source = """
from __future__ import annotations
import abc, collections, dataclasses, enum, logging, random, re, typing, uuid, wave
logging.basicConfig()
RNG, NAMES, WEIGHTS = random.Random(), sorted({"a", "b"}), [random.Random(1).random()]
Pair = collections.namedtuple("Pair", "a b")
class Kind(enum.Enum):
    A, B = 1, 2
class Rule(typing.Protocol):
    def run(self): ...
    def stop(self): ...
class Base(abc.ABC):
    @abc.abstractmethod
    def run(self): ...
    @abc.abstractmethod
    def stop(self): ...
@dataclasses.dataclass(slots=True, order=True)
class Agent:
    name: str
    chores: list[int] = dataclasses.field(default_factory=list)
def rule(i):
    logging.info("%s", Kind(1))
    return [Agent(Pair(NAMES, re.match("[ab]", "a")).a).chores]
"""
    proof = verdict(f"{write(tmp_path / 'rules.py', source)}:rule", sampling=True)
    assert proof.status == "proved", proof.reason


def test_the_watch_leaves_python_as_it_was():
    def everything():
        return [dict(vars(owner)) for owner in (set, dict, int, tuple, Fraction, random, random.Random, np.ndarray)]

    before, names = everything(), set(globals())
    assert verdict(lambda i: FINE * len({i.sizes[0], sum(i.sizes)}))
    assert everything() == before and set(globals()) == names


def test_a_python_on_which_the_watch_is_blind_proves_nothing(monkeypatch):
    monkeypatch.setattr(selftest, "_MUST_BE_REFUSED", ["[a, b]"])
    monkeypatch.setattr("choresmt.symbolic.routine.blind_spot", selftest.blind_spot.__wrapped__)
    proof = verdict(lambda i: FINE)
    assert proof.status == "unknown" and "hides what" in proof.reason
