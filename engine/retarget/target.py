"""A rig that motion is put on, as its front end describes it."""

from dataclasses import dataclass

from ..body.figure import Stand
from ..errors import LoomError, blaming
from ..motion.clip import Clip
from ..motion.skeleton import Skeleton
from ..reporting import notice
from .fitting import Fit
from .planning import plan_fit


@dataclass(frozen=True, eq=False)
class Target:
    standing: Clip  # its present pose
    sample: Clip  # any of its own motion
    up_axis: str
    bone_map: tuple[tuple[str, ...], ...] = ()  # the user's pairs of one of its bones and a source joint
    carried: Clip | None = None  # `standing` under its object, for a model that moves the object
    stand: Stand | None = None
    # Where someone is there to ask: the joints of the source whose map they have seen. Any other's doubts then stop.
    reviewed: tuple[str, ...] | None = None

    def chosen_map(self, source: Skeleton) -> dict[str, str]:
        assert self.standing.skeleton is not None
        chosen = {bone: joint for bone, joint in self.bone_map if bone in self.standing.skeleton.names}
        if all(joint in ("", *source.names) for joint in chosen.values()):
            return chosen
        notice(f"The bone map of {self.standing.name} is for another skeleton, so bones were matched automatically.")
        return {}

    def plan(self, sample: Clip, up_axis: str | None = None, subject: str = "it", stand: Stand | None = None) -> Fit:
        """`stand` is the source's, where that is a rig too."""
        assert sample.skeleton is not None
        with blaming(f"{subject} does not fit {self.standing.name}"):
            how = {"up_axes": (up_axis, self.up_axis), "stands": (stand, self.stand)}
            fit = plan_fit(sample, self.sample, bone_map=self.chosen_map(sample.skeleton), **how)
        if fit.doubts and self.reviewed is not None and set(self.reviewed) != set(sample.skeleton.names):
            raise LoomError(
                f"The match of bones for {self.standing.name} is doubtful: {'; '.join(fit.doubts)}. "
                "Nothing was keyed. Press Match Bones under Rig and Face, check the map, and try again."
            )
        return fit
