import datetime
import json
import zipfile
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import jsonschema
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from choresmt import InputError, InputWarning, Instance, allocate, generate, load_allocation, load_instance, prove, save
from choresmt.adapters import allocation_from_fairpyx, from_fairpyx, from_pandas
from choresmt.claims.spec_files import load_spec
from choresmt.model import limits
from tests.helpers import EXAMPLES, ROOT, THEOREM_7, any_instance, write

BUDGETS = {"Zoë": 2, "Bob": 3}
CLEAN = "name,size,disutility\ncafé,1.5,4\nbins,0.75,2\n"
EXPECTED = Instance(
    agents=["Zoë", "Bob"], chores=["café", "bins"], sizes=[1.5, 0.75], disutilities=[4, 2], budgets=[2, 3]
)
SCHEMA = json.loads((ROOT / "choresmt/formats/instance.schema.json").read_text())


@pytest.fixture
def read(tmp_path):
    def load(content, name="chores.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_instance(tmp_path / name, **{"budgets": BUDGETS} | options)

    return load


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace("é", "e\u0301"),
        "name;size;disutility\ncafé;1,5;4\nbins;0,75;2\n",
        "sep=;\nname;size;disutility\ncafé;1,500;4\nbins;0,75;2\n",
        'name,size,disutility\ncafé,"1,5",4\nbins,"0,75",2\n',
        " Effort , TASK ,Hours,,\n4, café ,1.5,,\n\n,,,,\n2,bins\u00a0, 0.75 ,,\n",
        "Our chores, week 3\n\nChore name,Estimated time,Cost,Notes\ncafé,3/2,4,often\nbins,¾,2,\n",
        "chore,time (h),cost\ncafé,1:30,4\nbins,45 min,2\n",
        "chore,hours,cost\ncafé,1h30,4\nbins,0:45:00,2\n",
        "chore,hours per week,cost\ncafé,1 hour 30 mins,4\nbins,0.75,2\n",
        "chore,hours,cost\ncafé,1½,4.0\nbins,.75,2e0\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*read as hours")
@pytest.mark.filterwarnings("error")
def test_a_file_as_people_save_it(read, content):
    assert read(content) == EXPECTED


def test_units_are_converted_or_left_alone(read):
    minutes = "task,minutes,effort\ncafé,90,4\nbins,45,2\n"
    assert read(minutes, budgets={"Zoë": "2h", "Bob": "180 min"}) == EXPECTED
    assert read(minutes, budgets={"Zoë": "2:00", "Bob": "3:00"}) == EXPECTED
    with pytest.raises(InputError, match="hours or minutes"):
        read(minutes)
    with pytest.warns(InputWarning, match="read as hours"):
        assert read("task,time,effort\ncafé,1:30,4\nbins,45 min,2\n") == EXPECTED


