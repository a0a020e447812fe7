"""Draws an activity's work, crews and links."""

import math
from random import Random

from paysched.v1.instance_pb2 import (
    LINK_TYPE_FINISH_TO_FINISH,
    LINK_TYPE_START_TO_FINISH,
    LINK_TYPE_START_TO_START,
    Activity,
    Link,
)
from paysched_solver.generator.recipe import Recipe


def activity_id(index: int) -> str:
    return f"A{index + 1}"


def resource_id(index: int) -> str:
    return f"R{index + 1}"


def add_work(rng: Random, recipe: Recipe, activity: Activity) -> None:
    """Modes run from the smallest crew to one three times its size, which is a little less productive a head."""
    digits = 2 if recipe.fractional else 0
    trades = rng.sample(range(recipe.resources), rng.randint(1, min(3, recipe.resources)))
    crew = {resource_id(trade): round(rng.uniform(0.51, 3.49), digits) for trade in trades}
    rate = rng.randint(4, 16)
    activity.work = max(1, round(rate * recipe.duration * rng.uniform(0.3, 1.6), digits))
    for position in range(recipe.modes):
        size = 1 + 2 * position / max(2, recipe.modes - 1)
        output = rate * size ** rng.uniform(0.85, 1)
        mode = activity.modes.add(id=f"M{position + 1}", rate=round(output, digits))
        for key, units in crew.items():
            mode.uses[key] = round(units * size, digits)


def add_links(rng: Random, recipe: Recipe, activity: Activity, index: int) -> None:
    """Predecessors come from a window of earlier activities, so that a larger project is both longer and wider."""
    width = math.isqrt(recipe.activities)
    if index < width:
        return
    window = range(max(0, index - 3 * width), index)
    wanted = math.floor(recipe.density + rng.random())
    for predecessor in sorted(rng.sample(window, min(wanted, len(window)))):
        link = activity.predecessors.add(activity_id=activity_id(predecessor))
        if recipe.mixed_links:
            _vary(rng, link, recipe.duration)


def _vary(rng: Random, link: Link, duration: int) -> None:
    draw, lag = rng.random(), rng.randint(0, 1 + duration // 3)
    if draw < 0.2:
        link.type, link.lag_days = LINK_TYPE_START_TO_START, lag
    elif draw < 0.35:
        link.type, link.lag_days = LINK_TYPE_FINISH_TO_FINISH, lag
    elif draw < 0.38:
        link.type, link.lag_days = LINK_TYPE_START_TO_FINISH, lag + 1
    elif draw < 0.55:
        link.lag_days = rng.choice([lag, lag, -1])
