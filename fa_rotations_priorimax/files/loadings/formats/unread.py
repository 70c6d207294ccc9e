"""Formats that are not read, and how each program exports one that is."""

from __future__ import annotations

from pathlib import Path

from ....core.errors import InputError

_SPSS = "In SPSS, open it and choose File > Export, with the type Excel, HTML or Text."
_WORD = "In Word, choose File > Save As, with the type Web Page (.html)."
_R = "In R, load it and run writeLines(capture.output(print(fit, digits = 4)), 'fit.txt')."
_AGAIN = "Export the output again from the program that made it, as text, HTML or Excel."
_FORMATS = {
    (".spv", ".spo"): ("an SPSS Viewer file", _SPSS),
    (".doc", ".docx", ".rtf"): ("a Word document", _WORD),
    (".odt",): ("a Writer document", "In LibreOffice, choose File > Save As, with the type HTML."),
    (".ods",): ("a Calc workbook", "In LibreOffice, choose File > Save As, with the type Excel."),
    (".numbers",): ("a Numbers workbook", "In Numbers, choose File > Export To > Excel."),
    (".rds", ".rda", ".rdata"): ("a saved R object", _R),
    (".sas7bdat", ".sas7bitm", ".srx", ".egp"): (
        "a file in SAS's own format",
        "In SAS, select the Output or Results Viewer window and choose File > Save As.",
    ),
    (".gh5", ".dgm"): ("an Mplus plot", "Give the .out file that Mplus wrote beside it."),
    (".gph", ".ster"): (
        "a file in Stata's own format",
        "In Stata, choose File > Log > Begin, run the analysis again, and give the log.",
    ),
    (".amw", ".amosoutput"): (
        "an Amos file",
        "In Amos, choose View > Text Output, and copy the standardised loadings into a table "
        "with items in rows.",
    ),
    (".pdf",): ("a PDF, which does not keep a table's columns", _AGAIN),
    (".png", ".jpg", ".jpeg", ".gif", ".tif", ".tiff"): ("a picture", _AGAIN),
    (".zip", ".gz", ".7z"): ("an archive", "Unpack it, and give the file with the loadings."),
}


def refuse(path: Path) -> None:
    """Stop at a file in one of these formats."""
    for endings, (what, remedy) in _FORMATS.items():
        if path.suffix.lower() in endings:
            raise InputError(f"{path} is {what}, and cannot be read as loadings. {remedy}")
