"""Live: the partner is posed, not keyed, as the leader plays or is moved.

Playback drives it through the frame handler, and a timer does while the leader is moved by hand. None of it is
stored in the file, and rigs are held by `Ref`, so undo cannot leave it dangling.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from time import monotonic
from typing import Any

import bpy
import numpy as np

from ...engine import api
from ...engine.api.settings import ReactSettings
from ...engine.errors import LoomError
from ...engine.motion.clip import Clip, concatenate
from ...engine.motion.resampling import sample
from ...engine.reporting import collect_notices
from .. import jobs
from ..blender import saving
from ..blender.refs import Ref
from ..results.properties import Origin
from ..rigs import armatures, posing
from ..rigs.bodies import rest_pose_of
from ..rigs.control_rigs import control_rig
from ..rigs.stand_in import pose_matrices
from ..rigs.world import SharedWorld
from ..settings import advanced_names
from ..takes.properties import target_with_takes

_LONGEST_SKIP_SECONDS = 0.34  # playback drops frames. A longer jump is a scrub, and the partner starts afresh
_SETTLING_SECONDS = 2.0  # for how long the partner goes on after the leader was last moved


@dataclass
class Run:
    """Frames that were recorded with no jump in time, in the shared world."""

    first_frame: int
    leader: list[Clip] = field(default_factory=list)
    partner: list[Clip] = field(default_factory=list)
    by_hand: bool = False


class Live:
    def __init__(
        self,
        scene: bpy.types.Scene,
        both: tuple[bpy.types.Object, bpy.types.Object],
        duet: "api.Duet",
        origin: Origin,
    ) -> None:
        settings = {name: origin.arguments[name] for name in ("window", "seed", *advanced_names(ReactSettings))}
        self.origin = origin
        self.scene, self.rigs, self.fps = Ref(scene), [Ref(rig) for rig in both], armatures.scene_fps(scene)
        self.world, self._rests = SharedWorld(*both), [rest_pose_of(rig) for rig in both]
        self._bones, self._controls = [set(rig.pose.bones.keys()) for rig in both], control_rig(both[1])
        self.fit = api.plan_partner(duet, settings["swap"], self.world.target(1, target_with_takes(both[1])))
        self._new_reactor = lambda: duet.reactor(cancel_delay=True, onto=self.fit, **settings)
        self._before = posing.snapshot(both[1])
        self._put_aside: posing.Snapshot = {}
        self.runs: list[Run] | None = None  # while recording
        self.is_held = False
        self._frame, self._still, self._clock = scene.frame_current, float("inf"), monotonic()
        self._seen, self._reactor = self._look(), self._new_reactor()
        self._answer = self._reactor.push(self._seen)
        self._show()

    def record(self) -> None:
        self.runs = [Run(self._frame, [self._seen], [self._answer])]

    def follow_frame(self, frame: int) -> None:
        passed, self._frame, self._still = frame - self._frame, frame, float("inf")
        if 0 < passed <= max(_LONGEST_SKIP_SECONDS * self.fps, 1):
            self._advance(self._look(), passed)
        elif passed:
            self._seen, self._reactor = self._look(), self._new_reactor()
            self._answer = self._reactor.push(self._seen)
            if self.runs is not None:
                self.runs.append(Run(frame, [self._seen], [self._answer]))
        self._show()

    def follow_hand(self) -> None:
        """Time passes while the leader is being moved, and for a little longer."""
        due = int((monotonic() - self._clock) * self.fps)
        self._clock += due / self.fps
        seen = self._look()
        alike = np.allclose(seen.translations, self._seen.translations, atol=1e-5)
        self._still = self._still + due if alike and np.allclose(seen.rotations, self._seen.rotations, atol=1e-5) else 0
        if due and self._still < _SETTLING_SECONDS * self.fps:
            self._advance(seen, min(due, max(int(_LONGEST_SKIP_SECONDS * self.fps), 1)))
            self._show()
            if self.runs:
                self.runs[-1].by_hand = True

    @contextmanager
    def held(self) -> Iterator[None]:
        """Meanwhile it neither poses nor records."""
        self.is_held = True
        try:
            yield
        finally:
            self.is_held = False

    def put_pose_aside(self) -> None:
        if (partner := self.rigs[1].find()) and partner.pose:
            self._put_aside = posing.snapshot(partner)
            posing.restore(partner, self._before)

    def put_pose_back(self) -> None:
        if (partner := self.rigs[1].find()) and partner.pose:
            posing.restore(partner, self._put_aside)

    def end(self) -> None:
        if (partner := self.rigs[1].find()) and partner.pose:
            posing.restore(partner, self._before)
            partner.update_tag(refresh={"TIME"})  # its action, if it has one, takes over again

    def _advance(self, seen: Clip, frames: int) -> None:
        between = sample(concatenate([self._seen, seen]), np.arange(1, frames + 1) / frames, self.fps)
        answers = self._reactor.push(between)
        self._seen, self._answer = seen, answers[-1:]
        if self.runs:
            self.runs[-1].leader.append(between)
            self.runs[-1].partner.append(answers)

    def _look(self) -> Clip:
        rest, rig = self._rests[0], self._rig(0)
        pose = rest.clip_of(pose_matrices(rig, rest.skeleton.names)[None], self.fps)
        return self.world.enter(0, replace(pose, name=rig.name), rig)

    def _show(self) -> None:
        rig = self._rig(1)
        frame = self.world.leave(1, self._answer, rig)
        if self._controls:
            posing.set_controls(rig, self._controls, frame, self.fit.keyed)
        else:
            posing.set_pose(rig, self._rests[1], frame, self.fit.keyed)

    def _rig(self, role: int) -> bpy.types.Object:
        rig = self.rigs[role].get()
        if rig.mode == "EDIT" or set(rig.pose.bones.keys()) != self._bones[role]:
            raise LoomError(f"the bones of {rig.name} were being edited.")
        return rig


running: Live | None = None
stopped_because = ""
paused = False  # it met a fault while recording, and waits for the recording to be kept


def start(live: Live) -> None:
    global running, stopped_because, paused
    running, stopped_because, paused = live, "", False
    bpy.app.handlers.frame_change_post.append(_on_frame)
    bpy.app.handlers.load_pre.append(_on_load)
    saving.watch(_before_saving, _after_saving)
    bpy.app.timers.register(_on_timer)


def stop() -> None:
    global running
    live, running = running, None
    if live:
        bpy.app.handlers.frame_change_post.remove(_on_frame)
        bpy.app.handlers.load_pre.remove(_on_load)
        saving.unwatch(_before_saving, _after_saving)
        if bpy.app.timers.is_registered(_on_timer):
            bpy.app.timers.unregister(_on_timer)
        live.end()


def _guarded(step: Any, *arguments: Any) -> None:
    """A handler has no way to report, so the panel shows what went wrong."""
    global stopped_because, paused
    if paused or (running and running.is_held) or bpy.app.is_job_running("RENDER"):
        return
    try:
        with collect_notices():
            step(*arguments)
    except LoomError as error:
        stopped_because, paused = str(error), True
        jobs.redraw()


def _on_frame(scene: bpy.types.Scene, *_: Any) -> None:
    if running and running.scene.find() == scene:
        _guarded(running.follow_frame, scene.frame_current)


def _before_saving(*_: Any) -> None:
    if running:
        running.put_pose_aside()


def _after_saving(*_: Any) -> None:
    if running:
        running.put_pose_back()


def _on_load(*_: Any) -> None:
    stop()


def _on_timer() -> float | None:
    if running and paused and not running.runs:
        stop()
    if running is None:
        return None
    if not jobs.is_playing():
        _guarded(running.follow_hand)
    return 1 / running.fps
