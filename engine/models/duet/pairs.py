"""Takes of two performers, checked and put on one clock."""

from ...capture.calibration import lead_frames
from ...errors import LoomError
from ...motion.clip import Clip
from ...motion.resampling import resample, working_rate

_SPARE_FRAMES = 5  # exporters differ by a frame or two at the end


def align_pairs(leaders: list[Clip], partners: list[Clip], fps: float | None) -> tuple[list[Clip], list[Clip]]:
    """Both of each pair at one rate and length, from the first moment at which both are performing."""
    check_counts([clip.name for clip in leaders], [clip.name for clip in partners])
    if not leaders:
        raise LoomError("there is nothing to learn from. Give at least one pair of takes.")
    fps, pairs = fps or working_rate(leaders[0].fps), []
    for pair in zip(leaders, partners, strict=True):
        _check(*pair)
        lead_seconds = max(lead_frames(clip) / clip.fps for clip in pair)
        both = [resample(clip[min(round(lead_seconds * clip.fps), len(clip) - 1) :], fps) for clip in pair]
        pairs.append([clip[: min(map(len, both))] for clip in both])
    return [pair[0] for pair in pairs], [pair[1] for pair in pairs]


def check_counts(leaders: list[str], partners: list[str]) -> None:
    if len(leaders) != len(partners):
        raise LoomError(
            f"the leader has {_listed(leaders)}, but the partner has {_listed(partners)}. "
            "Give one of the partner's for each of the leader's, in the same order."
        )


def _check(leader: Clip, partner: Clip) -> None:
    for clip in (leader, partner):
        if clip.skeleton is None or not len(clip):
            raise LoomError(f"{clip.name}: it holds no motion of a skeleton. Give takes of two bodies.")
    if abs(leader.seconds - partner.seconds) > (_SPARE_FRAMES + 0.01) / min(leader.fps, partner.fps):
        raise LoomError(
            f"{leader.name} lasts {leader.seconds:.2f} s ({len(leader)} frames), but its partner {partner.name} lasts "
            f"{partner.seconds:.2f} s ({len(partner)} frames). Pair takes that were recorded together, cut alike."
        )


def _listed(names: list[str]) -> str:
    shown = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
    return f"{len(names)} {'take' if len(names) == 1 else 'takes'}" + (f" ({shown})" if names else "")
