"""Tables that invite a wrong reading are read rightly, or refused with advice that works."""

import gzip
import io
import re
import shlex
import warnings
import zipfile

import openpyxl
import pytest
from openpyxl.styles import PatternFill

from choresmt import InputError, allocate, load_instance
from choresmt.model import limits
from tests.helpers import ROOT, run, write

CASES = ROOT / "tests" / "cases" / "tables"
PEOPLE, TWO = ("Ida", "Jon"), {"agents": 2}
RATINGS = ((1, 5, 2), (2, 3, 2))
_ADVICE = re.compile(r'(?:--column (?:"[^"]+"|[^\s;,]+) ?)+')


def table(text):
    return text.replace(" / ", "\n") + "\n"


def case(name):
    return (CASES / name).read_text("utf-8")


def beside_people(heading, *cells):
    rows = zip(["cat", "mow", "bins"], cells, *RATINGS)
    return "\n".join([f"chore,{heading},Ida,Jon", *(",".join(map(str, row)) for row in rows)])


def advice_in(message):
    """The `columns` for each choice that a message offers."""
    choices = (shlex.split(options)[1::2] for options in _ADVICE.findall(message))
    return [dict(pair.rsplit("=", 1) for pair in pairs) for pairs in choices]


@pytest.fixture
def read(tmp_path):
    """The instance, and the note on it."""

    def load(text, **options):
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            instance = load_instance(write(tmp_path / "t", table(text)), **options)
        return instance, " ".join(str(note.message) for note in notes)

    return load


@pytest.fixture
def refusal(read):
    def message(text, **options):
        with pytest.raises(InputError) as caught:
            read(text, **options)
        return str(caught.value)

    return message


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "code", "said"),
    [
        ("joined-heading-as-person.csv", "", 0, "2 people: Ida, Jon; 3 chores; .*'durationMinutes' is not used"),
        ("joined-heading.csv", "--agents 2", 0, "10 chores"),
        ("interval.csv", "--agents Ida,Jon", 2, "may be the days between"),
        ("french.csv", "", 2, "'Horaire' has cells with units"),
        ("dutch.csv", "", 0, "2 people: Ida, Jon; 3 chores; .*'Duur' is not used"),
        ("spanish.csv", "--agents 2", 0, "15 chores; .*'ID' ignored"),
        ("letters.csv", "--agents-in rows", 2, "cell C2: .* are letters .*replace each with a number"),
        ("id-column.csv", "--agents 2", 0, "scrub tub"),
        ("ranges.md", "--agents 2", 2, "cell B4: '40-60' is a range; write one number"),
        ("comma-in-heading.csv", "", 2, "the header is wider than the rows"),
        ("sheet.ods", "", 2, "OpenDocument file; save it as xlsx or CSV"),
    ],
)
def test_chore_lists_on_the_command_line(name, options, code, said):
    done = run("allocate", CASES / name, *options.split())
    assert done.returncode == code and re.search(said, done.stderr + done.stdout), done.stderr


@pytest.mark.parametrize(
    "heading",
    ["durationMinutes", "duration_minutes", "duration-minutes", "DurationMinutes", "durationminutes", "ESTMINUTES",
     "estMins", "cleaningduration", "Dauer", "Durée", "Duración", "dauerMinuten", "sortOrder", "choreId", "minAge",
     "timesCompleted"],
)  # fmt: skip
def test_a_joined_or_foreign_heading_is_no_person(read, heading):
    instance, note = read(beside_people(heading, 3, 1, 4))
    assert (instance.agents, instance.disutilities) == (PEOPLE, RATINGS) and repr(heading) in note


@pytest.mark.parametrize(
    "heading",
    ["weeklyFrequency", "weekly-frequency", "WeeklyFrequency", "weeklyfrequency", "timesperweek", "per_week",
     "Häufigkeit", "Mal pro Woche"],
)  # fmt: skip
def test_a_joined_or_foreign_frequency_gives_copies(read, heading):
    instance, _ = read(case("joined-heading.csv").replace("weeklyFrequency", heading), **TWO)
    assert allocate(instance).allocation.loads == (5, 5)


def test_joined_headings_keep_their_units_and_periods(read):
    instance, _ = read("chore,durationMinutes,timesPerWeek,Ida,Jon / mow,30,2,1,2 / hoursPerMonth,,,8,4")
    assert (instance.sizes, instance.budgets) == ((0.5, 0.5), (2, 1))


