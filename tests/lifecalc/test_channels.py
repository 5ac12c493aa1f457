import numpy as np
import openpyxl
import pytest
from nptdms import ChannelObject, TdmsWriter

from lifecalc import DataError
from lifecalc.files import Column, Hints, list_channels, read_channels, read_table, samples
from lifecalc.files.catman import catman_signals
from tests.support.public import public

LOADS = [1.5, -2.25, 1234.5, 0.0]


def saved(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "carga ç.csv"
    path.write_bytes(text.encode(encoding))
    return path


def column(path, *wanted, **hints):
    return read_channels(path, wanted, Hints(**hints)).values()[:, 0].tolist()


@pytest.fixture(params=[7, 1 << 20], ids=["tiny blocks", "one block"])
def any_blocks(request, monkeypatch):
    monkeypatch.setattr(samples, "BLOCK_CHARACTERS", request.param)


@pytest.mark.usefixtures("any_blocks")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-2.25\n1234.5\n0",
        "Força\r\r\n1,5\r\r\n-2,25\r\r\n1.234,5\r\r\n0\r\r\n",
        "load\r\r1.5\r-2.25\r1234.5\r0\r\r\r\x1a",
        "Rig 2\nRate,100\n\nTime,Load\n(s),(kN)\n0,1.5\n1,-2.25\n,\n2,1234.5\nTime,Load\n3,0\n",
        "t;F [kN];\r\n0,0;1,5;\r\n0,1;−2,25;\r\n0,2;1 234,5;\r\n0,3;0;\r\n",
        "# time  load\n 0.0   1.5\n 0.1  -2.25\n# paused\n 0.2  1.2345E3\n 0.3   0\n",
        "t F\n0,0 1,5\n0,1 -2,25\n0,2 1234,5\n0,3 0\n",
        'when,load\n1.2.2026 10:00,"1.5"\n1.2.2026 10:01,-2.25\nlater,"1,234.5"\nlast,0\n',
    ],
)
def test_records_as_people_save_them(tmp_path, text, encoding):
    text = text.replace("−", "-") if encoding == "cp1252" else text
    assert column(saved(tmp_path, text, encoding)) == LOADS


@pytest.mark.usefixtures("any_blocks")
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("t,load\n0,1\n1,\n2,3\n3,4\n", "row 3, load: no value"),
        ("t,load\n0,NaN\n1,2\n2,3\n", "row 2, load: NaN"),
        ("t,load\n0,high\n1,2\n2,3\n", "row 2, load: 'high' is not"),
        ("nan\n1\n2\n", "row 1, column 1: nan"),
        ("load\n1\n2\ninf\n3\n", "row 4, load: 'inf' is not"),
        ("load\n1\n2\n\n3\n", "row 4: no value"),
        ("load\n1\n#N/A\n3\n4\n", "row 3, load: #N/A"),
        ("t,load\n0,1\n1,2,5\n2,3\n3,4\n", "row 3: 3 cells"),
        ("t,load\n0,1\n1,2\n2,3\n3", "row 5, load: no value"),
        ("t;load\n0;1,5\n1;2.5\n", "are mixed"),
        ("t;load\n0;1,250\n1;2,500\n", "1,250 could mean 1.25 or 1250"),
        ("1,5\n2,5\n", "one number or two"),
        ("a,b\n1,2\n", r"say which column.*column 2 \(b\)"),
        ("time_s,load\n0,\n1,\n", "say which column"),
        ("load\n", "no rows of numbers"),
    ],
)
def test_a_gap_or_a_doubt_is_refused_by_its_row(tmp_path, text, cause):
    with pytest.raises(DataError, match=f"carga ç.csv: .*{cause}"):
        column(saved(tmp_path, text))


def test_a_stated_decimal_mark_settles_a_doubt(tmp_path):
    path = saved(tmp_path, "1,5\n2,5\n")
    assert (column(path, decimal="comma"), column(path, 1, decimal=".")) == ([1.5, 2.5], [1, 2])


def test_a_long_record_comes_in_chunks_and_a_late_gap_has_its_row(tmp_path):
    values = np.random.default_rng(1).normal(size=150_000).round(6)
    rows = [f"{at};{value}".replace(".", ",") for at, value in enumerate(values)]
    recording = read_channels(saved(tmp_path, "\n".join(["i;e (µm/m)", *rows])), ["E", 1])
    chunks = list(recording.chunks())
    assert len(chunks) > 1
    assert np.array_equal(np.concatenate(chunks), np.c_[values, np.arange(values.size)])
    assert recording.channels[0].unit == "µm/m"
    rows[140_000] = "7;"
    with pytest.raises(DataError, match="row 140002, e"):
        column(saved(tmp_path, "\n".join(["i;e", *rows])))


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this test"])
    sheet = book.create_sheet("Data")
    for row in [["Title"], [], [None, "Time", "Load"], [None, "s", "kN"]]:
        sheet.append(row)
    for at, load in enumerate([*LOADS, 64.754]):
        sheet.append([None, at, load])
    book.save(path := tmp_path / "book.xlsx")
    assert column(path) == [*LOADS, 64.754]
    table = read_table(path, [Column("load_n")])
    assert [(row.line, row.numbers["load_n"]) for row in table.rows][:2] == [(5, 1500), (6, -2250)]
    with pytest.raises(DataError, match="no sheet Loads; it has Sheet, Data"):
        column(path, sheet="Loads")


