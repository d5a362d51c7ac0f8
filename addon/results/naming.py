"""Short names for results. One that is reworked again and again keeps only its last word."""

import re

_LONGEST, _SHORTEST_STEM = 25, 8  # letters: the first is what the list of results can show
_ENDINGS = r"( (continued|clean|grounded|looking|reaching|keys|filled|redone|reaction|lifted)( \d+)?)*(\.\d{3})?$"


def result_name(source: str, ending: str) -> str:
    """After the action or the model that it came from. A seed in that name stays, since it tells results apart."""
    stem = re.sub(_ENDINGS, "", source, count=1) or source
    if len(f"{stem} {ending}") > _LONGEST:
        found = re.fullmatch(r"(.*?)( \+\d+)?( seed \d+)?", stem, re.S)
        assert found is not None
        head, seed = found[1].partition("|")[2] or found[1], found[3] or ""  # an importer puts the rig's name first
        ending = ending[: _LONGEST - _SHORTEST_STEM]
        room = max(_LONGEST - len(f"{seed} {ending}"), _SHORTEST_STEM)
        words = re.match(rf"(.{{{_SHORTEST_STEM - 2},{room}}})([ _.|-]|$)", head)  # whole ones, if any fit
        stem = (words[1] if words else head[:room]).rstrip(" _-.|") + seed
    return f"{stem} {ending}"
