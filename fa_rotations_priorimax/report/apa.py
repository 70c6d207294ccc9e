"""A Word document in APA style: headings, references and ruled tables."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Sequence
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .numbers import ABSENT

_MARK = "Written by fa-rotations-priorimax"
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_FONT = "Times New Roman"
# Sizes in inches, and in points for the type.
_PAGE_WIDTH, _MARGIN, NUMBER_WIDTH, _HANGING = 6.5, 1.0, 0.5, 0.5
_FIGURE_HEIGHT = 8.1
_ROWS_KEPT_TOGETHER = 30
_TEXT_SIZE, _TABLE_SIZE = 12, 10


def is_ours(path: Path) -> bool:
    """Whether a file is a Word file that this module wrote."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            return _MARK.encode() in properties.read(100_000)
    except (OSError, KeyError, zipfile.BadZipFile):
        return False


class Paper:
    """A Word document in APA style. All text goes in as text, never as markup or fields."""

    def __init__(self, title: str) -> None:
        from docx import Document
        from docx.enum.style import WD_STYLE_TYPE
        from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
        from docx.shared import Inches, Pt

        self._document, self._n_tables, self._inches = Document(), 0, Inches
        section, styles = self._document.sections[0], self._document.styles
        section.left_margin = section.right_margin = Inches(_MARGIN)
        styles["Normal"].font.name, styles["Normal"].font.size = _FONT, Pt(_TEXT_SIZE)
        layout = styles.add_style("Section", WD_STYLE_TYPE.PARAGRAPH).paragraph_format
        layout.alignment, layout.keep_with_next = Align.CENTER, True
        styles["Section"].base_style = styles["Normal"]
        for name, alignment in (("Stub", Align.LEFT), ("Figure", Align.RIGHT)):
            style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            style.base_style, style.font.size = styles["Normal"], Pt(_TABLE_SIZE)
            layout = style.paragraph_format
            layout.alignment, layout.line_spacing = alignment, 1
            layout.space_before = layout.space_after = Pt(1)
        properties = self._document.core_properties
        properties.author, properties.comments, properties.title = "", _MARK, title
        properties.created = properties.modified = datetime.now(timezone.utc)

    def heading(self, text: str, new_page: bool = False) -> None:
        paragraph = self._document.add_paragraph(style="Section")
        paragraph.paragraph_format.page_break_before = new_page
        paragraph.add_run(text).bold = True

    def text(self, text: str) -> None:
        self._document.add_paragraph(_legal(text))

    def bullet(self, text: str) -> None:
        self._document.add_paragraph(_legal(text), style="List Bullet")

    def reference(self, before: str, italic: str, after: str) -> None:
        paragraph = self._document.add_paragraph(before)
        paragraph.add_run(italic).italic = True
        paragraph.add_run(after)
        layout = paragraph.paragraph_format
        layout.left_indent, layout.first_line_indent = (
            self._inches(_HANGING),
            self._inches(-_HANGING),
        )

    def table(
        self,
        title: str,
        stub: str,
        cells: pd.DataFrame,
        note: str,
        bold: Any = None,
        width: float = NUMBER_WIDTH,
        new_page: bool = False,
    ) -> None:
        """Add a numbered table with rules above and below its heading, and at its foot."""
        self._n_tables += 1
        label, caption = self._document.add_paragraph(), self._document.add_paragraph()
        label.add_run(f"Table {self._n_tables}").bold = True
        caption.add_run(_legal(title)).italic = True
        label.paragraph_format.page_break_before = new_page
        label.paragraph_format.keep_with_next = caption.paragraph_format.keep_with_next = True

        table = self._document.add_table(0, 1 + cells.shape[1])
        table.autofit = False
        widths = [_PAGE_WIDTH - width * cells.shape[1], *[width] * cells.shape[1]]
        for column, inches in zip(table.columns, widths, strict=True):
            column.width = self._inches(inches)
        marks = np.zeros(cells.shape, bool) if bold is None else bold
        header = _fill(table.add_row(), [stub, *cells.columns], [], ("top", "bottom"), True)
        header.get_or_add_trPr().append(_element("w:tblHeader"))
        for k, row in enumerate(cells.itertuples(name=None)):
            is_last = k == len(cells) - 1
            held = is_last or len(cells) <= _ROWS_KEPT_TOGETHER
            _fill(table.add_row(), row, np.flatnonzero(marks[k]) + 1, ["bottom"] * is_last, held)
        foot = self._document.add_paragraph(style="Stub")
        foot.paragraph_format.keep_together = True
        foot.paragraph_format.space_after = self._inches(0.25)
        if note:
            foot.add_run("Note. ").italic = True
            foot.add_run(_legal(note))

    def figure(self, title: str, picture: bytes, note: str) -> None:
        """Add the one figure on a page of its own, as large as fits."""
        label, caption, body, foot = (self._document.add_paragraph(style="Stub") for _ in range(4))
        label.paragraph_format.page_break_before = True
        label.add_run("Figure 1").bold = True
        caption.add_run(title).italic = True
        shape = body.add_run().add_picture(io.BytesIO(picture))
        shrink = min(
            self._inches(_PAGE_WIDTH) / shape.width, self._inches(_FIGURE_HEIGHT) / shape.height
        )
        shape.width, shape.height = (
            self._inches(s.inches * shrink) for s in (shape.width, shape.height)
        )
        foot.add_run("Note. ").italic = True
        foot.add_run(note)

    def content(self) -> bytes:
        buffer = io.BytesIO()
        self._document.save(buffer)
        return buffer.getvalue()


def _fill(row: Any, texts: Sequence[Any], bold: Any, rules: Sequence[str], held: bool) -> Any:
    """Write one row, which is ``held`` on one page with what follows, or not.

    python-docx's elements are many times quicker than its cell objects.
    """
    row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
    for place, (cell, text) in enumerate(zip(row._tr.tc_lst, texts, strict=True)):
        paragraph = cell.p_lst[0]
        paragraph.style = "Figure" if place else "Stub"
        if held:
            paragraph.get_or_add_pPr().keepNext_val = True
        run = paragraph.add_r()
        if place in bold:
            run.get_or_add_rPr().get_or_add_b()
        run.add_t(_legal(text))
        if rules:
            borders = _element("w:tcBorders")
            borders.extend(_element(f"w:{side}", val="single", sz="6") for side in rules)
            cell.get_or_add_tcPr().append(borders)
    return row._tr


def _element(tag: str, **attributes: str) -> Any:
    from docx.oxml import OxmlElement
    from docx.oxml.ns import qn

    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _legal(text: Any) -> str:
    return _NOT_IN_XML.sub(" ", str(text))


def figure(cell: str, below_one: bool = True) -> str:
    """Use a true minus, and drop the zero before a number that does not exceed 1 as a rule."""
    if cell == ABSENT:
        return "—"
    return (re.sub(r"(?<![\d,])0\.", ".", cell) if below_one else cell).replace("-", "−")
