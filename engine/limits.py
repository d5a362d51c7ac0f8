"""The largest input that is read. Each is far above real use, and refuses a damaged file before it fills memory."""

from .errors import LoomError

MOST_JOINTS = 4096  # or markers
GREATEST_DEPTH = 512
MOST_FRAMES = 5_000_000
MOST_JOINT_FRAMES = 100_000_000
LARGEST_FILE_BYTES = 2 << 30
LARGEST_UNPACKED_MODEL_BYTES = 4 << 30
TEMPOS = 20.0, 400.0  # beats a minute


def check_joints(joints: int, depth: int = 0) -> None:
    if joints > MOST_JOINTS:
        raise LoomError(f"it has over {MOST_JOINTS} joints, markers or channels, which is the limit. Export fewer.")
    if depth > GREATEST_DEPTH:
        raise LoomError(f"its joints nest over {GREATEST_DEPTH} deep, which is the limit. Export a shorter chain.")


def check_frames(frames: int, joints: int, at_least: bool = False) -> None:
    most = min(MOST_FRAMES, MOST_JOINT_FRAMES // max(joints, 1))
    if frames > most:
        count = f"over {most}" if at_least else frames
        raise LoomError(f"it has {count} frames, and the limit for its {joints} joints is {most}. Export it in parts.")
