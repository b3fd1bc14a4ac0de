"""Small files in other programs' formats, each with oddities that real ones have."""

from pathlib import Path

import pytest

from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions

HEAD = "2001 2003\n1 3\n"
LOWESTOFT = {
    "INDEX.DAT": "Test cod: index\r\n1\r\nC:\\data\\LA.dat\r\ncn.txt\r\ncw.txt\r\nsw.txt\r\n"
    "nm.txt\r\nmo.txt\r\npf.txt\r\npm.txt\r\nf.txt\r\n****\r\ntune.txt",
    "la.dat": f"Landings\n1 1\n{HEAD}5\n32\n50\n68 # from the yellow sheets\n",
    "cn.txt": "Catch (thousands)\t\t\r\n1\t2\t\r\n2001\t2003\t\r\n1\t3\t\r\n1\t\r\n"
    "10\t5\t4\t\r\n20\t 6 6\r\n30\t7\t8",
    "cw.txt": f"Weights (kg)\n1 3\n{HEAD}2\n1 2 3\n",
    "sw.txt": "Stock weights\n1 4\n2001 2004\n1 3\n1\n" + "0.9 1.9 NA\n" + "0.9 1.9 2.9\n" * 3,
    "nm.txt": f"M\n1 5\n{HEAD}1\n" + "0.3 0.2 0.1\n" * 4,
    "mo.txt": f"Maturity\n1 6\n{HEAD}2\n" + "0 0.5 1\n" * 3,
    "pf.txt": f"F before\n1 7\n{HEAD}3\n0.25\n",
    "pm.txt": f"M before\n1 8\n{HEAD}3\n0.5\n",
    "f.txt": f"F, with maturity's code\n1 6\n{HEAD}2\n0.7 0.7 0.7\n",
    "tune.txt": "Tuning\n666\nIBTS Q1\n2002 2004\n1 1 0 0.25\n1 2\n"
    "100 50 20 9\n10 -1 3 9\n1 7 NA 9\n"
    "Eggs\n2001 2002\n1 1 0.5 0.5\n-1 -1\n1 40\n1 45\n",
}
_TABLE = "1 2 3\n1 2 3\n"
NOAA_VPA = f"""VPA/ADAPT V 3.0
##
MODEL ID
TEST RUN
PARAM
2 3 3 2 1 2001 1 0 123456
PARTIAL RECRUIT
0.2 1
AGE ESTIMATE
2
F-PLUS
1.0*2
AGES-F
2-2
MFSPAWN
0.5 0.25
CATCH AT AGE
10 5 4
20 6 6
WEIGHT AT AGE
{_TABLE}BIOMASS
{_TABLE}1 2 3
SSB
{_TABLE}M MATRIX
.2*3
.2 .2 .2
MATURITY
0 1 1
0 1 1
SURVEY INDEX
SPR1 SPR2 CPUE
1 2 2-3
1-JAN 1-JAN MEAN
NUMBER NUMBER WEIGHT
5 6 7
0 8 9
1 2 0
CHECKED INDEX
1 3
"""
_SELECTIVITY = "1 1 0 1\n" * 9
ASAP = f"""# ASAP VERSION 3.0
2\n2001\n3\n1\n1\n1
# M
.2 .2 .2\n.2 .2 .2
0\n0.4
0 1 1\n0 1 1
2
{_TABLE}2 3 4\n2 3 4
1 # catch\n1\n1\n1\n2\n1
1\n1\n2
{_SELECTIVITY}1\n3\n2 3\n1\n0\n0
# Catch, as shares, then its weight
0.5 0.25 0.25 35\n0.5 0.5 0 30
0 0 0 0\n0 0 0 0\n0 0 0\n0 0 0
2\n2\n1\n4\n-1\n2\n1\n3\n1\n1
{_SELECTIVITY}2001 60 0.2 30 20 10 50\n2002 -999 -999 0 0 0 0
{"1 " * 8}\n0.5\n0.5\n1\n1\n0\n0.1\n0.1\n0\n0
100\n80
-23456
# Survey Names
#$Spring
"""


def write_set(changes=None, folder="set"):
    Path(folder).mkdir(exist_ok=True)
    for name, text in (LOWESTOFT | (changes or {})).items():
        if text is not None:
            Path(folder, name).write_bytes(text.encode())
    return Path(folder)


def data(code, row, title="Title", head=HEAD):
    """A data file with one row for all years."""
    return f"{title}\n1 {code}\n{head}2\n{row}\n"


def write_sam(changes=None):
    """The set under SAM's names alone."""
    others = dict.fromkeys(("INDEX.DAT", "la.dat", "f.txt", "tune.txt"))
    return write_set(others | {"survey.dat": LOWESTOFT["tune.txt"]} | (changes or {}))


def read(path, *answers):
    """The stock, and all that was said of it. An answer is like "cw.txt=weights"."""
    options = ReadOptions()
    for answer in answers:
        options = options.answered("read", answer)
    opened = open_source(path, options)
    return opened.stock, " ".join(f"{note.level}: {note.text}" for note in opened.notes)


def choices_for(path, *answers):
    with pytest.raises(Ambiguous) as asked:
        read(path, *answers)
    return list(asked.value.choices)
