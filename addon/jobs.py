"""The one way to run long work.

An operator writes its work as a generator of short steps. From a script the steps run at once. From a button
a timer drives them, the engine's share runs in a child process, and Esc closes the generator.

Between two steps the user may undo, delete or rename, so steps hold Blender's data only through `Ref`.
"""

import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import bpy

from ..engine.errors import LoomError
from ..engine.reporting import collect_notices, no_progress
from . import child, notes
from .actions.frame_range import fit_frame_range
from .blender.refs import Ref, Work
from .rigs import armatures
from .rigs.control_rigs import discover_controls
from .translation import translated

Result = TypeVar("Result")
Status = tuple[float, str]  # the share done, and the current step
Steps = Generator[Status | None, None, Result]  # None: there is nothing to do but wait
_TICK_SECONDS = 0.05


@dataclass
class _Running:
    steps: Steps[str]
    timer: bpy.types.Timer
    status: Status = (0.0, "Starting")
    notices: list[str] = field(default_factory=list)


_running: _Running | None = None


def is_running() -> bool:
    return _running is not None


def draw_progress(layout: Any) -> None:
    if _running:
        layout.progress(factor=_running.status[0], text=translated(_running.status[1]), translate=False)


def _draw_status_bar(header: Any, context: bpy.types.Context) -> None:
    row = header.layout.row()
    row.label(text="Motion Loom is working. Esc cancels")
    bar = row.row()
    bar.ui_units_x = 16
    draw_progress(bar)


def stop() -> None:
    """End the running job, if any. Its `finally` blocks end its child process and take back its changes."""
    global _running
    job, _running = _running, None
    if job:
        bpy.context.window_manager.event_timer_remove(job.timer)
        job.steps.close()
        _show_in_status_bar(None)
        redraw()


def _show_in_status_bar(draw: Any) -> None:
    """It shows when the sidebar does not. Blender redraws that bar only when it is set."""
    for window in bpy.context.window_manager.windows[:1]:
        window.workspace.status_text_set(draw)


if TYPE_CHECKING:
    _Base = bpy.types.Operator
else:
    _Base = object  # Blender wants shared operator code in plain mix-ins


