"""Where the money is: the options that a plan's terms do not allow yet, each priced by solving under its terms."""

from paysched_plans.advice.advising import give_advice
from paysched_plans.advice.request import advice_faults, with_default_limit

__all__ = ["advice_faults", "give_advice", "with_default_limit"]
