"""The columns of other programs' tables, and the headings that they go by.

The headings are those of P6 (its field names too), Microsoft Project, Smartsheet and GanttProject, in English, German,
Spanish, French and Portuguese. Within a column they stand in order of preference.
"""

from dataclasses import replace

from paysched_plans.sheets import layout
from paysched_plans.tables import units
from paysched_plans.tables.columns import Column, to_key
from paysched_plans.tables.units import Unit
from paysched_plans.terms import rule_keys


def _keys(headings: str) -> tuple[str, ...]:
    return tuple(to_key(heading) for heading in headings.split(";"))


def _column(label: str, headings: str, unit: Unit = units.TEXT, *, is_list: bool = False) -> Column:
    return Column(to_key(label), label, unit, fallbacks=_keys(headings), is_list=is_list)


_NAMES = "Vorgangsname; Nombre de tarea; Nombre de la tarea; Nom de la tâche; Nome da tarefa; Nombre; Nom; Nome"
_RESOURCE_NAMES = "Resource Name; Ressourcenname; Nombre del recurso; Nom de la ressource; Nome do recurso"
_NUMBERS = "Row; Row ID; No; Nr; N°; Nº"
_LINK_TYPES = "pred_type; Relationship Type; Relationship; Dependency Type"

_OTHER_HEADINGS = {
    layout.ID.key: "Vorgangs-ID; ID de actividad; ID d'activité; ID de tâche; ID da atividade; Identificación",
    layout.NAME.key: f"{_NAMES}; Nombre de actividad; Nom de l'activité; Nome da atividade; Vorgang; Tarea; Tâche; "
    "Tarefa; Primary; Primary Column",
    layout.DURATION.key: "target_drtn_hr_cnt; Dauer; Duración; Durée; Duração; Planned Duration; Scheduled Duration; "
    "Orig Dur; Duración original; Durée initiale; Duração original; At Completion Duration; total_drtn_hr_cnt",
    layout.PREDECESSORS.key: "pred_list; Vorgänger; Predecesoras; Predecesores; Antecesores; Prédécesseurs; "
    "Predecessoras; Predecessores; Predecessor IDs; Predecessor ID; Dependencies",
    layout.USES.key: "resource_list; Ressourcennamen; Ressourcenamen; Nombres de los recursos; Nombres de recursos; "
    "Noms ressources; Noms de ressources; Nomes dos recursos; Nome dos recursos; Ressourcen; Recursos; Ressources",
    layout.START.key: "Begin date; Anfang; Comienzo; Début; Início; Anfangsdatum; Fecha de inicio; Fecha de comienzo; "
    "Date de début; Data de início; Data inicial; Begin; Beginn; Scheduled Start; Early Start; early_start_date; "
    "target_start_date",
    layout.FINISH.key: "End date; Ende; Fin; Término; Enddatum; Fecha de fin; Fecha de finalización; Date de fin; "
    "Data de término; Data final; Fim; Conclusão; End; Scheduled Finish; Early Finish; early_end_date; "
    "target_end_date; Planned End",
    layout.CALENDAR.key: "clndr_id; Calendar Name; Task Calendar; Vorgangskalender; Calendario de tareas; "
    "Calendrier des tâches; Calendário da tarefa; Kalender; Calendario; Calendrier",
    "fixed_cost": "Feste Kosten; Costo fijo; Coste fijo; Coût fixe; Custo fixo",
    "not_before": "Earliest begin",
    "deadline": "Stichtag; Fecha límite; Échéance; Data limite",
    "wbs": "WBS Path; WBS Name; WBS Code; wbs_id; PSP-Code; EDT; EAP",
    "notes": "Notizen; Notas; Remarques; Anotações",
}
_OWN = tuple(
    replace(column, fallbacks=(*column.fallbacks, *_keys(_OTHER_HEADINGS[column.key])))
    if column.key in _OTHER_HEADINGS
    else column
    for column in layout.ACTIVITY_COLUMNS
)