class Job(_Base):
    """A mix-in for operators. Give `steps`, or `act` for work that takes no time, and perhaps `obstacle`."""

    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        """Why the button is disabled, with the remedy."""
        return None

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        """Do the work, and return what to tell the user. `context` holds only until the first yield."""
        yield from ()
        return self.act(context) or ""

    def act(self, context: bpy.types.Context) -> str | None:
        raise NotImplementedError

    def whole_work(self, context: bpy.types.Context) -> Steps[str]:
        """The steps, with whatever must be done before them."""
        return self.steps(context)

    def afterwards(self, context: bpy.types.Context) -> None:
        """It is called once the work has succeeded, and may start another job."""

    def press(self, operator: str, **arguments: Any) -> None:
        """Run another of the operators: as a button if this is one, and else as a script does."""
        getattr(bpy.ops.motionloom, operator)("INVOKE_DEFAULT" if self.interactive else "EXEC_DEFAULT", **arguments)  # pyright: ignore

    def fit_frame_range(self, action: bpy.types.Action | None) -> None:
        """Only a button does. A script's scene is left as it is."""
        if self.interactive:
            fit_frame_range(action)

    def rigs(self, context: bpy.types.Context) -> list[bpy.types.Object]:
        """Those whose controls are tried first, in short steps. Any other's are tried in one go, at first use."""
        if type(self).steps is Job.steps:
            return []
        return [rig for rig in (armatures.active_rig(context), *armatures.selected_rigs(context)) if rig]

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        # A running job greys nothing, because Blender does not redraw the state of the button under the pointer.
        if reason := cls.obstacle(context):
            cls.poll_message_set(translated(reason))
        return not reason

    @property
    def interactive(self) -> bool:
        return self.options.is_invoke and not self.options.is_repeat and not bpy.app.background

    def compute(self, task: Callable[..., Result], share: tuple[float, float], **arguments: Any) -> Steps[Result]:
        """Run one of the requests of the engine's `api`, as the part `share` of the progress bar."""
        if not self.interactive:
            return task(**arguments, progress=no_progress)
        with closing(child.call(task, arguments)) as call:
            while call.running:
                done, step = call.progress()
                yield share[0] + done * (share[1] - share[0]), step if done < 1 else "Working"  # it is only one part
                yield None
            return call.result()

    def execute(self, context: bpy.types.Context) -> set[Any]:
        global _running
        if _running:
            self.report(
                {"WARNING" if self.interactive else "ERROR"}, translated("Motion Loom is busy. Wait, or press Esc")
            )
            return {"CANCELLED"}
        steps, notices = self._prepared_steps(context) if self.interactive else self.whole_work(context), []
        if not self.interactive:
            return self._end(self._advance(steps, notices, float("inf")) or {"CANCELLED"})
        if ended := self._advance(steps, notices, 0):
            return self._end(ended)
        timer = context.window_manager.event_timer_add(_TICK_SECONDS, window=context.window)
        _running = _Running(steps, timer, notices=notices)
        self._job = _running
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        if self._job is not _running:
            return {"CANCELLED"}
        if event.type == "ESC" and event.value == "PRESS" and not is_playing():  # the first Esc stops the playback
            stop()
            self.report({"INFO"}, translated("Cancelled. Nothing was changed"))
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        ended: set[Any] | None = {"CANCELLED"}
        try:
            ended = self._advance(self._job.steps, self._job.notices, _TICK_SECONDS)
        finally:
            if ended:
                stop()
        if ended:
            return self._end(ended)
        _show_in_status_bar(_draw_status_bar)
        redraw()
        return {"PASS_THROUGH"}

    def cancel(self, context: bpy.types.Context) -> None:
        """Blender calls this when it closes the window or loads another file, and when a file dialog is left."""
        if getattr(self, "_job", None) is _running:
            stop()

    def _end(self, result: set[Any]) -> set[Any]:
        if result == {"FINISHED"}:
            self.afterwards(bpy.context)
        return result

    def _prepared_steps(self, context: bpy.types.Context) -> Steps[str]:
        rigs, selection = [Ref(rig) for rig in dict.fromkeys(self.rigs(context))], selection_of(context)
        for index, rig in enumerate(rigs):
            step = f"Trying the controls of {rig.get().name}"
            with suppress(LoomError):  # if the job does need this rig, it meets the fault again and says so
                yield from staged(discover_controls(rig.get()), (0.0, 0.0), index, len(rigs), step)
        self.check_nothing_changed(selection)
        return (yield from self.whole_work(bpy.context))

    def check_nothing_changed(self, selection: list[int | None]) -> None:
        """Time may have passed, and the steps take their subject from the context."""
        if selection_of(bpy.context) != selection:
            raise LoomError("The selection changed while Motion Loom was starting. Nothing was changed: try again.")
        if reason := self.obstacle(bpy.context):
            raise LoomError(reason)

    def _advance(self, steps: Steps[str], notices: list[str], seconds: float) -> set[Any] | None:
        """Run steps for a while. Returns the operator's result once they have ended."""
        deadline = time.monotonic() + seconds
        try:
            with collect_notices(notices):
                while (current := next(steps)) is not None:
                    if _running:
                        _running.status = current
                    if time.monotonic() >= deadline:
                        break
        except StopIteration as end:
            for level, message in notes.reports(end.value, notices, self.interactive):
                self.report({level}, message)
            return {"FINISHED"}
        except LoomError as error:
            self.report({"ERROR"}, notes.refusal(str(error), self.interactive))
            return {"CANCELLED"}
        return None


def is_playing() -> bool:
    return any(window.screen.is_animation_playing for window in bpy.context.window_manager.windows)


def selection_of(context: bpy.types.Context) -> list[int | None]:
    chosen = context.scene, context.view_layer.objects.active, *context.view_layer.objects.selected
    return [data.session_uid if data else None for data in chosen]


class FileJob(Job):
    """A job that first asks for a file, unless it was given one."""

    filepath: bpy.props.StringProperty(subtype="FILE_PATH", options={"HIDDEN", "SKIP_SAVE"})

    @property
    def path(self) -> Path:
        return Path(bpy.path.abspath(self.filepath))

    def suggested_name(self, context: bpy.types.Context) -> str:
        return ""

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[Any]:
        if self.filepath or getattr(self, "files", None):
            return self.execute(context)
        if name := self.suggested_name(context):
            self.filepath = name
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


def staged(work: Work[Result], span: tuple[float, float], index: int, count: int, step: str) -> Steps[Result]:
    """One of `count` like pieces of work, which together fill the `span` of the progress bar."""
    with closing(work):
        while True:
            try:
                # Never first: the work must take hold of its data before the user can act.
                done = next(work)
            except StopIteration as end:
                return end.value
            yield span[0] + (index + done) / count * (span[1] - span[0]), step


def within(steps: Steps[Result], span: tuple[float, float]) -> Steps[Result]:
    """Steps that count from 0 to 1 themselves, as the part `span` of the progress bar."""
    with closing(steps):
        while True:
            try:
                status = next(steps)
            except StopIteration as end:
                return end.value
            yield status and (span[0] + status[0] * (span[1] - span[0]), status[1])


def redraw() -> None:
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            for region in area.regions:
                if (area.type, region.type) in (("VIEW_3D", "UI"), ("DOPESHEET_EDITOR", "WINDOW")):
                    region.tag_redraw()