@pytest.mark.parametrize(
    "names",
    ["Ji-min,Min-jun", "Sumin,SoMin", "Mary-Jo,DeShawn", "Goodman,Dayton", "JoHard,McGood", "Min-In,Do-Min",
     "Sunday-Ann,Lee-Price", "McKay,AnnMarie", "Tage,João Dias"],
)  # fmt: skip
def test_names_are_not_taken_apart(read, names):
    one, other = people = tuple(names.split(","))
    assert read(f"chore,{names} / cat,1,2")[0].agents == people
    assert read(f"person,cat,mow / {one},1,2 / {other},2,1")[0].agents == people


@pytest.mark.parametrize(
    "name", ["time-limit", "timeLimit", "max-time", "weeklyBudget", "weekly-hours", "grandTotal", "due-date", "errands"]
)
def test_a_chore_is_kept_whatever_its_name_splits_into(read, name):
    for text in (
        f"chore,Ida,Jon / cat,1,2 / mow,2,1 / {name},3,3",
        f"person,cat,mow,{name} / Ida,1,2,3 / Jon,2,1,3",
        f"chore,hours,Ida,Jon / cat,1,1,2 / mow,1,2,1 / {name},2,3,3 / Hours available,,4,4",
    ):
        instance, _ = read(text)
        assert (instance.agents, instance.chores) == (PEOPLE, ("cat", "mow", name))


def test_a_joined_heading_beside_people_is_no_chore_if_its_column_is_set_apart(read):
    instance, _ = read("userId,person,hoursAvailable,cat,mow / 4,Ida,5,1,2 / 9,Jon,6,2,1 / ,hours,,1,3")
    assert (instance.chores, instance.budgets) == (("cat", "mow"), (5, 6))
    assert read("person,user_id,cat,mow / Ida,4,1,2 / Jon,9,2,1")[0].chores == ("cat", "mow")
    text = "person,hoursAvailable,cat,mow / Ida,5,1,2 / Jon,6,2,1"
    (columns,) = advice_in(read(text)[1].removesuffix(")"))
    assert read(text, columns=columns)[0].chores == ("cat", "mow")


def ranked(heading, *rows):
    return " / ".join([heading, *(",".join(map(str, [f"job {n}", *cells])) for n, cells in enumerate(zip(*rows)))])


IN_ORDER = range(1, 9)


@pytest.mark.parametrize(
    "others",
    [
        (8, 3, 1, 2, 7, 5, 6, 4),
        IN_ORDER,
        (7, 3, 1, 2, 6, 5, "x", 4),
        (6, 3, 1, 1, 6, 5, 5, 4),
        (9, 2, 2, 10, 1, 5, 5, 7),
    ],
)
def test_a_person_may_rank_the_chores_in_the_order_listed(read, others):
    instance, note = read(ranked("chore,Tove,Ugo", IN_ORDER, others))
    assert (instance.agents, instance.disutilities[0]) == (("Tove", "Ugo"), tuple(IN_ORDER)) and "Tove'" not in note


def test_rankings_are_told_from_counters_by_place_and_scale(read, refusal):
    backwards, marks = IN_ORDER[::-1], (1, 5, 2, 2, 3, 4, 1, 5)
    assert read(ranked("chore,Tove,Ugo,Noa", IN_ORDER, backwards, backwards))[1].endswith("Noa; 8 chores")
    assert read(ranked("chore,Tove,Ugo,Noa", marks, IN_ORDER, marks[::-1]))[0].agent_count == 3
    assert read(ranked("chore,Aufwand", IN_ORDER), **TWO)[0].chore_count == 8
    assert read("Ann,chore,Ben / 1,a,3 / 2,b,1 / 3,c,2")[0].agents == ("Ann", "Ben")
    assert "only counts the rows" in refusal(ranked("chore,Lp,Ida,Jon", IN_ORDER, marks, marks[::-1]))
    assert "only counts the rows" in refusal(ranked("chore,Lp", range(101, 109)), **TWO)


@pytest.mark.parametrize(
    "rows",
    [
        [(0, 5), (3.5, 0.5), (2, 2)],
        [(61, 44, 55), (15, 6, 14)],
        [(10, 10, 15, 10), (90, 10, 50, 100)],
        [(2, 5, 8), (74, 21, 21), (94, 80, 40)],
        [(20, 45, 95), (5, 10, 10), (10, 95, 20)],
        [(3, 4, 4), (0, 0.5, 0.5), (3.5, 3.5, 4)],
    ],
)
def test_a_few_low_ratings_are_no_other_scale(read, rows):
    heading = ",".join(["chore", "Tove", "Ugo", "Noa"][: len(rows) + 1])
    assert read(ranked(heading, *rows))[0].agent_count == len(rows)


