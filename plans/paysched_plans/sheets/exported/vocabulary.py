"""The words in other programs' cells, in English, German, Spanish, French and Portuguese, and P6's codes."""

from contextlib import suppress
from enum import Enum, auto
from typing import TypeVar

from paysched_plans.plans.project import End, Kind
from paysched_plans.tables.cells import Cell, spelled
from paysched_plans.words import plain

T = TypeVar("T")


class Stage(Enum):
    WAITING = auto()
    UNDER_WAY = auto()
    DONE = auto()
    CANCELLED = auto()


def _meanings(words_by_meaning: dict[T, str]) -> dict[str, T]:
    return {plain(word): meaning for meaning, words in words_by_meaning.items() for word in words.split(";")}


STAGES = _meanings(
    {
        Stage.WAITING: "TK_NotStart; not started; planned; to do; future task; nicht begonnen; nicht gestartet; "
        "zukünftiger Vorgang; no iniciada; no iniciado; sin comenzar; tarea futura; non commencé; non démarré; "
        "tâche future; não iniciada; não iniciado; tarefa futura",
        Stage.UNDER_WAY: "TK_Active; in progress; started; under way; ongoing; in Bearbeitung; in Arbeit; en curso; "
        "en progreso; en cours; em andamento; em progresso",
        Stage.DONE: "TK_Complete; completed; complete; done; finished; abgeschlossen; erledigt; completada; "
        "completado; finalizada; terminada; terminé; terminée; achevé; achevée; concluída; concluído",
        Stage.CANCELLED: "cancelled; canceled; abgebrochen; cancelada; cancelado; annulé; annulée",
    }
)
KINDS = _meanings(
    {
        Kind.START_MILESTONE: "TT_Mile; start milestone; Anfangsmeilenstein; hito de inicio; jalon de début; "
        "marco de início",
        Kind.MILESTONE: "TT_FinMile; finish milestone; milestone; Endmeilenstein; hito de finalización; jalon de fin; "
        "marco de término",
        Kind.LEVEL_OF_EFFORT: "TT_LOE; TT_WBS; level of effort; LOE; WBS summary; hammock; nivel de esfuerzo; "
        "niveau d'effort; nível de esforço",
    }
)
# Each is a set of limits: an end of the activity, and whether the date is its latest.
_NOT_BEFORE, _START_BY = (End.START, False), (End.START, True)
_FINISH_FROM, _FINISH_BY = (End.FINISH, False), (End.FINISH, True)
Limits = tuple[tuple[End, bool], ...]
_LIMITS: dict[Limits, str] = {
    (): "as soon as possible; so früh wie möglich; lo antes posible; dès que possible; o mais breve possível",
    (_NOT_BEFORE,): "CS_MSOA; start on or after; start no earlier than; Anfang nicht früher als; "
    "no comenzar antes del; début au plus tôt le; não iniciar antes de",
    (_START_BY,): "CS_MSOB; start on or before; start no later than; Anfang nicht später als; "
    "no comenzar después del; début au plus tard le; não iniciar depois de",
    (_FINISH_FROM,): "CS_MEOA; finish on or after; finish no earlier than; Ende nicht früher als; "
    "no finalizar antes del; fin au plus tôt le; não terminar antes de",
    (_FINISH_BY,): "CS_MEOB; finish on or before; finish no later than; Ende nicht später als; "
    "no finalizar después del; fin au plus tard le; não terminar depois de",
    (_NOT_BEFORE, _START_BY): "CS_MSO; CS_MANDSTART; start on; mandatory start; must start on; muss anfangen am; "
    "debe comenzar el; doit commencer le; deve iniciar em",
    (_FINISH_FROM, _FINISH_BY): "CS_MEO; CS_MANDFIN; finish on; mandatory finish; must finish on; muss enden am; "
    "debe finalizar el; doit finir le; deve terminar em",
}
LIMITS = _meanings(_LIMITS)
AS_LATE_AS_POSSIBLE = _meanings(
    {
        True: "CS_ALAP; as late as possible; so spät wie möglich; lo más tarde posible; le plus tard possible; "
        "o mais tarde possível"
    }
)
MATERIAL = _meanings({True: "RT_Mat; material; matériel; consommable"})
PLANT = _meanings({True: "RT_Equip; nonlabor; non-labor; nonlabour; non-labour; equipment; plant"})
NO_DATE = _meanings({True: "NV; NOD; NC; ND; n/d"})
LINK_TYPES = _meanings(
    {
        "FS": "PR_FS; finish to start; finish-to-start",
        "SS": "PR_SS; start to start; start-to-start",
        "FF": "PR_FF; finish to finish; finish-to-finish",
        "SF": "PR_SF; start to finish; start-to-finish",
    }
)


def meaning(cell: Cell | None, words: dict[str, T]) -> T | None:
    return words.get(plain(spelled(cell.value))) if cell else None


def answer(cell: Cell | None) -> bool | None:
    """None unless the cell says yes or no."""
    with suppress(ValueError):
        return cell.flag() if cell else None
    return None


def is_manual(cell: Cell | None) -> bool:
    """Whether a Task Mode is "Manually Scheduled"."""
    return cell is not None and any(stem in plain(spelled(cell.value)) for stem in ("manual", "manuel"))
