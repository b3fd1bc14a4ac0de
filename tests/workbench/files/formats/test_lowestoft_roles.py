"""Which file of a Lowestoft set is read as what, and what is asked where that is unclear."""

import pytest
from other_formats import HEAD, LOWESTOFT, choices_for, data, read, write_sam, write_set

from yearclass.workbench import StockError

M = [0.3, 0.2, 0.1]
SET = dict.fromkeys(LOWESTOFT) | {
    "canum.txt": data(2, "10 5 4"),
    "weca.txt": data(3, "1 2 3"),
    "west.txt": data(4, "0.9 1.9 2.9"),
    "natmor.txt": data(5, "0.3 0.2 0.1"),
    "matprop.txt": data(6, "0 0.5 1"),
}
ALL = "canum weca west natmor matprop"
OTHER_FLEET = "Tuning\n101\nAcoustic\n2001 2002\n1 1 0 0\n1 1\n1 5\n1 6\n"


def indexed(names=ALL, **files):
    index = "\n".join(["Cod", "1", *(f"{name}.txt" for name in names.split())])
    return write_set(SET | {"index.txt": index} | {f"{n}.txt": text for n, text in files.items()})


def first_year(stock, name):
    return stock.tables[name].values[:, 0].tolist()


def test_absent_results_are_noted_and_an_absent_input_is_a_warning():
    stock, said = read(folder := indexed(f"{ALL} f n"))
    assert first_year(stock, "m") == M
    assert "left out: index.txt lists f.txt" in said
    assert "warning" not in said
    (folder / "natmor.txt").unlink()
    assert "warning: index.txt lists natmor.txt" in read(folder)[1]


@pytest.mark.parametrize(("name", "code"), [("f", 11), ("f", 6), ("harvest", 11)])
def test_results_in_a_short_index_are_not_the_next_input(name, code):
    stock, _ = read(indexed(f"{ALL} {name}", **{name: data(code, "0.7 0.7 0.7")}))
    assert set(stock.tables) == {"catch", "weights", "stock-weights", "m", "maturity"}


def test_an_absent_catch_opens_once_it_is_put_back():
    folder = indexed()
    (folder / "canum.txt").rename("canum.txt")
    with pytest.raises(StockError, match=r"lists canum\.txt.*put that file in the folder"):
        read(folder)
    assert first_year(read(indexed())[0], "catch") == [10, 5, 4]


def test_the_only_m_beside_the_index_is_read():
    stock, said = read(indexed("canum weca west matprop"))
    assert (first_year(stock, "m"), first_year(stock, "maturity")) == (M, [0, 0.5, 1])
    assert "natmor.txt is not in index.txt" in said


def test_of_two_beside_the_index_the_analyst_chooses():
    folder = indexed("canum weca west matprop", m2=data(5, "1 1 1"))
    assert choices_for(folder) == ["m2.txt=m", "natmor.txt=m"]
    assert first_year(read(folder, "m2.txt=m")[0], "m") == [1, 1, 1]
    assert first_year(read(folder, "m2.txt=none")[0], "m") == M
    assert choices_for(folder, "m2.txt=m", "natmor.txt=m") == ["m2.txt=none", "natmor.txt=none"]


def test_a_file_of_another_set_is_not_borrowed():
    folder = indexed("canum weca west matprop", other="Ling\n1\ncanum.txt\nnatmor.txt")
    stock, said = read(folder / "index.txt")
    assert "m" not in stock.tables
    assert "warning: natmor.txt is left out" in said


def test_a_file_for_other_years_is_not_borrowed():
    old = "M\n1 5\n1950 1951\n1 3\n1\n1 1 1\n1 1 1"
    stock, said = read(indexed("canum weca west matprop", natmor=old))
    assert "m" not in stock.tables
    assert "warning: natmor.txt is left out" in said


def test_two_tuning_files_are_read_singly_or_together(cli):
    folder = indexed(fleet=LOWESTOFT["tune.txt"], more=OTHER_FLEET)
    assert "--read fleet.txt=index" in cli("table", folder, "catch")[2]
    assert set(read(folder, "more.txt=index")[0].fleets) == {"acoustic"}
    both = read(folder, "more.txt=index", "fleet.txt=index")[0]
    assert set(both.fleets) == {"acoustic", "eggs", "ibts-q1"}


def test_swapped_type_codes_are_asked_about():
    folder = indexed(weca=data(4, "1 2 3"), west=data(3, "0.9 1.9 2.9"))
    assert choices_for(folder) == ["weca.txt=weights", "weca.txt=stock-weights", "weca.txt=none"]
    stock, _ = read(folder, "weca.txt=weights", "west.txt=stock-weights")
    assert first_year(stock, "weights") == [1, 2, 3]


def test_a_code_and_a_place_that_differ_are_asked_about():
    files = dict(zip("abcde", [*SET.values()][-5:], strict=True))
    folder = indexed("a b c e d", **files)
    assert choices_for(folder)[:2] == ["e.txt=maturity", "e.txt=m"]


def test_an_index_in_another_order_goes_by_names_and_codes():
    stock, _ = read(indexed("matprop natmor west weca canum"))
    assert (first_year(stock, "m"), first_year(stock, "weights")) == (M, [1, 2, 3])


