"""The cash flows for one completion day, as sums over the moves: the objective, and the credit limit."""

import math
from collections import defaultdict

import numpy as np

from paysched_solver.bound.problem import Problem
from paysched_solver.bound.program import Program, Sum
from paysched_solver.bound.records import Indices
from paysched_solver.compiled.arrays import Floats, Records
from paysched_solver.contract.amounts import finish_amounts
from paysched_solver.exact.rules import add_sums, distinct
from paysched_solver.exact.runs import Costs
from paysched_solver.tables.records import SLACK, Tables

Flows = dict[int, Sum]


def money_unit(problem: Problem, moves: Records) -> float:
    """An amount of which the largest sums in the program are about a thousand."""
    contract, activities = problem.tables.contract, problem.tables.activities
    largest = np.abs([moves["spent"], *finish_amounts(contract, moves["activity"], moves["day"])]).max()
    running = (contract.overhead_per_day + contract.standing_costs.sum()) * moves["day"].max()
    runs = (activities["restart_cost"] + activities["mode_change_cost"]).max()
    return float(max(largest, running, runs, contract.price, problem.accounts.total_value)) / 1000 or 1.0


def add_cash(program: Program, problem: Problem, moves: Records, costs: Costs, completion_day: int) -> None:
    """`costs` are those beside the moves' own."""
    contract = problem.tables.contract
    bills = contract.billing_days[contract.billing_days < completion_day].tolist()
    flows: Flows = defaultdict(Sum)
    for day, payment in _payments(program, problem, moves, bills, completion_day):
        flows[day] += payment

    days = due = np.arange(completion_day + 1)
    if not contract.daily_costs:
        due = np.minimum(contract.billing_days[contract.days["period"][days]], completion_day)
    known = np.bincount(due, problem.accounts.past_spent[days] + contract.overhead_per_day * (days > 0))
    for day in np.unique(due).tolist():
        chosen = due[costs.days] == day
        spent = Sum(known[day], costs.columns[chosen], costs.amounts[chosen])
        flows[day + contract.cost_lag] -= spent + _total(moves["spent"], due[moves["day"]] == day)

    discounted = [flow * math.exp(-contract.discount_rate * day) for day, flow in flows.items()]
    cash, values = finish_amounts(contract, moves["activity"], moves["day"])
    program.objective = sum(discounted, _total(values, moves["finishes"]))
    if contract.credit_limit < math.inf:
        for day in np.unique(moves["day"][moves["finishes"]]).tolist():
            flows[day] += _total(cash, moves["finishes"] & (moves["day"] == day))
        _keep_to_credit_limit(program, problem.tables, flows)


def _total(amounts: Floats, chosen: Records) -> Sum:
    columns = np.flatnonzero(chosen & (amounts != 0))
    return Sum(0.0, columns, amounts[columns])


def _payments(
    program: Program, problem: Problem, moves: Records, bills: list[int], completion_day: int
) -> list[tuple[int, Sum]]:
    """The employer's payments. Being paid sooner never hurts, so progress payments need only upper limits."""
    contract, accounts = problem.tables.contract, problem.accounts
    price = Sum(contract.price)
    if contract.price_follows_value:
        price = program.named(Sum(accounts.past_earned.sum()) + _total(moves["earned"], moves["day"] >= 0))
    true_earnings = _cost_plus_earnings(program, problem, moves) if contract.cost_plus and bills else None

    payments, paid, earned, previous = [(0, price * contract.advance)], Sum(), Sum(), -1
    for bill in bills:
        in_period = (moves["day"] > previous) & (moves["day"] <= bill)
        period = Sum(accounts.past_earned[previous + 1 : bill + 1].sum()) + _total(moves["earned"], in_period)
        billed = earned = program.named(earned + period)
        if true_earnings:
            (columns, shares, days), billed = true_earnings, program.named()
            program.require(billed - earned)
            program.require(billed - Sum(0.0, columns[days <= bill], shares[days <= bill]))
        due = billed * contract.slope if contract.is_linear else _payments_due(program, problem, billed, price)
        payments.append((bill + contract.payment_lag, due - paid))
        paid, previous = due, bill
    final_day = completion_day + contract.payment_lag
    final, holdback = price * contract.payable - paid, price * contract.holdback
    return [*payments, (final_day, final), (final_day + contract.holdback_days, holdback)]


def _payments_due(program: Program, problem: Problem, earned: Sum, price: Sum) -> Sum:
    """A column that is at most D(earned).

    D is cut into concave parts where its slope rises. Within one, it is the least of its pieces' lines. A yes-or-no
    column chooses a part that begins no later than `earned`, and holds the payments to what they are at its end.
    """
    accounts, curve, due = problem.accounts, problem.tables.contract.payments, program.named()
    program.require(due - price * accounts.offset - earned * accounts.slope)
    firsts = np.append(0, np.flatnonzero(np.diff(curve["slope"]) > 0) + 1)
    chosen = program.add_columns(len(firsts), whole=True)
    program.put(program.add_rows(1, 1, 1), chosen)
    most = max(accounts.total_value, problem.tables.contract.price) * (2 + curve["earned"][-1])
    for column, first, end in zip(chosen[:, None], firsts, [*firsts[1:], len(curve)], strict=True):
        unless_chosen = Sum(most, column, np.full(1, -most))
        if first:
            program.require(price * curve["earned"][first] - earned - unless_chosen)
        for start, paid, slope in curve[first:end].tolist():
            program.require(due - price * (paid - slope * start) - earned * slope - unless_chosen)
        if end < len(curve):
            program.require(due - price * curve["due"][end] - unless_chosen)
    return due


def _cost_plus_earnings(program: Program, problem: Problem, moves: Records) -> tuple[Indices, Floats, Records]:
    """Columns that hold an activity's value if it does a given share of its work on a given day; those shares and days.

    The value depends on all of the activity's days, so each column is the product of a sum and a yes-or-no choice.
    """
    tables, markup = problem.tables, problem.tables.contract.markup / program.unit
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


def _keep_to_credit_limit(program: Program, tables: Tables, flows: Flows) -> None:
    days = sorted(flows)
    balance = Sum()
    for day, next_day in zip(days, [*days[1:], days[-1] + 1], strict=True):
        balance = program.named(balance + flows[day])
        if next_day - 1 > tables.status_day:
            program.require(balance, -tables.contract.credit_limit - SLACK / 2, np.inf)
