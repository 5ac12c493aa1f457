import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifecalc import DataError, load_material
from lifecalc.files import Hints
from lifecalc.files.numbers import readings
from lifecalc.files.table import Column, read_table

COLUMNS = (Column("name", "text"), Column("stress_mpa"), Column("life", "count", required=False))
CLEAN = "name,stress_mpa,life\nAço 1,208.9,64754\nB,1250.5,\n"
EXPECTED = [("Aço 1", {"stress_mpa": 208.9, "life": 64754}), ("B", {"stress_mpa": 1250.5})]
CARD = """name = "Aço"
e_mpa = 200000
poisson = 0.3
yield_mpa = 500
ultimate_mpa = 700
sigma_f_mpa = 1000
b = -0.09
epsilon_f = 0.5
c = -0.6
k_prime_mpa = 1100
n_prime = 0.15
"""


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "ensaio ç.csv"
    path.write_bytes(text.encode(encoding))
    return read_table(path, COLUMNS)


def values(table):
    return [(row.texts["name"], row.numbers) for row in table.rows]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings_need_no_note(tmp_path, encoding):
    table = read(tmp_path, CLEAN, encoding)
    assert (values(table), table.notes) == (EXPECTED, ())


def test_a_code_page_is_not_assumed_in_silence(tmp_path):
    table = read(tmp_path, CLEAN, "cp1252")
    assert values(table) == EXPECTED
    assert "Windows-1252" in table.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ", "),
        CLEAN.replace("life\n", "life\n-,-,-\n"),
        "sep=;\nname;stress_mpa;life\nAço 1;208,9;64.754\nB;1.250,5;\n",
        'name,stress_mpa,life\nAço 1,208.9,"64,754"\nB,"1,250.5",n/a\n',
        "name;stress_mpa;life\nAço 1;208,9;64\u00a0754\nB;1 250,5\n",
        "Bars, 2026\n\n NAME , Stress (MPa) ,Life,\n,MPa,cycles\nAço 1,208.9,64754\n,,\nB,1250.5\n",
        "life,name,stress_mpa\n6.4754E+04,Aço 1,208.9\nlife,name,stress_mpa\n,B,1250.5",
    ],
)
def test_tables_as_people_save_them(tmp_path, text):
    assert values(read(tmp_path, text)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,stress_mpa,life\nA,208.9,64.754\n", r"row 2, life: 64.754 could mean"),
        ("name;stress_mpa\nA;1,250\n", r"row 2, stress_mpa: 1,250 could mean"),
        ("name;stress_mpa\nA;208.9\nB;208,9\n", "are mixed"),
        ("name,stress_mpa,life\nA,208,9,64754\n", "row 2: 4 cells"),
        ("name,stress_mpa\n\nA,high\n", "row 3, stress_mpa: 'high' is not a number"),
        ("name,stress_mpa\nA,1e999\n", "not a number"),
        ("name,stress_mpa\nA,\n", "row 2, stress_mpa: no value"),
        ("name,stress_mpa\n,ksi\nA,30\n", "row 2"),
        ("name,stres_mpa\nA,1\n", "is stres_mpa meant to be stress_mpa"),
        ("name,stress_mpa,Stress MPa\nA,1,2\n", "appears twice"),
        ("name,stress_mpa\n", "no rows"),
        (CLEAN + "Total,1459.4,64754\n", "row 4 sums up"),
        (" \n", "empty"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_a_bad_table_is_named_with_its_row_and_cause(tmp_path, text, cause):
    with pytest.raises(DataError, match=f"ensaio ç.csv: .*{cause}"):
        read(tmp_path, text)


CURVE = (Column("cycles", "count"), Column("length_mm", spellings=("a", "2b", "crack length")))


def curve(tmp_path, text, **hints):
    (tmp_path / "curve.txt").write_text(text, "utf-8")
    table = read_table(tmp_path / "curve.txt", CURVE, Hints(**hints))
    return [value for row in table.rows for value in row.numbers.values()]


@pytest.mark.parametrize(
    "text",
    [
        "N,a [mm]\n64754,1.27",
        "Ciclos;2b (µm)\n64.754;1270,0",
        "Nº de ciclos;a;carga\n;mm;kN\n64.754;1,270;0,5",
        "CYCLES\tCrack length, a (inches)\n64754\t0.05",
        "Cycles (N)\ta/mm\n64754\t1.270",
        "N (x1000),a_in\n64.754,.05",
        "reversals,a in m\n129508,1.27e-3",
        "Cycles    Crack length (mm)\n64754     1.27",
        "# N a [mm]\n64754 1.27",
    ],
)
def test_headers_and_units_in_common_spellings(tmp_path, text):
    assert curve(tmp_path, text) == pytest.approx([64754, 1.27])


def test_a_count_is_settled_by_its_own_column_or_by_the_user(tmp_path):
    assert curve(tmp_path, "N,a\n500.000,1.5\n1500.000,2")[::2] == [500, 1500]
    assert curve(tmp_path, "N;a\n500.000;1\n1.500.000;2")[::2] == [500_000, 1_500_000]
    with pytest.raises(DataError, match=r"row 2, cycles: 64\.754 could mean.*--decimal"):
        curve(tmp_path, "N;a\n64.754;1")
    assert curve(tmp_path, "N;a\n64.754;1", decimal="comma") == [64754, 1]


def test_flags_name_columns_and_units(tmp_path):
    flags = {"columns": {"cycles": 2, "length_mm": "1"}, "units": {"length_mm": "in"}}
    assert curve(tmp_path, "Old data\n0.5 100\n1 200\n", **flags) == [100, 12.7, 200, 25.4]
    assert curve(tmp_path, "N,a,2b\n9,1,2", columns={"length_mm": "2B"}) == [9, 2]
    with pytest.raises(DataError, match=r"twice, as a and 2b; .* --length-column"):
        curve(tmp_path, "N,a,2b\n9,1,2", columns={"length_mm": None})
    with pytest.raises(DataError, match="px cannot be turned into mm"):
        curve(tmp_path, "N,a (px)\n9,1")


def test_an_open_quote_does_not_swallow_rows(tmp_path):
    with pytest.raises(DataError, match="row 2: a quotation mark is never closed"):
        curve(tmp_path, 'N,a,remark\n1,1,"odd\n2,2,\n3,3,\n')


def test_a_number_with_an_exponent_has_no_thousands():
    assert (readings("2.000E+03"), readings("2,000e3")) == ({".": 2000}, {",": 2000})


@given(st.integers(-(10**11), 10**11))
def test_grouped_numbers_read_back(hundredths):
    english = f"{hundredths / 100:,.2f}"
    assert readings(english) == {".": hundredths / 100}
    assert readings(english.translate(str.maketrans(".,", ",."))) == {",": hundredths / 100}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_material_file_saved_by_notepad(tmp_path, encoding):
    text = CARD.replace("\n", "\r\n").replace("e_mpa = 2", "E_MPa = 2")
    (tmp_path / "aço.toml").write_bytes(text.encode(encoding))
    card = load_material("aço.toml", tmp_path)
    assert (card.name, card.e_mpa, card.n_prime) == ("Aço", 200_000, 0.15)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("poisson", "poison", "poison: unknown key; did you mean poisson"),
        ("200000", "200", "e_mpa: must be greater than or equal to 1000"),
        ("b = -", "b = ", "b: must be less than"),
        ("0.15", "0,15", "line 11.*a point"),
        ("0.15", "nan", "n_prime: must be a finite number"),
        ("0.15", "true", "n_prime: must be a number"),
        ("= 500", "= 800", "yield_mpa is above ultimate_mpa"),
        ("c = -0.6\n", "", "c: missing"),
        ("c = -0.6\n", "c = -0.6\nC = -0.5\n", "given twice"),
        ("0.15", "[" * 5000 + "]" * 5000, "nested deeper"),
        ("0.15", "0.15 #" + "x" * 2_000_000, "limit of 2 MB"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_material_file(tmp_path, old, new, cause):
    path = tmp_path / "card.toml"
    path.write_text(CARD.replace(old, new), encoding="utf-8")
    with pytest.raises(DataError, match=f"card.toml: .*{cause}"):
        load_material(path)


def test_built_in_materials_by_name():
    assert load_material("34crnimo6").ultimate_mpa == 1035
    with pytest.raises(DataError, match="nearest built-in one is 34CrNiMo6"):
        load_material("34CrNiMo")
