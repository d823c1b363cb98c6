"""Reading the notes and sheets of what was computed."""


def codes(found):
    """Of a mesh, a growth or a standard's result."""
    return {note.code for note in found.notes}


def warned(result):
    return {note["code"] for note in result["warnings"]}


def values(calculation):
    return {line.symbol: line.value for line in calculation.sheet}
