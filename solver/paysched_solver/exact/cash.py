"""The cash flows for one completion day, as sums over the moves: the objective, and the credit limit."""

import math
from collections import defaultdict

import numpy as np

from paysched_solver.bound.problem import Problem
from paysched_solver.bound.records import Indices
from paysched_solver.exact.moves import finish_cash
from paysched_solver.exact.program import Program, Sum
from paysched_solver.exact.rules import add_sums, distinct
from paysched_solver.tables.records import SLACK, Floats, Records, Terms

Flows = dict[int, Sum]


def money_unit(problem: Problem, moves: Records) -> float:
    """An amount of which the largest sums in the program are about a thousand."""
    terms = problem.tables.terms
    cash, lump_sums = finish_cash(terms, problem.tables.activities[moves["activity"]], moves["day"])
    largest = np.abs([moves["spent"], cash, lump_sums]).max()
    overhead = terms.overhead_per_day * moves["day"].max()
    return float(max(largest, overhead, terms.price, problem.accounts.total_value)) / 1000 or 1.0


def add_cash(program: Program, problem: Problem, moves: Records, completion_day: int) -> None:
    tables, terms = problem.tables, problem.tables.terms
    bills = tables.billing_days[tables.billing_days < completion_day].tolist()
    flows: Flows = defaultdict(Sum)
    for day, payment in _payments(program, problem, moves, bills, completion_day):
        flows[day] += payment

    days = np.arange(completion_day + 1)
    due = days if terms.daily_costs else np.minimum(tables.billing_days[tables.days["period"][days]], completion_day)
    standing = np.bincount(due, problem.accounts.past_spent[days] + terms.overhead_per_day * (days > 0))
    for day in np.unique(due).tolist():
        flows[day + terms.cost_lag] -= Sum(standing[day]) + _total(moves["spent"], due[moves["day"]] == day)

    cash, lump_sums = finish_cash(terms, tables.activities[moves["activity"]], moves["day"])
    for day in np.unique(moves["day"][moves["finishes"]]).tolist():
        flows[day] += _total(cash, moves["finishes"] & (moves["day"] == day))

    discounted = (flow * math.exp(-terms.discount_rate * day) for day, flow in flows.items())
    program.objective = sum(discounted, _total(lump_sums, moves["finishes"]))
    if terms.credit_limit < math.inf:
        _keep_to_credit_limit(program, terms, flows)


def _total(amounts: Floats, chosen: Records) -> Sum:
    columns = np.flatnonzero(chosen & (amounts != 0))
    return Sum(0.0, columns, amounts[columns])


def _payments(
    program: Program, problem: Problem, moves: Records, bills: list[int], completion_day: int
) -> list[tuple[int, Sum]]:
    """The employer's payments. Being paid sooner never hurts, so progress payments need only upper limits."""
    terms, accounts = problem.tables.terms, problem.accounts
    price = Sum(terms.price)
    if terms.cost_plus and not terms.price_given:
        price = program.named(Sum(accounts.past_earned.sum()) + _total(moves["earned"], moves["day"] >= 0))
    payable = 1 - terms.advance - terms.holdback
    capped = (
        terms.progress_share * accounts.total_value > payable * terms.price
        if terms.price_given
        else terms.progress_share > payable
    )
    true_earnings = _cost_plus_earnings(program, problem, moves) if terms.cost_plus and bills else None

    payments, paid, earned, previous = [(0, price * terms.advance)], Sum(), Sum(), -1
    for bill in bills:
        in_period = (moves["day"] > previous) & (moves["day"] <= bill)
        period = Sum(accounts.past_earned[previous + 1 : bill + 1].sum()) + _total(moves["earned"], in_period)
        if capped or true_earnings:
            earned, paid_by_now = program.named(earned + period), program.named()
            program.require(paid_by_now - earned * terms.progress_share)
            program.require(paid_by_now - price * payable)
            if true_earnings:
                columns, shares, days = true_earnings
                program.require(
                    paid_by_now - Sum(0.0, columns[days <= bill], shares[days <= bill]) * terms.progress_share
                )
        else:
            paid_by_now = program.named(paid + period * terms.progress_share)
        payments.append((bill + terms.payment_lag, paid_by_now - paid))
        paid, previous = paid_by_now, bill
    final_day = completion_day + terms.payment_lag
    return [*payments, (final_day, price * payable - paid), (final_day + terms.holdback_days, price * terms.holdback)]


def _cost_plus_earnings(program: Program, problem: Problem, moves: Records) -> tuple[Indices, Floats, Records]:
    """Columns that hold an activity's value if it does a given share of its work on a given day; those shares and days.

    The value depends on all of the activity's days, so each column is the product of a sum and a yes-or-no choice.
    """
    tables, markup = problem.tables, problem.tables.terms.markup / program.unit
    activities = tables.activities
    least = markup * (activities["fixed_cost"] + activities["past_cost"])
    most = markup * activities["fixed_cost"] + [graph.most_value / program.unit for graph in problem.graphs[:-1]]
    values, rows = (
        program.add_columns(len(activities), least, np.maximum(least, most)),
        program.add_rows(len(activities), least, least),
    )
    program.put(rows, values)
    working = np.flatnonzero(moves["mode"] >= 0)
    program.put(rows[moves["activity"][working]], working, -markup * tables.modes["day_cost"][moves["mode"][working]])

    earning = np.flatnonzero(moves["share"] > 0)
    firsts, numbers = distinct(*(moves[name][earning] for name in ("activity", "day", "share")))
    chosen, kinds = add_sums(program, earning, numbers), moves[earning[firsts]]
    owners, products = kinds["activity"], program.add_columns(len(kinds), 0, np.inf)
    rows = program.add_rows(len(kinds))
    program.put(rows, products)
    program.put(rows, chosen, -most[owners])
    # Together they earn no more than the value of the work left, and none can go above the value.
    rows = program.add_rows(len(kinds), high=-least[owners])
    program.put(rows, products)
    program.put(rows, values[owners], -1)
    program.put(rows, chosen, -least[owners])
    rows = program.add_rows(len(activities))
    program.put(rows[owners], products, kinds["share"])
    program.put(rows, values, -activities["work_left"])

    past_values = np.repeat(values, activities["end_past"] - activities["first_past"])
    shares, days = (np.append(kinds[name], tables.past[name]) for name in ("share", "day"))
    return np.append(products, past_values), shares * program.unit, days


def _keep_to_credit_limit(program: Program, terms: Terms, flows: Flows) -> None:
    days = sorted(flows)
    balance = Sum()
    for day, next_day in zip(days, [*days[1:], days[-1] + 1], strict=True):
        balance = program.named(balance + flows[day])
        if next_day - 1 > terms.status_day:
            program.require(balance, -terms.credit_limit - SLACK / 2, np.inf)
