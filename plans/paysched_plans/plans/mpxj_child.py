"""The script that runs MPXJ: mpxj_child.py SOURCE TARGET, where TARGET ends in .xml or .xer."""

import sys

NO_JAVA = 3
_JAVA_OPTIONS = ("-Xmx2g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Djava.awt.headless=true")


def main(source: str, target: str) -> int | str:
    """The exit status, or the cause of a failure."""
    import jpype
    import mpxj  # noqa: F401  (importing it puts its jars on the class path)

    try:
        jpype.startJVM(*_JAVA_OPTIONS)
    except (OSError, RuntimeError, ValueError):
        return NO_JAVA
    try:
        _convert(source, target)
    except jpype.JException as error:
        return str(error.getMessage() or error.getClass().getSimpleName()).replace("\n", " ")
    return 0


def _convert(source: str, target: str) -> None:
    """The readers are named: left to guess, MPXJ would also open archives and databases."""
    from java.nio.charset import StandardCharsets
    from org.mpxj.mpp import MPPReader
    from org.mpxj.mspdi import MSPDIWriter
    from org.mpxj.primavera import PrimaveraPMFileReader, PrimaveraXERFileWriter

    if target.endswith(".xml"):
        reader = MPPReader()
        reader.setReadPresentationData(False)
        writer = MSPDIWriter()
        writer.setWriteTimephasedData(True)  # A task's splits show nowhere else.
        writer.write(reader.read(source), target)
    else:
        writer = PrimaveraXERFileWriter()
        writer.setCharset(StandardCharsets.UTF_8)
        projects = PrimaveraPMFileReader().readAll(source)
        for assignment in (assignment for project in projects for assignment in project.getResourceAssignments()):
            # A role with no resource is read as the assignment's resource, and would be written as one.
            if (resource := assignment.getResource()) and resource.getRole():
                assignment.setRole(resource)
        writer.write(projects, target)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
