import csv
import io

import numpy as np
import openpyxl

from workbench.formats.table import Table

TABLE = Table(
    ["=1+1", "Thrust (µN)"], [["@SUM(A1)", np.float64(-0.1)], ['a, "b"\nc', np.nan], [" +x\x07", np.int64(3)]]
)


def test_csv_keeps_numbers_and_disarms_formulas():
    assert list(csv.reader(io.StringIO(TABLE.as_csv()))) == [
        ["'=1+1", "Thrust (µN)"],
        ["'@SUM(A1)", "-0.1"],
        ['a, "b"\nc', ""],
        ["' +x\x07", "3"],
    ]


def test_xlsx_holds_text_as_text():
    sheet = openpyxl.load_workbook(io.BytesIO(TABLE.as_xlsx())).active
    assert (sheet["A1"].value, sheet["A1"].data_type) == ("=1+1", "s")
    assert [cell.value for cell in sheet["B"]] == ["Thrust (µN)", -0.1, None, 3]
