"""How large a file may be. Past these, it is refused before any real work is done."""

from paysched_plans.findings import refusal

MIB = 2**20
MAX_FILE_BYTES = 64 * MIB
MAX_TERMS_BYTES = 4 * MIB
MAX_UNPACKED_BYTES = 128 * MIB
MAX_ARCHIVE_MEMBERS = 2_000
MAX_CELLS = 5_000_000


def check_size(size: int, limit: int = MAX_FILE_BYTES, place: str = "") -> None:
    if size > limit:
        raise refusal("FILE_TOO_LARGE", f"The file is larger than the limit of {limit // MIB} MiB.", place)