def test_copied_type_codes_give_way_to_the_order():
    rows = ("10 5 4", "1 2 3", "2 3 4", "0.3 0.2 0.1", "0 0.5 1")
    files = {name: data(2, row) for name, row in zip("abcde", rows, strict=True)}
    stock, said = read(indexed("a b c d e", **files))
    assert (first_year(stock, "m"), first_year(stock, "stock-weights")) == (M, [2, 3, 4])
    assert "type codes are unclear" in said


def test_a_file_listed_twice_serves_twice():
    stock, _ = read(indexed("canum weca weca natmor matprop"))
    assert first_year(stock, "weights") == first_year(stock, "stock-weights") == [1, 2, 3]


def test_a_maturity_of_three_is_not_taken():
    folder = indexed("canum weca natmor matprop", west=None, matprop=data(6, "0.5 1.4 3.2"))
    assert choices_for(folder) == ["matprop.txt=stock-weights", "matprop.txt=none"]
    assert first_year(read(folder, "matprop.txt=stock-weights")[0], "stock-weights")[2] == 3.2
    assert "warning: matprop.txt is left out" in read(folder, "matprop.txt=none")[1]


def test_discard_weights_are_not_taken_for_the_catch_weights():
    folder = indexed("canum west natmor matprop", weca=None, w=data(3, "1 1 1", "Discard weights"))
    assert choices_for(folder) == ["w.txt=none", "w.txt=weights"]
    assert "weights" not in read(folder, "w.txt=none")[0].tables
    assert first_year(read(folder, "w.txt=weights")[0], "weights") == [1, 1, 1]


def test_tonnes_are_not_taken_for_a_catch_at_age():
    with pytest.raises(StockError, match="not a catch at age"):
        read(indexed(canum=f"Tonnes\n1 2\n{HEAD}5\n32\n50\n68\n"))


def test_an_answer_replaces_the_landings_and_keeps_the_discards():
    folder = indexed(f"{ALL} dis", dis=data(22, "1 0 0"), new=data(2, "20 5 4"))
    assert first_year(read(folder)[0], "catch") == [11, 5, 4]
    assert first_year(read(folder, "new.txt=catch")[0], "catch") == [21, 5, 4]
    assert first_year(read(folder, "dis.txt=none")[0], "catch") == [10, 5, 4]


def test_a_file_can_be_given_any_table_by_age():
    folder = indexed(f"{ALL} n", n=data(12, "7 8 9"))
    assert first_year(read(folder, "n.txt=fecundity")[0], "fecundity") == [7, 8, 9]


def test_a_plain_table_in_a_set_is_warned_of_and_can_be_read():
    folder = write_sam({"nm.txt": "age,2001,2002\n1,0.3,0.3\n2,0.2,0.2\n3,0.1,0.1\n"})
    assert "warning: nm.txt is left out" in read(folder)[1]
    assert first_year(read(folder, "nm.txt=m")[0], "m") == M


def test_a_faulty_tuning_file_can_be_left_out():
    folder = write_set({"tune.txt": LOWESTOFT["tune.txt"].replace("1 45", "1 x")})
    assert choices_for(folder) == ["tune.txt=none"]
    assert not read(folder, "tune.txt=none")[0].fleets


@pytest.mark.parametrize(
    ("name", "body", "table", "wanted"),
    [
        ("cw.txt", "1\n2001 1 2 3\n2002 1 2 3\n2003 1 2 3", "weights", [1, 2, 3]),
        ("cw.txt", "2\n2001 1 2 3", "weights", [1, 2, 3]),
        ("cn.txt", "1\n2001 9 8 7\n2002 1 2 3\n2003 1 2 3", "catch", [9, 8, 7]),
        ("la.dat", "5\n2001 32\n2002 50\n2003 68", "fishery", [32, 50, 68]),
    ],
)
def test_a_column_of_years_is_never_a_value(name, body, table, wanted):
    top = "".join(LOWESTOFT[name].splitlines(keepends=True)[:4])
    folder = write_set({name: top + body})
    (answer,) = choices_for(folder)
    assert first_year(read(folder, answer)[0], table) == wanted


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2001 1 2\n2002 1 2\n2003 1 2", "starts with its year, and then is short"),
        ("2002 1 2 3\n2003 1 2 3\n2004 1 2 3", "year 2002, but the header makes it 2001"),
    ],
)
def test_years_that_do_not_fit_the_header_are_refused(rows, message):
    with pytest.raises(StockError, match=message):
        read(write_set({"cw.txt": f"Weights\n1 3\n{HEAD}1\n{rows}"}))


@pytest.mark.parametrize("effort", ["", "1 "])
def test_years_in_a_tuning_file_are_not_effort(effort):
    rows = "".join(f"{2001 + n} {effort}{5 + n} 2\n" for n in range(3))
    tuning = f"Tuning\n101\nA\n2001 2003\n1 1 0 0\n1 2\n{rows}"
    stock, _ = read(write_set({"tune.txt": tuning}))
    assert stock.tables["index-a"].values.tolist() == [[5, 6, 7], [2, 2, 2]]


def test_a_row_of_ages_is_not_a_year_of_catch():
    catch = f"Catch\n1 2\n{HEAD}1\n1 2 3+\n9 8 7\n6 5 4\n3 2 1\n"
    assert first_year(read(write_set({"cn.txt": catch}))[0], "catch") == [9, 8, 7]