@pytest.mark.parametrize(
    "rows", [[(40, 15, 60), (4, 1, 5)], [(1, 2, 1), (40, 15, 60), (35, 20, 70)], [(400, 900, 650), (30, 20, 45)]]
)
def test_one_short_column_can_still_be_on_another_scale(refusal, rows):
    heading = ",".join(["chore", "Kesto", "Ugo", "Noa"][: len(rows) + 1])
    assert "far different scale" in refusal(ranked(heading, *rows))


def test_long_tasks_are_no_times_of_day(read):
    assert read("task,time / a,16h / b,8h / c,24h", **TWO)[0].chore_count == 3


def test_joined_names_of_chores_stay_chores(read):
    chores = ("dish-duty", "pet-time", "cleanRoom", "tidy_room")
    assert read(f"Name,{','.join(chores)} / Ann,1,2,3,4 / Ben,4,3,2,1")[0].chores == chores


def test_joined_names_of_chores_do_not_turn_the_table(read):
    assert read("Name,time-limit,garage / Ann,1,2 / Ben,4,3")[0].chores == ("time-limit", "garage")


def test_hours_beside_names_of_people_are_not_sizes(read):
    instance, _ = read("Name,Hours,Report,Slides / Ann,5,4,1 / Ben,6,1,3")
    assert (instance.agents, instance.chores) == (("Ann", "Ben"), ("Report", "Slides"))


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        (("09:00", "18:00", "7:30"), "times of day"),
        (("9h", "18h", "20h30"), "times of day"),
        (("9am", "6 pm", "7am"), "times of day"),
        (("0830", "1800", "0715"), "times of day"),
        (("15 min", "1h", "5 min"), "cells with units"),
        (("2 kg", "3 kg", "1 kg"), "cells with units"),
        (("20%", "70%", "10%"), "cells with units"),
        (("€2", "€3", "€1"), "money"),
        (("01/05", "12/05", "03/06"), "dates"),
        ((20260501, 20260512, 20260603), "dates"),
        (("1-2", "3-4", "2-3"), "ranges"),
        ((40, 15, 60), "far different scale"),
        ((20, 10, 15), "far different scale"),
        ((0.25, 1, 0.5), "far different scale"),
        ((1, 30, 7), "far different scale"),
    ],
)
def test_cells_that_are_not_ratings_make_no_person(read, refusal, cells, reason):
    text = beside_people("Czas", *cells)
    for options in ({}, TWO, {"agents": 3}):
        message = refusal(text, **options)
        assert re.search(f"cell B1: 'Czas' .*{reason}", message)
    leave_out, *others = advice_in(message)
    for instance, _ in (read(text, columns=leave_out), read(text, agents=PEOPLE)):
        assert (instance.agents, instance.disutilities) == (PEOPLE, RATINGS)
    assert all(read(text, columns=columns)[0].agent_count == 3 for columns in others if "units" not in reason)