ROW_NUMBER = _column("Row number", _NUMBERS)
UNIQUE_ID = _column("Unique ID", "Einmalige Nr.; ID único; Id exclusivo; N° unique; ID unique; ID exclusiva")
OUTLINE_LEVEL = _column(
    "Outline level",
    "Gliederungsebene; Nivel de esquema; Niveau hiérarchique; Nível da estrutura de tópicos; Nível de destaque; "
    "Nível externo; Indent level",
    units.AMOUNT,
)
OUTLINE_NUMBER = _column(
    "Outline number",
    "Gliederungsnummer; Número de esquema; Numéro hiérarchique; Numéro externe; Número da estrutura de tópicos; "
    "Número externo",
)
SUMMARY = _column("Summary", "Sammelvorgang; Resumen; Récapitulative; Sommaire; Resumo; Sumário")
MILESTONE = _column("Milestone", "Meilenstein; Hito; Jalon; Marco")
ACTIVITY_TYPE = _column("Activity type", "task_type; Vorgangstyp; Tipo de actividad; Type d'activité; Type")
ACTIVE = _column("Active", "Aktiv; Activo; Activa; Actif; Ativo; Ativa")
TASK_MODE = _column("Task mode", "Vorgangsmodus; Modo de tarea; Mode Tâche; Mode de tâche; Modo da Tarefa")
CONSTRAINT = _column(
    "Constraint type",
    "cstr_type; Primary Constraint; Constraint; Einschränkungsart; Tipo de restricción; Type de contrainte; "
    "Tipo de restrição; Tipo de limitação",
)
CONSTRAINT_DATE = _column(
    "Constraint date",
    "cstr_date; Primary Constraint Date; Einschränkungstermin; Fecha de restricción; Date contrainte; "
    "Date de contrainte; Data da restrição; Limitação de data",
    units.DAY,
)
SECOND_CONSTRAINT = _column("Secondary constraint", "cstr_type2")
SECOND_CONSTRAINT_DATE = _column("Secondary constraint date", "cstr_date2", units.DAY)

SUCCESSORS = _column(
    "Successors", "Successor; succ_list; Nachfolger; Sucesoras; Successeurs; Sucessoras; Sucessores", is_list=True
)
PREDECESSOR_DETAILS = _column("Predecessor details", "pred_details", is_list=True)
SUCCESSOR_DETAILS = _column("Successor details", "succ_details", is_list=True)
UNIQUE_PREDECESSORS = _column(
    "Unique ID predecessors",
    "Einmalige Nr. für Vorgänger; Predecesoras de ID único; ID unique des prédécesseurs; ID único dos predecessores",
)
LINK_TYPE = _column("Link type", _LINK_TYPES)
LAG = _column("Lag", "lag_hr_cnt; Lag days", units.LENGTH)

STATUS = _column("Status", "status_code; Activity Status; Task Status; Estado; État; Statut")
PERCENT_COMPLETE = _column(
    "% Complete",
    "Activity % Complete; Activity % Complete(%); complete_pct; Complete (%); % Complete(%); % Completed; % Done; "
    "% Abgeschlossen; % completado; % achevé; % concluída; % concluído; % completo; Completion; Progress; "
    "Progress (%); % Progress; Fortschritt; Progreso; Avancement; Progresso; Duration % Complete; % Work Complete; "
    "% Arbeit abgeschlossen; % trabajo completado; % Travail achevé; % trabalho concluído; % trabalho completo; "
    "Physical % Complete; phys_complete_pct",
    units.AMOUNT,
)
ACTUAL_START = _column(
    "Actual start",
    "act_start_date; Actual Start Date; Aktueller Anfang; Ist-Anfang; Comienzo real; Début réel; Início real",
    units.DAY,
)
ACTUAL_FINISH = _column(
    "Actual finish",
    "act_end_date; Actual Finish Date; Actual End; Actual End Date; Aktuelles Ende; Ist-Ende; Fin real; Fin réelle; "
    "Término real; Fim real",
    units.DAY,
)
REMAINING = _column(
    "Remaining duration",
    "remain_drtn_hr_cnt; Rem Dur; Verbleibende Dauer; Duración restante; Durée restante; Duração restante",
    units.LENGTH,
)
STATUS_DATE = _column("Status date", "Data Date", units.DAY)

_COSTS = "Cost; Kosten; Costo; Coste; Coût; Custo"
TOTAL_COST = _column(
    "Total cost",
    f"{_COSTS}; Budgeted Total Cost; Planned Total Cost; Budgeted Cost; target_cost; Planned Cost; "
    "At Completion Total Cost; total_cost; Gesamtkosten; Costo total; Coût total; Custo total; Baseline Cost; "
    "BL Project Total Cost",
    units.SIGNED_MONEY,
)
COST_PARTS = tuple(
    _column(f"{kind} cost", f"Budgeted {word} Cost; Planned {word} Cost; {word} Cost; target_{field}_cost", units.MONEY)
    for kind, word, field in (
        ("Labour", "Labor", "work"),
        ("Equipment", "Nonlabor", "equip"),
        ("Material", "Material", "mat"),
        ("Expense", "Expense", "expense"),
    )
)
ASSIGNED_TO = _column("Assigned to", "Zugewiesen an; Asignado a; Attribué à; Atribuído a")
ASSIGNMENTS = _column("Assignments", "Zuweisungen; Asignaciones; Affectations; Atribuições")

