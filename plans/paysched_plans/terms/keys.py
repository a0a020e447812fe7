"""The terms that apply to the whole project."""

from dataclasses import replace
from datetime import date

from paysched.v1 import contract_pb2 as contract
from paysched_plans.tables import units
from paysched_plans.tables.cells import Cell, Value
from paysched_plans.tables.columns import Column
from paysched_plans.tables.units import Content, Unit
from paysched_plans.terms.calendars import WEEKDAYS_UNIT
from paysched_plans.terms.readers import (
    MONTHLY,
    ON_COMPLETION,
    BillingColumn,
    DaysOffColumn,
    EmployerColumn,
    whole_weeks,
)

RAISE, HOLD, IGNORE = "raise", "hold", "ignore"
DEFAULT_DAYS_OFF = "Sat, Sun"
DEFAULT_VALUE_PER_DAY = 1_000


NAME = Column("name", "Project name", units.TEXT, "name", "The project's name, for display.", example="Riverside depot")
START_DATE = Column(
    "start_date", "Start date", units.DATE, "start_date", "The date of day 1.", ("start",), example=date(2030, 3, 4)
)
DEADLINE = Column(
    "deadline",
    "Deadline",
    units.DAY,
    "deadline_day",
    "Everything finishes by this date or day number. None leaves room to finish later than planned.",
    ("finish_by",),
    example=date(2031, 6, 30),
)
DAYS_OFF = DaysOffColumn(
    "days_off",
    "Days off",
    WEEKDAYS_UNIT,
    "calendar_id",
    "The project's weekly rest days, such as Sat, Sun; or none.",
    example=DEFAULT_DAYS_OFF,
)
HOLIDAYS = Column(
    "holidays",
    "Holidays",
    description="Dates to add to every calendar's holidays, with ; between them.",
    example="2030-12-25; 2031-01-01",
)
INTEREST = Column(
    "yearly_interest_percent",
    "Yearly interest (%)",
    units.YEARLY_PERCENT,
    "contract.discount_rate_per_day",
    "What money costs the contractor in a year. The NPV is discounted at this rate.",
)
BILLING = BillingColumn(
    "billing",
    "Billing",
    Unit(Cell.day, choices=(MONTHLY, ON_COMPLETION)),
    "contract.payment_interval_days",
    "When work is billed: monthly, on completion, or a number of days between bills.",
)
RETENTION = Column(
    "retention_percent",
    "Retention (%)",
    units.PERCENT_WITHHELD,
    "contract.payment_proportion",
    "The share of each bill that is kept back until completion.",
)
DAYS_TO_PAY = Column(
    "days_to_pay", "Days to pay", units.DAYS, "contract.payment_lag_days", "Calendar days from a bill to its payment."
)
MARGIN = Column(
    "margin_percent",
    "Margin (%)",
    units.PERCENT,
    "contract.margin",
    "The mark-up from an activity's cost to its value.",
)
PRICE = Column(
    "price",
    "Price",
    units.MONEY,
    "contract.price",
    "The contract sum. Blank: the activities' values added up.",
    example=2_500_000,
)
CONTRACT = (
    Column("currency", "Currency", units.TEXT, "currency_code", "A code such as EUR, for display.", example="EUR"),
    INTEREST,
    BILLING,
    RETENTION,
    Column(
        "retention_cap_percent",
        "Retention cap (%)",
        units.PERCENT_OF_WHOLE,
        "contract.retention_cap_proportion",
        "The share of the price at which retention stops growing. Blank: no cap.",
        example=3,
    ),
    DAYS_TO_PAY,
    MARGIN,
    PRICE,
    Column(
        "advance_percent",
        "Advance (%)",
        units.PERCENT_OF_WHOLE,
        "contract.advance_proportion",
        "The share of the price paid at the start, and recovered from the bills.",
        example=10,
    ),
    Column(
        "advance_recovery_percent",
        "Advance recovery (%)",
        units.PERCENT_OF_WHOLE,
        "contract.advance_recovery_rate",
        "The share of each bill that repays the advance, until it is repaid. Blank: the same share as the advance.",
        ("advance_recovery_rate_percent",),
        example=25,
    ),
    Column(
        "advance_recovery_threshold_percent",
        "Advance recovery threshold (%)",
        units.PERCENT_OF_WHOLE,
        "contract.advance_recovery_threshold",
        "The share of the price that is earned before recovery at that rate begins.",
        example=10,
    ),
    Column(
        "holdback_percent",
        "Holdback (%)",
        units.PERCENT_OF_WHOLE,
        "contract.holdback_proportion",
        "The share of the price kept back after completion, as for a defects period.",
        example=2.5,
    ),
    Column(
        "holdback_days",
        "Holdback days",
        units.DAYS,
        "contract.holdback_days",
        "Calendar days from the final payment to the release of the holdback.",
        example=365,
    ),
    Column(
        "overhead_per_day",
        "Overhead per day",
        units.MONEY,
        "contract.overhead_per_day",
        "What the site costs on every calendar day until completion.",
        example=800,
    ),
    Column(
        "credit_limit",
        "Credit limit",
        units.MONEY,
        "contract.credit_limit",
        "The largest overdraft. Blank: no limit.",
        example=400_000,
    ),
    Column(
        "costs_due",
        "Costs fall due",
        units.choice(at_billing=contract.COST_TIMING_PERIOD_END, daily=contract.COST_TIMING_DAILY),
        "contract.cost_timing",
        "When the contractor's own costs fall due: at billing, or daily.",
    ),
    Column(
        "days_to_pay_costs",
        "Days to pay costs",
        units.DAYS,
        "contract.cost_lag_days",
        "Calendar days of credit that the contractor gets on those costs.",
        example=14,
    ),
    Column(
        "pricing",
        "Pricing",
        units.choice(fixed=contract.PRICING_FIXED, cost_plus=contract.PRICING_COST_PLUS),
        "contract.pricing",
        "Fixed: savings are the contractor's. Cost plus: the price follows what is spent.",
    ),
    Column(
        "incentives",
        "Incentives",
        units.choice(per_day=contract.INCENTIVE_RULE_PER_DAY, lump_sum=contract.INCENTIVE_RULE_DECAYING_LUMP_SUM),
        "contract.incentive_rule",
        "Whether bonuses and penalties are per day, or one lump sum.",
    ),
)
EMPLOYER = (
    EmployerColumn(
        "employer_yearly_interest_percent",
        "Employer's yearly interest (%)",
        units.YEARLY_PERCENT,
        "employer.discount_rate_per_day",
        "What money costs the employer in a year. Only for the employer's NPV.",
        example=5,
    ),
    EmployerColumn(
        "employer_benefit",
        "Employer's benefit",
        units.MONEY,
        "employer.completion_benefit",
        "What the finished project is worth to the employer. Only for the employer's NPV.",
        example=3_000_000,
    ),
)
INCENTIVES = (
    Column(
        "due",
        "Due",
        units.DAY,
        "due_day",
        "The date or day number from which bonus and penalty count.",
        ("due_date",),
        example=date(2031, 3, 31),
    ),
    Column(
        "bonus_per_day", "Bonus per day", units.MONEY, "bonus", "For each calendar day early.", ("bonus",), example=500
    ),
    Column(
        "penalty_per_day",
        "Penalty per day",
        units.MONEY,
        "penalty",
        "For each calendar day late.",
        ("penalty",),
        example=2_000,
    ),
    Column("bonus_cap", "Bonus cap", units.MONEY, "bonus_cap", "The most bonus in all. Blank: no cap.", example=20_000),
    Column(
        "penalty_cap",
        "Penalty cap",
        units.MONEY,
        "penalty_cap",
        "The most penalty in all. Blank: no cap.",
        example=150_000,
    ),
    Column(
        "early_penalty_per_day",
        "Early penalty per day",
        units.MONEY,
        "early_penalty",
        "A cost for each calendar day early, as for storing or guarding finished work.",
        ("early_penalty",),
        example=100,
    ),
)
PROJECT_INCENTIVES = tuple(
    replace(column, label=f"Project {column.label.lower()}", description=f"For the whole project. {column.description}")
    for column in INCENTIVES
)
"""They go on the milestone that ends the project."""
CAPACITIES = Column(
    "capacities",
    "Capacities",
    Unit(
        lambda cell, _: units.one_of(cell, (RAISE, HOLD, IGNORE)), content=Content.TEXT, choices=(RAISE, HOLD, IGNORE)
    ),
    description="Raise the plan's resource limits to what its own dates use, hold them as stated, or ignore them.",
)
INTERRUPTIBLE = Column(
    "interruptible",
    "May be interrupted",
    units.NEGATED_FLAG,
    "continuous",
    "Whether work may stop and resume.",
)
MAY_CHANGE_CREW = Column(
    "may_change_crew", "May change crew", units.NEGATED_FLAG, "single_mode", "Whether the crew may change midway."
)
RUN_FLAGS = (INTERRUPTIBLE, MAY_CHANGE_CREW)
RUN_AMOUNTS = (
    Column(
        "restart_cost",
        "Restart cost",
        units.MONEY,
        "restart_cost",
        "What it costs each time that an activity resumes after an interruption.",
        example=1_500,
    ),
    Column(
        "crew_change_cost",
        "Crew change cost",
        units.MONEY,
        "mode_change_cost",
        "What it costs each time that an activity changes crew.",
        ("mode_change_cost",),
        example=400,
    ),
    Column(
        "min_run_days",
        "Shortest run (days)",
        units.DAYS,
        "min_run_days",
        "If an activity is interrupted or changes crew, the fewest days worked in each stretch.",
        example=5,
    ),
)
OF_EVERY_ACTIVITY = (*RUN_FLAGS, *RUN_AMOUNTS)
"""They go on each activity that has work."""
WHOLE_CREWS = Column(
    "whole_crews",
    "Whole crews",
    units.FLAG,
    description="Yes: another crew is rounded to whole people and machines, and its output and cost follow.",
)
EXEMPT_PLANT = Column(
    "exempt_plant", "Exempt plant", units.FLAG, description="Yes: another crew has the same plant as the plan's own."
)
OF_CREWS = (WHOLE_CREWS, EXEMPT_PLANT)
"""They apply to every crew rule. New templates have them on."""
KEEP_GAPS = Column(
    "keep_gaps",
    "Keep gaps",
    units.FLAG,
    description="Yes: work that the plan starts later than it could, with no reason given, starts no sooner.",
)
LOCK_WEEKS = Column(
    "lock_weeks",
    "Lock the next weeks",
    Unit(whole_weeks),
    description="Work that the plan starts within this many weeks of the status date keeps its dates and crew, and no "
    "other work moves into them.",
    example=4,
)
LEAST_FLOAT = Column(
    "least_float_days",
    "Least float (days)",
    units.DAYS,
    description="Each activity keeps this many working days of total float, or all that it has if that is less.",
    example=10,
)
VALUE_PER_DAY = Column(
    "value_per_day",
    "Value per activity day",
    units.MONEY,
    description="For a plan with no costs or values at all: what one day of one activity is taken to be worth.",
    example=DEFAULT_VALUE_PER_DAY,
)

FRAME = (NAME, START_DATE, DAYS_OFF)
"""Dates and durations are read against these, so they come first."""
OF_INSTANCE = (*FRAME, DEADLINE, *CONTRACT, *EMPLOYER)
SHOWN = (
    START_DATE,
    DEADLINE,
    DAYS_OFF,
    *CONTRACT,
    *PROJECT_INCENTIVES,
    CAPACITIES,
    *OF_EVERY_ACTIVITY,
    *OF_CREWS,
    KEEP_GAPS,
    LOCK_WEEKS,
    LEAST_FLOAT,
    VALUE_PER_DAY,
    *EMPLOYER,
)
ALL = (NAME, *SHOWN[:3], HOLIDAYS, *SHOWN[3:])

DEFAULTS: dict[str, Value] = {
    INTEREST.key: 8,
    BILLING.key: MONTHLY,
    RETENTION.key: 5,
    DAYS_TO_PAY.key: 30,
    MARGIN.key: 10,
}
"""For a planner's file, each of these that the terms leave out."""
DEFAULT_BILLING_WITHOUT_DATES = 30
