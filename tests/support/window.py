"""Pressing buttons as in a window. Blender runs no event loop here, so the tests hand out the events."""

import time
from types import SimpleNamespace

import bpy
from blender import module

TIMER, ESC, MOVE = (
    SimpleNamespace(type=kind, value=value)
    for kind, value in (("TIMER", "NOTHING"), ("ESC", "PRESS"), ("MOUSEMOVE", "NOTHING"))
)


class Window:
    """Each tick is one step of the job."""

    def __init__(self, monkeypatch):
        self._patch, self._jobs = monkeypatch, module("addon.jobs")
        monkeypatch.setattr(self._jobs, "_TICK_SECONDS", 0)

    @property
    def modal_operators(self):
        return list(bpy.context.window_manager.windows[0].modal_operators)

    @property
    def step(self):
        return self._jobs._running and self._jobs._running.status[1]

    def press(self, button, **options):
        self._patch.setattr(self._jobs.Job, "interactive", True)
        with bpy.context.temp_override(window=bpy.context.window_manager.windows[0]):
            result = button(**options)
        self.operator = self._running_operator()
        return result

    def _running_operator(self):
        """With no event loop, those that have ended stay in the window's list."""
        job = self._jobs._running
        running = (each for each in self.modal_operators if job and getattr(each, "_job", None) is job)
        return next(running, next(iter(self.modal_operators), None))

    def click(self, button, **options):
        """To its end, and to the end of any job that it starts."""
        result = self.press(button, **options)
        while self._jobs._running:
            self.operator = self._running_operator()
            result = self.finish()
        return result

    def send(self, event):
        with bpy.context.temp_override(window=bpy.context.window_manager.windows[0]):
            return self.operator.modal(bpy.context, event)

    def run_until(self, reached):
        while not reached():
            assert self.send(TIMER) == {"PASS_THROUGH"}, "the job ended first"
            time.sleep(0.002)

    def run_to(self, words):
        self.run_until(lambda: self.step.startswith(words))

    def finish(self):
        while (result := self.send(TIMER)) == {"PASS_THROUGH"}:
            time.sleep(0.002)
        return result