LINKS = (SUCCESSORS, PREDECESSOR_DETAILS, SUCCESSOR_DETAILS, UNIQUE_PREDECESSORS, LINK_TYPE, LAG)
PROGRESS = (STATUS, PERCENT_COMPLETE, ACTUAL_START, ACTUAL_FINISH, REMAINING)
COSTS = (TOTAL_COST, *COST_PARTS)
CONSTRAINTS = ((CONSTRAINT, CONSTRAINT_DATE), (SECOND_CONSTRAINT, SECOND_CONSTRAINT_DATE))
OTHERS = (
    *(ROW_NUMBER, UNIQUE_ID, OUTLINE_LEVEL, OUTLINE_NUMBER, SUMMARY, MILESTONE, ACTIVITY_TYPE, ACTIVE, TASK_MODE),
    *(column for pair in CONSTRAINTS for column in pair),
    *LINKS,
    *PROGRESS,
    STATUS_DATE,
    *COSTS,
    ASSIGNED_TO,
    ASSIGNMENTS,
)
# Total cost comes after Fixed cost, and so takes the heading "Cost" from it.
ACTIVITY_TABLE = (*_OWN, *OTHERS)

PREDECESSOR = _column("Predecessor", "pred_task_id; Predecessor ID; Predecessor Activity ID; Pred ID; Vorgänger")
SUCCESSOR = _column("Successor", "task_id; Successor ID; Successor Activity ID; Succ ID; Nachfolger; Activity ID")
LINK_TABLE = (PREDECESSOR, SUCCESSOR, _column("Link type", f"{_LINK_TYPES}; Type"), LAG)

RESOURCE_ID = _column("Resource ID", f"rsrc_short_name; rsrc_id; ID; {_NUMBERS}")
RESOURCE_NAME = _column("Resource name", f"rsrc_name; rsrc__rsrc_name; {_RESOURCE_NAMES}; Name; Nombre; Nom; Nome")
RESOURCE_TYPE = _column("Resource type", "rsrc_type; Type; Art; Tipo")
MAX_UNITS = _column(
    "Max units",
    "Capacity; Max. Einheiten; Capacidad máxima; Capacité max.; Unités maximales; Unid. máximas; Unidades máximas",
)
STANDARD_RATE = _column(
    "Standard rate",
    "Std. Rate; Standardsatz; Tasa estándar; Taux standard; Tx. standard; Taxa padrão; Taxa normal",
    units.LENGTH,
)
COST_PER_USE = _column(
    "Cost per use",
    "Cost/Use; Kosten pro Einsatz; Kosten/Einsatz; Costo por uso; Costo/Uso; Coût par utilisation; Coût/Utilisation; "
    "Custo por uso; Custo/uso",
    units.MONEY,
)
RESOURCE_TABLE = (RESOURCE_ID, RESOURCE_NAME, RESOURCE_TYPE, MAX_UNITS, STANDARD_RATE, COST_PER_USE)

ACTIVITY_ID = _column("Activity ID", "task_id; Task ID")
ACTIVITY_NAME = _column("Activity name", f"Task Name; {_NAMES}")
WORK = _column("Work", "target_qty; Budgeted Units; Planned Units; Arbeit; Trabajo; Travail; Trabalho", units.LENGTH)
UNITS = _column("Units", "Assignment Units; Einheiten; Unidades; Unités")
ASSIGNMENT_TABLE = (
    ACTIVITY_ID,
    ACTIVITY_NAME,
    _column(RESOURCE_ID.label, "rsrc_id"),
    _column(RESOURCE_NAME.label, f"rsrc__rsrc_name; {_RESOURCE_NAMES}"),
    RESOURCE_TYPE,
    WORK,
    UNITS,
    TOTAL_COST,
    PERCENT_COMPLETE,
)

MAPPABLE = (
    *ACTIVITY_TABLE,
    *rule_keys.RESOURCE_FIELDS,
    *LINK_TABLE,
    *RESOURCE_TABLE,
    *ASSIGNMENT_TABLE,
)
"""What a user may say that a heading stands for."""