@pytest.mark.parametrize(
    "text",
    [
        "chore,Tove,Ugo / a,20 min,15 min / b,1h,45 min",
        "chore,Tove,Ugo / a,0:20,0:15 / b,1:00,1:45",
        "chore,Tove,Ugo / a,8h,8h / b,12h,10h",
        "chore,Tove,Ugo / a,16h,20h / b,8h,10h / c,4h,6h",
        "chore,Tove,Ugo / a,05.50,03.25 / b,02.00,04.75",
        "chore,Tove,Ugo / a,$5,$3 / b,$2,$4",
        "chore,Tove,Ugo / a,10,1 / b,9,2 / c,8,1",
        "chore,Tove,Ugo / a,1,3 / b,2,1 / c,3,2 / d,4,6 / e,5,4 / f,6,5",
        "chore,Ann,Ben / a,80,1 / b,50,5 / c,90,2",
        "Tove,Ugo,chore / 1,3,a / 2,1,b",
        "chore,Tove,Ugo,Notes / a,1,2 / b,2,1",
    ],
)
def test_people_who_rate_in_their_own_ways_stay_people(read, text):
    assert read(text)[0].agent_count == 2


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        (case("interval.csv"), {"agents": PEOPLE}, "days between"),
        (case("french.csv"), TWO, "cells with units"),
        ("chore,frequency / a,3 / b,14 / c,7", TWO, "days between"),
        ("chore,frequency,last,next / a,7,2026-05-01,2026-05-08 / b,1,2026-05-01,2026-05-02", TWO, "days between"),
        ("chore,frequency_days,effort / a,3,1 / b,1,2", TWO, "days between"),
        ("chore,repeatEvery,effort / a,3,1 / b,1,2", TWO, "days between"),
        ("chore,every / a,3 / b,1", TWO, "days between"),
        ("chore,days between / a,3 / b,1", TWO, "days between"),
        ("Aufgabe,Intervall (Tage) / a,3 / b,1", TWO, "days between"),
        ("Syssla,Tid,Intervall / a,15,1 / b,60,7 / c,90,180", {"agents": 1}, "days between"),
        ("chore,frequency,unit,effort / a,3,days,1 / b,2,weeks,2", TWO, "with 'unit'"),
        ("chore,Time,Duration / a,8:00,15 / b,18:30,20", TWO, "times of day"),
        ("chore,Time / a,8:00 / b,18:30", TWO, "times of day"),
        ("Zadanie,Od,Do / a,09:00,10:00 / b,18:00,19:00", TWO, "times of day"),
        ("Ref,Chore,Ida,Jon / 3,a,1,2 / 7,b,3,1", {}, "stands before the names"),
        ("Ref,Chore / 103,a / 107,b / 108,c", TWO, "number the rows"),
        ("chore,Priority / a,3 / b,1", TWO, "no disutility column"),
        ("Raum,Aufgabe,Ida,Jon / Bad,a,1,2 / Bad,b,2,1", {}, "given twice"),
        ("Aufgabe,Ida,Jon / Bad,, / a,1,2 / Hof,, / b,3,1", {}, "cell B2: .* if it heads a section"),
        ("chore,size,Ida,Jon / a,1,1,2", {}, "no budgets"),
    ],
)
def test_every_option_that_a_refusal_offers_works(read, refusal, text, options, reason):
    message = refusal(text, **options)
    assert re.search(reason, message) and advice_in(message), message
    for columns in advice_in(message):
        chosen = {} if "agent" in columns.values() else options
        assert read(text, columns=columns, **chosen)[0].chore_count > 0


@pytest.mark.parametrize(
    ("text", "options", "advice", "changes", "chores"),
    [
        (case("ranges.md"), TWO, "such as 60", {"40-60": "60", "20-30": "30"}, 3),
        ("chore,time / a,1 to 2h / b,5 min", TWO, "such as 2h", {"1 to 2h": "2h"}, 2),
        (case("letters.csv"), {"agents_in": "rows"}, "with x where", {"P": "1", "W": "5", "U": "x"}, 3),
        ("chore,Ida,Jon / a,yes,maybe / b,maybe,yes", {}, "words or signs", {"yes": "1", "maybe": "3"}, 2),
        ("chore,Ida,Jon / a,★★★,★ / b,★★,★", {}, "words or signs", {"★★★": "3", "★★": "2", "★": "1"}, 2),
        ("chore,effort,frequency / a,High,weekly", TWO, "in place of words", {"High": "5"}, 1),
        ("TA,hours,s1,s2 / Ann,2,P,U / Ben,1,U,P", TWO, "are letters", {"P": "1", "U": "5"}, 2),
        (case("comma-in-heading.csv"), {}, 'as in "Time (Ida, h)"', {"Time": '"Time', "h)": 'h)"'}, 2),
        ("Task,Time, in minutes,Ida,Jon / a,10,1,2", {}, '"Time, in minutes"', {"Time": '"Time', "tes": 'tes"'}, 1),
        ("chore,Ida,Jon / Bad,, / a,1,2", {}, "end its label with a colon", {"Bad": "Bad:"}, 1),
        ("chore,every / a,7 / b,30", TWO, "'how often'", {"every": "how often", "7": "weekly", "30": "monthly"}, 5),
        ("chore,Time / a,8:00 / b,7:30", TWO, "head it 'duration'", {"Time": "duration"}, 2),
        ("chore,time,unit / a,30,min / b,2,h", TWO, "as in 30 min", {",unit": "", ",min": " min", ",h": " h"}, 2),
    ],
)
def test_every_edit_that_a_refusal_asks_for_works(read, refusal, text, options, advice, changes, chores):
    assert advice in refusal(text, **options)
    for old, new in changes.items():
        text = text.replace(old, new)
    assert read(text, **options)[0].chore_count == chores


