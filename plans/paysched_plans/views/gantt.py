"""A Gantt chart as plain SVG, in the colours of the report's. It has no scripts or styles, which notebooks strip."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from html import escape

from paysched.v1.instance_pb2 import Instance
from paysched.v1.result_pb2 import Result
from paysched_plans.api import Plan
from paysched_plans.findings import refusal
from paysched_plans.views.gantt_rows import WORK, Days, Row, crews_of, rows_of
from paysched_plans.views.priced import priced
from paysched_plans.views.time_axis import day_name, ticks

_CREW_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9")
_INK, _MUTED, _LINE, _STRIPE, _GREY, _RED = "#16212e", "#586575", "#e2e6eb", "#f5f6f8", "#a9b2be", "#b84a00"

# In pixels.
_WIDTH, _MARGIN, _LABEL_WIDTH, _TOP, _ROW = 960, 12, 270, 52, 20
_LEFT, _RIGHT = _MARGIN + _LABEL_WIDTH + 10, _WIDTH - 2 * _MARGIN
_NARROWEST_BAR = 1.5
_MOST_TICKS = 9
_LONGEST_TOOLTIP = 200
# A due day later than this many times the work's length would squeeze every bar, and is left out.
_FARTHEST_DUE = 1.25
_NOT_IN_XML = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


class Gantt:
    """The Gantt chart of a result or, without one, of the plan's own dates. A notebook shows it, and `svg` is its text.

    `activities` are the ids of those to show; by default all. If they are more than `max_rows`, a row stands for a
    level of the work breakdown or, failing that, for activities that start one after another.

    Raises `InvalidInputError` if there is no schedule, or if it is not one of this plan.
    """

    svg: str

    def __init__(
        self,
        plan: Plan | Instance,
        result: Result | None = None,
        *,
        activities: Iterable[str] | None = None,
        max_rows: int = 100,
    ) -> None:
        if max_rows < 1:
            raise refusal("BAD_VALUE", f"must be at least 1, but is {max_rows}", "max_rows")
        ids = None if activities is None else {activities} if isinstance(activities, str) else set(activities)
        shown = priced(plan, result)
        self.svg = _Drawing(shown.instance, rows_of(shown, ids, max_rows)).svg()

    def __repr__(self) -> str:
        return "<Gantt>"

    def _repr_svg_(self) -> str:
        return self.svg


class _Drawing:
    def __init__(self, instance: Instance, rows: list[Row]) -> None:
        self._instance, self._rows = instance, rows
        self._colours = dict(zip(crews_of(rows), _CREW_COLOURS, strict=False))
        end = max((days[1] for row in rows for days in (row.days, row.baseline) if days), default=1)
        due_days = (row.due_day for row in rows if row.due_day and row.due_day <= _FARTHEST_DUE * end)
        self._last_day = max(1, end, *due_days)
        self._bottom = _TOP + _ROW * len(rows)

    def svg(self) -> str:
        legend, height = self._legend()
        count = sum(row.count for row in self._rows)
        remark = f"{count:,} activities in {len(self._rows):,} rows" if count > len(self._rows) else ""
        title = _fitted(self._instance.name or "Schedule", 520)
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
            f'viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="Gantt chart: {title}" '
            f'font-family="sans-serif" font-size="12" fill="{_INK}">',
            f'<rect width="{_WIDTH}" height="{height}" fill="#fff"/>',
            f'<text x="{_MARGIN}" y="22" font-size="14" font-weight="bold">{title}</text>',
            f'<text x="{_RIGHT}" y="22" text-anchor="end" fill="{_MUTED}">{remark}</text>',
            *self._grid(),
            *(self._row(row, _TOP + _ROW * index) for index, row in enumerate(self._rows)),
            *legend,
            "</svg>",
        ]
        return "\n".join(parts)

    def _x(self, point: int) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * point / self._last_day, 1)

    def _grid(self) -> Iterator[str]:
        for y in range(_TOP, self._bottom, 2 * _ROW):
            yield f'<rect y="{y}" width="{_WIDTH}" height="{_ROW}" fill="{_STRIPE}"/>'
        for point, name in ticks(self._instance, self._last_day, _MOST_TICKS):
            x = self._x(point)
            yield f'<path d="M{x} {_TOP - 18}V{self._bottom}" stroke="{_LINE}"/>'
            if x + _width(name) < _WIDTH:
                yield f'<text x="{x + 3:.1f}" y="{_TOP - 6}" font-size="11" fill="{_MUTED}">{name}</text>'
        if self._shows_status():
            yield _status(self._x(self._instance.progress.status_day), _TOP, self._bottom)

    def _shows_status(self) -> bool:
        return 0 < self._instance.progress.status_day <= self._last_day

    def _row(self, row: Row, y: int) -> str:
        count = f" ({row.count:,})" if row.count > 1 else ""
        dates = " to ".join(dict.fromkeys(day_name(self._instance, day) for day in row.days))
        marks = [self._bars(row.pauses, y + 8, 1, _MUTED)]
        marks += [self._bars(runs, y + 3, 11, self._colours[crew]) for crew, runs in row.work.items()]
        if row.baseline and row.work:
            marks.append(self._bars([row.baseline], y + 15, 3, _GREY))
        elif row.baseline:
            marks.append(_diamond(self._x(row.baseline[1]), y + 10, _GREY))
        marks += [_diamond(x, y + 10, _INK) for x in sorted({round(self._x(day)) for day in row.milestones})]
        if row.due_day is not None and row.due_day <= self._last_day:
            marks.append(_due(self._x(row.due_day), y, _RED if row.days[1] > row.due_day else _MUTED))
        label = _fitted(row.label, _LABEL_WIDTH - _width(count)) + count
        tooltip = f"<title>{_safe(row.label[:_LONGEST_TOOLTIP])}: {dates}</title>"
        return f'<g>{tooltip}<text x="{_MARGIN}" y="{y + 14}">{label}</text>{"".join(marks)}</g>'

    def _bars(self, spans: list[Days], y: int, height: int, colour: str) -> str:
        """Bars that touch at this scale are joined, so a row's size is bounded however many runs it has."""
        joined: list[list[float]] = []
        for first, last in sorted(spans):
            left = self._x(first - 1)
            right = max(self._x(last), left + _NARROWEST_BAR)
            if joined and left <= joined[-1][1]:
                joined[-1][1] = max(joined[-1][1], right)
            else:
                joined.append([left, right])
        return _boxes(joined, y, height, colour)

    def _legend(self) -> tuple[list[str], int]:
        """Its parts, and the height of the whole chart."""
        parts, x, y = [], _MARGIN, self._bottom + 10
        for name, mark in self._keys():
            width = 24 + min(round(_width(name)), _LABEL_WIDTH) + 16
            if x + width > _WIDTH:
                x, y = _MARGIN, y + _ROW
            text = f'<text x="24" y="14" fill="{_MUTED}">{_fitted(name, _LABEL_WIDTH)}</text>'
            parts.append(f'<g transform="translate({x} {y})">{mark}{text}</g>')
            x += width
        return parts, y + _ROW + 8

    def _keys(self) -> Iterator[tuple[str, str]]:
        rows, box = self._rows, [[0.0, 18.0]]
        for crew, colour in self._colours.items():
            yield crew if len(self._colours) > 1 else WORK, _boxes(box, 4, 11, colour)
        lateness = {r.days[1] > r.due_day for r in rows if r.due_day is not None and r.due_day <= self._last_day}
        others = (
            (any(row.pauses for row in rows), "Interrupted", _boxes(box, 9, 1, _MUTED)),
            (any(row.baseline for row in rows), "Baseline", _boxes(box, 8, 3, _GREY)),
            (any(row.milestones for row in rows), "Milestone", _diamond(12, 10, _INK)),
            (False in lateness, "Due date", _due(12, 6, _MUTED)),
            (True in lateness, "Due date missed", _due(12, 6, _RED)),
            (self._shows_status(), "Status date", _status(12, 2, 18)),
        )
        yield from ((name, mark) for is_shown, name, mark in others if is_shown)


