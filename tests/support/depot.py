"""A plan on which most advice pays: two trades that each have too few hands, and a site that costs money every day."""

from tests.support.small import project, task


def depot(**contract):
    """The two walls wait for the one mason, and the roof for both walls."""
    contract = {
        "margin": 0.5,
        "discount_rate_per_day": 0.001,
        "payment_interval_days": 10,
        "payment_proportion": 0.9,
        "payment_lag_days": 30,
        "overhead_per_day": 150,
        **contract,
    }
    rigid = {"continuous": True, "single_mode": True}
    return project(
        task("east wall", 8, uses={"mason": 1}, **rigid),
        task("west wall", 8, uses={"mason": 1}, **rigid),
        task("roof", 12, "east wall", "west wall", uses={"roofer": 2}, **rigid),
        deadline_day=32,
        resources=[
            {"id": "mason", "name": "Mason", "capacity": 1, "unit_cost": 200},
            {"id": "roofer", "name": "Roofer", "capacity": 2, "unit_cost": 100},
        ],
        contract=contract,
    )
