"""The largest input that is accepted. Past any of these, a request is refused before real work is done."""

MAX_MESSAGE_BYTES = 64 * 2**20
MAX_FINDINGS = 100

MAX_ACTIVITIES = 100_000
MAX_LINKS = 500_000
MAX_MODES = 500_000
MAX_MODES_PER_ACTIVITY = 100
MAX_USES = 2_000_000
MAX_RESOURCES = 10_000
MAX_CAPACITY_CHANGES = 200_000
MAX_CALENDARS = 1_000
MAX_CALENDAR_DATES = 500_000
MAX_SEGMENTS = 2_000_000
MAX_DAYS = 36_600
MAX_CANDIDATES = 20
MAX_FRONTIER_POINTS = 200

# The products that set the size of the solver's tables.
MAX_RESOURCE_DAYS = 20_000_000
MAX_CALENDAR_DAYS = 10_000_000
MAX_WORKED_DAYS = 20_000_000

# Within these, no sum or product in the model overflows, and no count of days leaves a 32-bit integer.
MAX_MONEY = 1e15
MAX_QUANTITY = 1e12
MIN_QUANTITY = 1e-12
MAX_MARGIN = 1_000
MAX_DAYS_IN_MODE = 1_000_000_000
FIRST_YEAR, LAST_YEAR = 1000, 9000