def test_tdms_in_many_segments_with_16_bit_samples(tmp_path):
    values = np.random.default_rng(2).integers(-32768, 32767, 600_000, dtype=np.int16)
    with TdmsWriter(path := tmp_path / "a.tdms") as writer:
        for part in np.array_split(values, 7):
            writer.write_segment([ChannelObject("g", "raw", part)])
        writer.write_segment([ChannelObject("g", "gap", np.array([1.0, np.nan]))])
    assert np.array_equal(read_channels(path, ["raw"]).values()[:, 0], values)
    with pytest.raises(DataError, match="row 2, gap: nan"):
        column(path, "gap")
    with pytest.raises(DataError, match="differ in their number of samples"):
        column(path, 1, 2)
    path.write_bytes(path.read_bytes()[:100_000])
    with pytest.raises(DataError, match="cut short"):
        column(path, 1)


@pytest.fixture
def exports():
    return public("files")


@pytest.mark.parametrize(
    ("name", "units", "rows", "first", "last", "forces"),
    [
        (
            "mts_mpt/sampledatafiletype1.dat",
            ["Sec", "mm", "kgf", "cycles"],
            510,
            [10.016357, -0.095496617, -4.1995568, 99],
            [100.11401, -0.41461548, -7.3198833, 999.5],
            (-62.036354, -3.8998926),
        ),
        (
            "mts_mpt/sampledatafiletype2.dat",
            ["Sec", "mm", "kgf", "segments"],
            510,
            [10.002768, -0.15401678, -8.9147396, 198],
            [100.10043, -0.36483389, -9.5635424, 1999],
            (-81.402779, -4.7489343),
        ),
        (
            "instron_bluehill/Specimen_RawData_6.csv",
            ["sec", "mm", "N", None, None],
            18_011,
            [0, -2.04726, -4.319, 22476, 0],
            [360.06, -2.04555, 0.28068, 22412, 2],
            (-52.97507, 0.35677),
        ),
    ],
)
def test_text_exports(exports, name, units, rows, first, last, forces):
    channels = list_channels(exports / name)
    values = read_channels(exports / name, [channel.name for channel in channels]).values()
    assert [channel.unit for channel in channels] == units
    assert (len(values), values[0].tolist(), values[-1].tolist()) == (rows, first, last)
    assert (values[:, 2].min(), values[:, 2].max()) == forces
    table = read_table(exports / name, [Column("f")], Hints(columns={"f": channels[2].name}))
    assert [row.numbers["f"] for row in table.rows] == values[:, 2].tolist()


def listed(folder):
    """The rows of the table of expected values in a data set's description."""
    lines = (folder / "SOURCE.md").read_text("utf-8").splitlines()
    return [[c.strip(" `") for c in line.split("|")[1:-1]] for line in lines if "| `" in line]


@pytest.mark.parametrize(("size", "place"), [(8, 2), (4, 3), (2, 4)])
def test_catman_in_three_sample_sizes(exports, size, place):
    (path,) = (exports / "catman").glob(f"{size}byte*")
    for signal, row in zip(catman_signals(path), listed(exports / "catman"), strict=True):
        (values,) = signal.chunks()
        assert (signal.name, signal.unit, len(values)) == (row[0], row[1], 100)
        assert values[[0, -1]] == pytest.approx([float(x) for x in row[place].split(",")], rel=1e-6)
    assert read_channels(path, ["poti5k"]).channels[0].step_s == pytest.approx(1 / 300)
    with pytest.raises(DataError, match="row 1, Thermocouple Type K: -1000000 marks an overflow"):
        column(path, 4)


def test_a_long_catman_log_and_one_cut_short(exports, tmp_path):
    path = exports / "catman_temperatures/Example_Catman_Data.bin"
    for channel, (name, unit, *ends) in zip(list_channels(path), listed(path.parent), strict=True):
        # The description's "unknown" is another reader's word for a name that is not UTF-8.
        values = column(path, name.replace("unknown", "Zeit  - Standardmeßrate"))
        assert (channel.unit, len(values)) == (unit, 12_164)
        assert [values[0], values[-1]] == pytest.approx([float(end) for end in ends], rel=1e-6)
    for size in (50, 2000, 500_000):
        (tmp_path / "cut.bin").write_bytes(path.read_bytes()[:size])
        with pytest.raises(DataError, match="cut short"):
            list_channels(tmp_path / "cut.bin")


def test_tdms_exports(exports):
    rows = listed(exports / "tdms")
    assert len(rows) == 9
    for file, name, unit, count, *ends in rows:
        recording = read_channels(exports / "tdms" / file, [name])
        values = recording.values()[:, 0]
        assert (recording.channels[0].unit or "none", len(values)) == (unit, int(count))
        assert values[[0, -1]] == pytest.approx([float(end) for end in ends], rel=1e-7)