@pytest.mark.parametrize(("counts", "total"), [((7, 2, 1), 10), ((14, 7, 1), 22), ((30, 4, 1), 35), ((30, 8, 1), 39)])
def test_counts_are_not_taken_for_gaps(read, counts, total):
    assert read(beside_people("frequency", *counts))[0].chore_count == total


@pytest.mark.parametrize("heading", ["ID", "#", "Lp", "N°", "Task #", "row_number", "Rank"])
def test_a_row_counter_is_never_the_burden(read, refusal, heading):
    assert "--column" not in refusal(f"{heading},Chore / 1,a / 2,b / 3,c", **TWO)
    instance, _ = read(f"{heading},Chore,Ida,Jon / 1,cat,1,2 / 2,mow,5,3 / 3,bins,2,2")
    assert (instance.agents, instance.chores) == (PEOPLE, ("cat", "mow", "bins"))


@pytest.mark.parametrize("headings", ["taskID,title", "key,label", "task_code,title", "taskCode,taskName", "Kod,Co"])
def test_words_name_the_chores_before_codes_do(read, headings):
    assert read(f"{headings},effort / t_01,scrub,4 / t_02,rake,3", **TWO)[0].chores == ("scrub", "rake")


@pytest.mark.parametrize("label", ["KITCHEN", "Kitchen:", "**Kitchen**", "== Kitchen =="])
def test_a_marked_heading_of_a_section_is_passed_over(read, label):
    instance, note = read(f"Aufgabe,Ida,Jon / {label},, / cat,1,2 / mow,5,3 / bins,2,2")
    assert instance.disutilities == RATINGS and repr(label) in note


def test_a_chore_in_capitals_is_not_lost_for_want_of_numbers(refusal):
    assert "cell B3: is empty" in refusal("chore,Ida,Jon / cat,1,2 / HVAC,, / bins,2,2")


def test_the_note_names_the_people_wherever_they_could_be_something_else(read):
    assert "3 people: Ann, Ben, Cy" in read("chore,Ann,Ben,Cy / a,1,2,2")[1]
    assert "2 people: Tid, Slit" in read("Syssla,Tid,Slit / a,1,2 / b,3,1 / c,2,2", **TWO)[1]
    assert "known word" not in read("Tarea,Tiempo,Lucía,Mateo / a,15,3,2 / b,40,5,4")[1]
    assert "'Seq' goes up by one" in read(beside_people("Seq", 1, 2, 3))[1]


def zipped(*names):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in names:
            archive.writestr(name, "x")
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped("Index/Document.iwa"), "Numbers; export it as xlsx or CSV"),
        (zipped("[Content_Types].xml", "xl/workbook.bin"), "binary Excel file; save it as xlsx or CSV"),
        (zipped("[Content_Types].xml", "word/document.xml"), "Word .*copy its table"),
        (zipped("[Content_Types].xml", "xl/workbook.xml"), "may be damaged"),
        (zipped("chores.csv"), "zip archive.*unpack it"),
        (gzip.compress(b"chore,Ida,Jon\n", mtime=0), "archive; unpack it"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Excel file; save it as xlsx or CSV"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"\x89PNG\r\n", "a picture"),
        (b"<html><table></table></html>", "HTML or XML"),
        (b"SQLite format 3\0\x10\0\x01\x01", "neither text nor an xlsx workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "file",
)
def test_a_file_of_another_kind_is_named(tmp_path, data, message):
    (tmp_path / "chores").write_bytes(data)
    with pytest.raises(InputError, match=message):
        load_instance(tmp_path / "chores")


def test_formatted_empty_cells_are_not_counted(tmp_path):
    book, rows = openpyxl.Workbook(), limits.CELLS // 2**14 + 10
    book.active.append(["chore", *PEOPLE])
    for row in range(2, rows + 2):
        book.active.append([f"job {row}", row % 5, row % 3])
        book.active[f"XFD{row}"].fill = PatternFill("solid", "FFFF00")
    book.save(tmp_path / "a.xlsx")
    instance = load_instance(tmp_path / "a.xlsx")
    assert (instance.agents, instance.chore_count) == (PEOPLE, rows)


def test_a_slip_among_repeated_cells_is_found_in_its_first_place(refusal):
    assert "cell C3" in refusal("chore,Ida,Jon / a,1,1 / b,1,1o / c,1,1 / d,1,1o")