def _boxes(spans: list[list[float]], y: int, height: int, colour: str) -> str:
    path = "".join(f"M{left:g} {y}H{right:g}v{height}H{left:g}z" for left, right in spans)
    return f'<path d="{path}" fill="{colour}"/>' if path else ""


def _diamond(x: float, y: int, colour: str) -> str:
    return f'<path d="M{x} {y - 6}l6 6-6 6-6-6z" fill="{colour}"/>'


def _due(x: float, y: int, colour: str) -> str:
    return f'<path d="M{x} {y + 8}l-5-8h10z" fill="{colour}" stroke="#fff"/>'


def _status(x: float, top: int, bottom: int) -> str:
    return f'<path d="M{x} {top}V{bottom}" stroke="{_INK}" stroke-dasharray="4 3"/>'


def _safe(text: str) -> str:
    return escape(_NOT_IN_XML.sub(" ", text))


def _fitted(text: str, room: float) -> str:
    """The text as markup, cut short if it would be wider than `room`."""
    kept = text[:_LONGEST_TOOLTIP]
    while kept and _width(kept if kept == text else f"{kept}…") > room:
        kept = kept[:-1]
    return _safe(kept if kept == text else f"{kept.rstrip()}…")


def _width(text: str) -> float:
    """An estimate in pixels, on the wide side, since the font is the viewer's."""
    return sum(
        12 if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW…" else 8.5 if letter.isupper() else 6.7
        for letter in text
    )