def test_a_guess_is_announced(read):
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read(CLEAN.encode("cp1252")) == EXPECTED
    assert read(CLEAN.replace("café", "łóżko").encode("cp1250"), encoding="cp1250").chores[0] == "łóżko"
    with pytest.warns(InputWarning, match="cell D1: the column 'colour' is not used"):
        read("name,size,cost,colour\nx,1,1,red\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('name,size,cost\nx,"1,500",4\n', "cell B2: '1,500' could have a decimal or a thousands separator"),
        ("name;size;cost\nx;1.500;4\n", "cell B2: '1.500' could have"),
        ("name,size,cost\nx,1,5,4\n", "cell D2: '4' has no heading"),
        ("name,size,cost\nx,45 min,4\ny,2,1\n", "cell B3: other sizes have a unit"),
        ("name,minutes,cost\nx,1:30,4\n", "cell B2: '1:30' could be hours and minutes"),
        ("name,size,cost\nx,,4\n", "cell B2: is empty"),
        ("name,size,cost\nx,0,4\n", "cell B2: must be greater than 0"),
        ("name,size,cost\nx,1,lots\n", "cell C2: expected a finite number"),
        ("name,size,cost\nx,1,1e999999999\n", "cell C2: the exponent"),
        ("name,size,cost\nx,1,4\n\nx,2,4\n", "cell A4: the chore 'x' is given twice; it is also in row 2"),
        ("name,size,cost\nx,1,4\nTotal,1,4\n", "cell A3: this looks like a row of totals"),
        ('size,cost,name\n1,4,"x\n2,5,y\n', "line 2: a quotation mark is never closed"),
        ("name,size,time,cost\nx,1,2,4\n", "both name the size column"),
        ("name,size,Zoë,Bobb\nx,1,2,4\n", "cell D1: unknown agent 'Bobb'; did you mean 'Bob'"),
        ("name,size,Zoë\nx,1,2\n", "no disutility column for 'Bob'"),
        ("x,1,4\n", "no header row"),
        ("name,size,cost\nx\0,1,4\n", "NUL character"),
        (CLEAN.encode() + b"\xeb,1,1\n", "not UTF-8 text at byte 45"),
        ("\n", "empty"),
        (b"\xd0\xcf\x11\xe0....", "old or encrypted Excel"),
    ],
)
def test_what_is_ambiguous_names_the_cell(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_row_of_totals_is_not_an_agent(read, tmp_path):
    with pytest.raises(InputError, match="cell A3: this looks like a row of totals"):
        read(CLEAN, budgets=write(tmp_path / "b.csv", "name,budget\nBob,3\nTotal,3\n"))


def test_a_column_for_each_agent(read):
    assert read("name,size,bob,ZOË\nx,1,2,4\n").disutilities == ((4,), (2,))
    both = read("task,Zoë's time,Bob's time,cost (Bob),cost (Zoë)\nx,1,2,3,4\n")
    assert (both.sizes, both.disutilities) == (((1,), (2,)), ((4,), (3,)))
    assert read("chore,Ann,Ben\nx,1,2\n", budgets=None).agents == ("Ann", "Ben")
    assert read("item,value\nx,1\n", budgets=None, agents=3).kind == "goods"


def test_the_examples_agree():
    table = load_instance(EXAMPLES / "household.csv", budgets=EXAMPLES / "household-budgets.csv")
    assert table.view() == load_instance(EXAMPLES / "household.json").view()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_xlsx(tmp_path):
    chores = [["Chores"], [], [None, "Task", "Time", "Effort"], [None, "café", datetime.time(1, 30), 4.000000000000001]]
    chores.append([None, "bins", datetime.timedelta(minutes=45), "2"])
    people = [["Person", "Hours available"], ["Zoë", 2], ["Bob", 3]]
    assert load_instance(workbook(tmp_path / "a.xlsx", People=people, Chores=chores)) == EXPECTED
    for cell, message in (
        ("=1+1", "formula has no saved result"),
        (datetime.date(2026, 1, 2), "is a date"),
        (True, "boolean"),
    ):
        with pytest.raises(InputError, match=f"sheet 'Chores', cell B2: .*{message}"):
            load_instance(
                workbook(tmp_path / "b.xlsx", Chores=[["name", "size", "cost"], ["x", cell, 1]], People=people)
            )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.filterwarnings("ignore::choresmt.InputWarning")
def test_json_and_toml_take_the_same_encodings(read, tmp_path, encoding):
    assert read(json.dumps(EXPECTED.to_json(), ensure_ascii=False).encode(encoding), "a.json", budgets=None) == EXPECTED
    (tmp_path / "s.toml").write_bytes(
        'title = "é"\r\nguarantee = ["EF1"]\r\nagents = 1\r\nchores = 1\r\n'.encode(encoding)
    )
    assert prove(tmp_path / "s.toml").spec.title == "é"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"disutilities": [[NaN]]}', r"disutilities\[0\]\[0\]: expected a finite number"),
        ('{"disutilities": [[1e999999999]]}', "exponent"),
        ('{"disutilities": [[' + "9" * 10**5 + "]]}", "at most 4000 digits"),
        ('{"agents": 1, "agents": 2}', "'agents' is given twice"),
        ("[" * 40 + "]" * 40, "nested beyond"),
        ("[" * 10**5, "nested beyond"),
        ('{"agents": 1,}', "line 1, column 1[34]"),
        ('{"agents": [{"name": "A", "budgt": 1}], "chores": []}', r"agents\[0\]: unknown key 'budgt'; did you mean"),
        ('{"agents": ["A", "B"], "chores": [{"name": "x", "disutility": {"A": 1}}]}', "no number for 'B'"),
        (
            '{"agents": [{"budget": 1}], "chores": [{"name": "x", "disutility": 1}]}',
            r"chores\[0\] \('x'\): size is missing",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_bad_json(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, "a.json", budgets=None)


def test_json_decimals_are_exact(read):
    assert read('{"disutilities": [[0.10000000000000000001]]}', "a.json", budgets=None).disutilities[0][0] > Fraction(
        1, 10
    )


def test_size_limits(read, tmp_path, monkeypatch):
    with open(tmp_path / "big.json", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        load_instance(tmp_path / "big.json")
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 2**21)
    with pytest.raises(InputError, match="unpacks to more"):
        load_instance(tmp_path / "bomb.xlsx")


def test_spliddit(read):
    instance = read("2 2\r\n\r\n 600\t 400\r\n 0\t1000\r\n\r\n1 2", "a.instance", budgets=None)
    assert (instance.kind, instance.values) == ("goods", ((600, 400, 400), (0, 1000, 1000)))


SEEDS = [CLEAN.encode(), json.dumps(EXPECTED.to_json()).encode(), json.dumps(THEOREM_7).encode(), b"2 2\n1 2\n3 4\n1 1"]
PIECES = [
    b",",
    b";",
    b'"',
    b"\n",
    b"[",
    b"{}",
    b"[]",
    b"null",
    b"-",
    b"1:30",
    b"name",
    b"size",
    b"\xff",
    b"\0",
    b"1e9",
    b" h",
    b"\\ud800",
]


@st.composite
def damaged(draw):
    data = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(st.sampled_from(PIECES) | st.binary(max_size=3)) + data[at + draw(st.integers(0, 6)) :]
    return data


@pytest.mark.slow
@settings(max_examples=500)
@given(damaged() | st.binary() | st.binary().map(b"PK\x03\x04".__add__), st.sampled_from([None, BUDGETS]))
@pytest.mark.filterwarnings("ignore::choresmt.InputWarning")
def test_any_bytes_give_an_instance_or_a_clear_error(tmp_path_factory, data, budgets):
    path = tmp_path_factory.getbasetemp() / "bytes"
    path.write_bytes(data)
    with suppress(InputError):
        assert load_allocation(path, EXPECTED).instance == EXPECTED
    try:
        assert isinstance(load_instance(path, budgets=budgets), Instance)
    except InputError as error:
        assert str(error).split(":")[0]


NAMES = st.sampled_from(
    [
        "=1+1",
        "'=x",
        "+a",
        "-1",
        "@b",
        "a,b",
        'say "hi"',
        "a;b",
        "two\nlines",
        "é",
        "洗",
        "1.50",
        "time",
        "size: x",
        "Bob",
        "bob",
    ]
)


@pytest.mark.slow
@given(any_instance(min_chores=1), st.sampled_from([".json", ".csv", ".tsv", ".xlsx"]), st.data())
@pytest.mark.filterwarnings("ignore:.*budgets.[ct]sv is not used")
def test_writing_then_reading_gives_the_same(tmp_path_factory, instance, ending, data):
    names = {
        key: data.draw(st.lists(NAMES, min_size=count, max_size=count, unique=True))
        for key, count in (("agents", instance.agent_count), ("chores", instance.chore_count))
    }
    named, path = load_instance(instance.to_json() | names), tmp_path_factory.getbasetemp() / f"saved{ending}"
    save(named, path)
    options = {} if ending == ".json" else {"agents": names["agents"]}
    if named.budgets and ending in (".csv", ".tsv"):
        options["budgets"] = path.with_suffix(".budgets" + ending)
    assert load_instance(path, **options) == named
    for form in (named.to_json(), named.to_json(names=False)):
        jsonschema.validate(form, SCHEMA)
    result = allocate(named, algorithm="manageable-set" if named.budgets else "round-robin")
    save(result, path)
    assert load_allocation(path, named) == result.allocation


def test_divisible_allocations_round_trip(tmp_path):
    result = allocate(generate(agents=3, chores=5, divisible=True))
    for name in ("a.csv", "a.json", "a.xlsx"):
        save(result, tmp_path / name)
        assert load_allocation(tmp_path / name, result.allocation.instance) == result.allocation


def test_an_allocation_as_people_type_it(tmp_path):
    table = write(tmp_path / "a.csv", "Rota\nWho;Task\n zoë ;Café\nhousekeeper;bins\nBob;\n")
    assert load_allocation(table, EXPECTED).bundles == ((0,), ())
    with pytest.raises(InputError, match="cell A3: 'bins' is given twice"):
        load_allocation(write(table, "chore,agent\nbins,Bob\nbins,\n"), EXPECTED)


@pytest.mark.parametrize(
    "change", [{"sizes": [0, 1, 1]}, {"sizes": ["0/2"]}, {"budgest": [1]}, {"disutilities": [True]}, {"kind": "x"}]
)
def test_the_schema_refuses_bad_instances(change):
    assert not jsonschema.Draft202012Validator(SCHEMA).is_valid(THEOREM_7 | change)


def test_generate_is_seeded():
    one, same, other = (generate(agents=3, chores=9, seed=seed) for seed in (1, 1, 2))
    assert one == same != other


def test_pandas():
    frame = pd.DataFrame({"hours": [1.5, 0.75], "effort": [4, 2]}, index=["café", "bins"])
    assert from_pandas(frame, pd.Series(BUDGETS)) == EXPECTED
    assert from_pandas(frame, pd.DataFrame({"name": list(BUDGETS), "budget": [2, 3]})) == EXPECTED
    assert from_pandas(frame.assign(effort=[2**60 + 1, 2]), BUDGETS).disutilities[0] == 2**60 + 1
    with pytest.raises(InputError, match="cell C3: is empty"):
        from_pandas(frame.assign(effort=[4, None]), BUDGETS)


class Lookalike:
    """The part of fairpyx's `Instance` that the adapter reads."""

    agents, items = ("Zoë", "Bob"), ("café", "bins")

    def agent_item_value(self, agent, item):
        return {"café": -4, "bins": -2}[item]

    def agent_capacity(self, agent):
        return BUDGETS[agent]

    def item_capacity(self, item):
        return 1

    def item_weight(self, item):
        return {"café": 1.5, "bins": 0.75}[item]


def test_fairpyx():
    assert from_fairpyx(Lookalike(), kind="chores", budgets="capacities") == EXPECTED
    assert allocation_from_fairpyx(EXPECTED, {"Zoë": ["bins"], "Bob": []}).bundles == ((1,), ())
    assert from_fairpyx({"A": {"x": 1, "y": 2}, "B": {"y": 3, "x": 4}}, kind="goods").values == ((1, 2), (4, 3))
    for source, kind, message in (
        (Lookalike(), "chores", "capacities or weights"),
        ({"A": {"x": 1, "y": -2}}, "chores", "signs are mixed"),
        ({"A": {"x": -1}}, "goods", "cannot be negative"),
        ({"A": [1], "B": []}, "goods", "no number for 0"),
    ):
        with pytest.raises(InputError, match=message):
            from_fairpyx(source, kind=kind)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_spec_saved_on_windows(tmp_path, encoding):
    clean = ROOT / "specs/paper/theorem-7.toml"
    (saved := tmp_path / "s.toml").write_bytes(clean.read_text().replace("\n", "\r\n").encode(encoding))
    spec, usual = load_spec(saved), load_spec(clean)
    assert spec.algorithm.name == usual.algorithm.name
    assert replace(spec, name=usual.name, subject=usual.subject) == usual


def test_a_guess_at_a_specs_encoding_is_announced(tmp_path):
    (saved := tmp_path / "s.toml").write_bytes(
        'title = "é"\nguarantee = ["EF1"]\nagents = 1\nchores = 1'.encode("cp1252")
    )
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert load_spec(saved).title == "é"
