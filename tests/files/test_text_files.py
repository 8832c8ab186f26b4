import gzip

import pytest

from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.region.load import load_region
from emscore.files.table.input_table import RowError

CLEAN = "id,demand,x,y\n007,1250.5,1,2\nNA,30,3,4\n060750479.10,12000,5,6\n"
EUROPEAN = "id;demand;x;y\n007;1.250,5;1;2\nNA;30;3;4\n060750479.10;12 000;5;6\n"
SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "decimal commas": EUROPEAN,
    "separator line": "sep=;\n" + EUROPEAN,
    "thousands": CLEAN.replace("1250.5", '"1,250.5"').replace("12000", '"12,000"'),
    "spaces": CLEAN.replace(",", " , ").replace(" 30 ", ' "30"'),
    "titles": "Zones, as of May\n\n# exported: 2024\nReport,,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\nNA", "\n\n,,,\n  \nNA") + ",,,\n",
    "total": CLEAN + "Total,13280.5,,\n",
    "units": CLEAN.replace("y\n", "y\n-,people,km,km\n"),
    "synonyms": CLEAN.replace("id,demand,x,y", "Zone ID,Population (2021),X,Y"),
    "unnamed columns": CLEAN.replace("\n", ",,\n").replace("1,2,,", "1,2,,see note"),
    "wkt": "id,demand,wkt\n007,1250.5,POINT(1 2)\nNA,30,POINT(3 4)\n060750479.10,12e3,POINT (5 6)",
}


def zones_of(path, **options):
    return load_region(zones=path, crs="plane", **options).zones


def notes_of(path, **options):
    return " ".join(note.text for note in load_region(zones=path, crs="plane", **options).notes)


@pytest.mark.parametrize("form", SAME)
def test_every_way_of_saving_gives_the_same_zones(write, form):
    zones = zones_of(write(SAME[form]))
    assert zones.ids == ("007", "NA", "060750479.10")
    assert zones.demand.tolist() == [1250.5, 30, 12000]
    assert zones.xy_km.tolist() == [[1, 2], [3, 4], [5, 6]]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Müllheim", "Saint-Étienne", "Köln"]),
        ("cp1250", ["Ľubochňa", "Šaľa", "Žiar nad Hronom", "Čadca", "Piešťany", "Kežmarok"]),
        ("cp1251", ["Нижний Новгород", "Ярославль", "Москва"]),
    ],
)
def test_a_code_page_is_guessed_and_reported_or_given(write, encoding, names):
    path = write(("name,x,y\n" + "".join(f"{name},1,2\n" for name in names)).encode(encoding))
    assert zones_of(path).names == zones_of(path, encoding=encoding).names == tuple(names)
    assert f"read as {encoding}, so line 2 has" in notes_of(path)
    assert "encoded" not in notes_of(path, encoding=encoding)


@pytest.mark.parametrize(("mark", "first"), [(",", 1234), (".", 1.234)])
def test_an_unclear_number_stops_until_the_decimal_mark_is_given(write, mark, first):
    path = write("id;demand;x;y\na;1.234;1;2\nb;987;3;4\n")
    with pytest.raises(
        InputError, match=r"line 2, column 'demand'.*1234 or 1\.234.*decimal='\.' or"
    ):
        zones_of(path)
    assert zones_of(path, decimal=mark).demand.tolist() == [first, 987]


def test_other_columns_settle_an_unclear_number_with_a_note(write):
    path = write("id;demand;x;y\na;1.234;1,5;2\nb;987;3;4\n")
    assert zones_of(path).demand.tolist() == [1234, 987]
    assert "1.234 in column 'demand', line 2 is 1234" in notes_of(path)


def test_a_file_without_a_header_keeps_its_first_row(write):
    path = write("Abrahám;1,5;2\nAdidovce;3;4\n")
    zones = zones_of(path, columns={"x": "column 2", "y": "column 3"})
    assert zones.ids == ("Abrahám", "Adidovce")
    assert zones.xy_km.tolist() == [[1.5, 2], [3, 4]]


def test_a_fault_carries_the_line_numbers_of_the_file(write):
    text = 'Title\n\nid,note,demand,x,y\na,"two\nlines",1,1,1\n\nb,,-5,2,2\nc,,-1,3,3\n'
    with pytest.raises(RowError, match=r"zones.csv, lines 7 and 8.*negative") as caught:
        zones_of(write(text))
    assert (caught.value.rows, caught.value.column) == ((7, 8), "demand")


def test_empty_lines_count_in_an_even_file_too(write):
    assert read_table(write("id,demand\n\na,1\n\n\nb,2\n"), "zones").rows.tolist() == [3, 6]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("id,demand,x,y\n", "no rows"),
        (CLEAN.replace(",30,", ",,"), r"line 3.*demand is missing"),
        (CLEAN.replace(",30,", ",about 30,"), r"line 3.*'about 30'.*not a number"),
        (CLEAN.replace(",30,", ",inf,"), r"line 3.*infinite"),
        (CLEAN.replace(",30,", ',"3,5",'), "mixes decimal points and decimal commas"),
        (CLEAN.replace("12000", "12,000"), r"line 4: there are more values"),
        (CLEAN.replace("NA", '"NA'), r"line 3: a quotation mark"),
        (CLEAN.replace("NA", '"NA').replace(".10", '.10"'), r"line 3: a quotation mark"),
        (CLEAN.replace("NA", "007"), r"lines 2 and 3.*'007'.*more than once"),
        (CLEAN.replace("NA", ""), r"line 3.*id is missing"),
        (CLEAN.replace("3,4", ",4"), r"line 3: there are no coordinates"),
        ("id,demand,x,y\na,0,1,1\nb,0,2,2\n", "no demand at all"),
        ("id,people,calls,x,y\na,1,2,1,1\n", r"'people' and 'calls'.*columns\['demand'\]"),
        ("id,demand,demand,x,y\na,1,2,1,1\n", "could be in any of the columns"),
        ("id,demand\na,1\n", "no column was recognised as the latitude and longitude"),
        ("id,x,y\nZürich,1,1\nKöln,2,2\n".encode() + b"Gen\xe8ve,3,3", r"line 4.*not UTF-8"),
        (b"%PDF-1.7 ...", "not in a format"),
    ],
)
def test_a_fault_is_named(write, content, message):
    with pytest.raises(InputError, match=message):
        zones_of(write(content))


def test_an_unknown_demand_column_is_offered_and_a_density_is_not_taken(write):
    path = write("id,Population (per km2),x,y\na,50,1,1\nb,70,2,2\n")
    assert zones_of(path).demand.tolist() == [1, 1]
    assert "each row counts 1. To use one of 'Population (per km2)'" in notes_of(path)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"demand": "people"}, "no column 'people' for the demand. Its columns are 'id'"),
        ({"lat": "north"}, "'north' is in none of the files"),
        ({"colour": "id"}, "a column's role is one of"),
    ],
)
def test_a_column_choice_is_never_ignored(write, columns, message):
    with pytest.raises(InputError, match=message):
        zones_of(write(CLEAN), columns=columns)
