"""Files to start from: a small plan to type over, and every term with its meaning."""

import json
import textwrap
from datetime import date, timedelta

from paysched_plans.findings import quoted, refusal
from paysched_plans.sheets import layout
from paysched_plans.sheets.guide import guide
from paysched_plans.sheets.plan_tables import to_tables
from paysched_plans.tables.cells import Value
from paysched_plans.tables.csv_file import write_csv
from paysched_plans.tables.grid import Table
from paysched_plans.tables.xlsx_writer import write_xlsx
from paysched_plans.terms import keys, rule_keys
from paysched_plans.terms.reading import TERM_COLUMNS, TERMS_SHEET, term_rows

_ACTIVITY_KEYS = (
    "id",
    "name",
    "duration",
    "predecessors",
    "resources",
    "fixed_cost",
    "crew",
    "quantity",
    "unit",
    "output",
)
_ACTIVITIES: list[tuple[Value, ...]] = [
    ("A10", "Set up the site", 3, "", "labourer: 2", 2_000),
    ("A20", "Excavate", None, "A10", "labourer: 2; excavator: 1", None, "", 600, "m3", 80),
    ("A30", "Lay drains", 6, "A20SS+2", "labourer: 3", 4_500),
    ("A40", "Pour foundations", 5, "A20", "labourer: 4", 48_000),
    ("A50", "Build walls", 20, "A40+7ed", "bricklayer: 2; labourer: 1", 62_000, "one gang"),
    ("A50", "", 11, "", "bricklayer: 4; labourer: 2", None, "two gangs"),
    ("A60", "Build the roof", 8, "A50", "labourer: 3", 55_000),
    ("A70", "Hand over", 0, "A30; A60"),
]
_RESOURCES: list[dict[str, Value]] = [
    {"id": "labourer", "name": "Labourer", "capacity": 5, "cost_per_day": 180},
    {"id": "bricklayer", "name": "Bricklayer", "capacity": 4, "cost_per_day": 260},
    {"id": "excavator", "name": "Excavator and driver", "capacity": 1, "cost_per_day": 550, "plant": True},
]
_SWITCHED_ON: dict[str, Value] = {column.key: True for column in keys.OF_CREWS}
_RULES = """\
# Rules for some resources or activities. Repeat each table as often as needed; a later one overrides.
# An id may also be a name, a pattern such as "A1*", or a list of these.

#[[resource]]
#id = "Carpenter"
#cost_per_day = 320
#capacity = 6
#standing_cost_per_day = 150
#plant = false

#[[activity]]
#id = "*paint*"
#interruptible = true
#restart_cost = 300
#min_run_days = 3

#[[activity]]
#id = "A1200"
#due = 2030-11-29
#penalty_per_day = 750

# These keep the plan's own dates and crew. With wbs in place of id, a whole branch does.
#[[activity]]
#id = "A12*"
#locked = true

# Another way to do an activity: 1.5 times its crew, with 90% of the output a head.
#[[crew]]
#name = "larger crew"
#size = 1.5
#efficiency_percent = 90
#activities = "*"
"""


def template(name: str, *, terms: bool = False) -> bytes:
    """A plan as .xlsx or .csv; or terms as .toml, and with `terms` as .xlsx or .csv too."""
    extension = name.lower().rpartition(".")[2]
    if extension == "toml":
        return _terms_as_toml().encode()
    if extension not in ("xlsx", "csv"):
        raise refusal("UNKNOWN_FORMAT", f"There is no template for {quoted(name)}. Use .xlsx, .csv or .toml.")
    tables = _terms_as_tables() if terms else _plan()
    if extension == "csv":
        return write_csv(tables[0])
    return write_xlsx(tables if terms else [guide(), *tables])


def _plan() -> list[Table]:
    next_monday = date.today() + timedelta(7 - date.today().weekday())
    terms: dict[str, Value] = {
        keys.NAME.key: "Example: a small store",
        keys.START_DATE.key: next_monday,
        keys.DAYS_OFF.key: keys.DEFAULT_DAYS_OFF,
        "overhead_per_day": 200,
        **keys.DEFAULTS,
        **_SWITCHED_ON,
    }
    activities = [dict(zip(_ACTIVITY_KEYS, row, strict=False)) for row in _ACTIVITIES]
    return to_tables(
        {layout.ACTIVITIES: activities, layout.RESOURCES: _RESOURCES, TERMS_SHEET: term_rows(layout.TERMS, terms)}
    )


def _terms_as_tables() -> list[Table]:
    rules = [Table(rule_keys.SHEETS[kind], columns) for kind, columns in rule_keys.RULES.items()]
    return [Table(TERMS_SHEET, TERM_COLUMNS, term_rows(keys.ALL, _SWITCHED_ON)), *rules]


def _terms_as_toml() -> str:
    """Only the terms on crews are set, so that nothing overrides the plan until the user chooses."""
    lines = [
        "# Terms for paysched: paysched solve PLAN --terms THIS_FILE",
        "# Remove the # from each term that you need.",
        "",
    ]
    for term in keys.ALL:
        default = f" Assumed for a planner's file: {keys.DEFAULTS[term.key]}." if term.key in keys.DEFAULTS else ""
        example = term.example or keys.DEFAULTS.get(term.key) or term.unit.choices[0]
        lines += textwrap.wrap(term.description + default, 100, initial_indent="# ", subsequent_indent="# ")
        line = f"#{term.key} = {example if isinstance(example, date) else json.dumps(example)}"
        lines += [f"{term.key} = true" if term.key in _SWITCHED_ON else line, ""]
    return "\n".join([*lines, _RULES])
