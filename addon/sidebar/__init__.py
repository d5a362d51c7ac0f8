"""The Motion Loom tab: the character and its takes, one choice of what to make, and the results.

Each feature's `panel.py` draws its part. They draw on each other, so only this package imports them.
"""

import bpy
from bpy.props import PointerProperty

from .. import notes, ui
from ..direct.panel import StepList
from ..feature import Feature
from ..labels.panel import RangeList
from ..learn.panel import BehaviourMenu, DuetMenu, LabellerMenu
from ..moves.panel import MoveList
from ..react.panel import PairList
from ..results.panel import GamesMenu, ResultList
from ..rig_setup.panel import BoneMapList, PartList
from ..takes.panel import TakeList, TakesMenu
from ..video.panel import PeopleList
from . import panels, sections, tasks

FEATURE = Feature(
    classes=(
        StepList,
        RangeList,
        BehaviourMenu,
        DuetMenu,
        LabellerMenu,
        MoveList,
        PairList,
        ResultList,
        GamesMenu,
        PartList,
        BoneMapList,
        TakeList,
        TakesMenu,
        PeopleList,
        sections.Sections,
        panels.NotesPanel,
        panels.StatusPanel,
        panels.CharacterPanel,
        panels.MakePanel,
        panels.ResultsPanel,
    ),
    properties={
        (bpy.types.Scene, tasks.PROPERTY): tasks.task_property(),
        (bpy.types.WindowManager, ui.SECTIONS_PROPERTY): PointerProperty(type=sections.Sections),
    },
    attach=lambda: bpy.app.handlers.load_post.append(notes.forget),
    detach=lambda: bpy.app.handlers.load_post.remove(notes.forget),
)
