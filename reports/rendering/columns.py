"""Column widths for tables that fill the width of the page."""

from reports.blocks import Table

# In characters of table text: the width of the page, and the padding of a cell.
_PAGE = 108
_PADDING = 2.5
_LONGEST_UNBROKEN = 34


def column_widths(table: Table) -> list[float]:
    """Percentages. No number or word is broken, and spare room goes where it saves lines."""
    least, most = [], []
    for number, heading in enumerate(table.header):
        cells = [row[number] for row in table.rows]
        is_text = number < table.text_columns
        pieces = [word for cell in cells for word in cell.split(" ")] if is_text else cells
        unbroken = max([1.15 * len(word) for word in heading.split(" ")] + list(map(len, pieces)))
        least.append(min(unbroken, _LONGEST_UNBROKEN) + _PADDING)
        whole = max([0.6 * len(heading), *map(len, cells)])
        most.append(max(least[-1], min(whole, _PAGE) + _PADDING))
    wanted = sum(most) - sum(least)
    granted = min(1, max(0, _PAGE - sum(least)) / wanted) if wanted else 0
    widths = [low + granted * (high - low) for low, high in zip(least, most, strict=True)]
    return [round(100 * width / sum(widths), 1) for width in widths]
