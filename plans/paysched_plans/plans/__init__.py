"""The files of Primavera P6 and Microsoft Project.

A reader turns its file into a `Project`, in hours, and `days` turns that into an instance. The writers go back from
days to hours through `placement`.
"""

from paysched_plans.plans.mspdi.writer import write_project_xml
from paysched_plans.plans.reading import read_project_xml, read_with_mpxj, read_xer
from paysched_plans.plans.xer.writer import write_xer

__all__ = ["read_project_xml", "read_with_mpxj", "read_xer", "write_project_xml", "write_xer"]
