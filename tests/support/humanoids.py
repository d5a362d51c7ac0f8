"""Seeded random humanoids, as plain data with the right answers: proportions, rest pose, names and extra bones."""

from dataclasses import dataclass, field

import numpy as np

# Hips, spine, neck and head; then a leg and an arm. {S} is Left, {L} is L, {l} is l, {J} is 左 and {n} counts.
CONVENTIONS = {
    "mixamo": """mixamorig:Hips mixamorig:Spine{n} mixamorig:Neck mixamorig:Head mixamorig:{S}UpLeg
        mixamorig:{S}Leg mixamorig:{S}Foot mixamorig:{S}ToeBase mixamorig:{S}Shoulder
        mixamorig:{S}Arm mixamorig:{S}ForeArm mixamorig:{S}Hand""",
    "unreal": """pelvis spine_0{n} neck_01 head thigh_{l} calf_{l} foot_{l} ball_{l} clavicle_{l}
        upperarm_{l} lowerarm_{l} hand_{l}""",
    "unity": """Hips Spine{n} Neck Head {S}UpperLeg {S}LowerLeg {S}Foot {S}Toes {S}Shoulder {S}UpperArm
        {S}LowerArm {S}Hand""",
    "biped": """Bip01_Pelvis Bip01_Spine{n} Bip01_Neck Bip01_Head Bip01_{L}_Thigh Bip01_{L}_Calf
        Bip01_{L}_Foot Bip01_{L}_Toe0 Bip01_{L}_Clavicle Bip01_{L}_UpperArm Bip01_{L}_Forearm
        Bip01_{L}_Hand""",
    "cat": """BasePelvis BaseSpine{n} BaseNeck BaseHead Base{L}LegThigh Base{L}LegCalf Base{L}LegFoot
        Base{L}LegDigit11 Base{L}ArmCollarbone Base{L}ArmUpperarm Base{L}ArmForearm Base{L}ArmPalm""",
    "rigify": """DEF-spine DEF-spine.00{n} DEF-spine.008 DEF-spine.009 DEF-thigh.{L} DEF-shin.{L}
        DEF-foot.{L} DEF-toe.{L} DEF-shoulder.{L} DEF-upper_arm.{L} DEF-forearm.{L} DEF-hand.{L}""",
    "auto-rig pro": """root.x spine_0{n}.x neck.x head.x thigh_stretch.{l} leg_stretch.{l} foot.{l} toes_01.{l}
        shoulder.{l} arm_stretch.{l} forearm_stretch.{l} hand.{l}""",
    "vrm": """J_Bip_C_Hips J_Bip_C_Spine{n} J_Bip_C_Neck J_Bip_C_Head J_Bip_{L}_UpperLeg
        J_Bip_{L}_LowerLeg J_Bip_{L}_Foot J_Bip_{L}_ToeBase J_Bip_{L}_Shoulder J_Bip_{L}_UpperArm
        J_Bip_{L}_LowerArm J_Bip_{L}_Hand""",
    "mmd": """腰 上半身{n} 首 頭 {J}足 {J}ひざ {J}足首 {J}つま先 {J}肩 {J}腕 {J}ひじ {J}手首""",
    "daz": """hip abdomen{n} neckLower head {l}ThighBend {l}Shin {l}Foot {l}Toe {l}Collar {l}ShldrBend
        {l}ForearmBend {l}Hand""",
    "character creator": """CC_Base_Hip CC_Base_Spine0{n} CC_Base_NeckTwist01 CC_Base_Head CC_Base_{L}_Thigh
        CC_Base_{L}_Calf CC_Base_{L}_Foot CC_Base_{L}_ToeBase CC_Base_{L}_Clavicle
        CC_Base_{L}_Upperarm CC_Base_{L}_Forearm CC_Base_{L}_Hand""",
    "valve": """ValveBiped.Bip01_Pelvis ValveBiped.Bip01_Spine{n} ValveBiped.Bip01_Neck1
        ValveBiped.Bip01_Head1 ValveBiped.Bip01_{L}_Thigh ValveBiped.Bip01_{L}_Calf
        ValveBiped.Bip01_{L}_Foot ValveBiped.Bip01_{L}_Toe0 ValveBiped.Bip01_{L}_Clavicle
        ValveBiped.Bip01_{L}_UpperArm ValveBiped.Bip01_{L}_Forearm ValveBiped.Bip01_{L}_Hand""",
    "german": """Hüfte Brust{n} Hals Kopf Oberschenkel.{L} Unterschenkel.{L} Fuß.{L} Zehen.{L} Schulter.{L}
        Oberarm.{L} Unterarm.{L} Hand.{L}""",
}
PARTS = ("hips", "spine", "neck", "head", "thigh", "shin", "foot", "toe", "collar", "upper arm", "forearm", "hand")
LIMBS = [[f"{side} {part}" for part in limb] for limb in (PARTS[9:], PARTS[4:7]) for side in ("left", "right")]
EXTRAS = ("root", "twists", "twists in a row", "leaves", "fingers", "hair", "skirt", "tail", "prop", "ik", "loose feet")
PLAIN = {"legs": 0.85, "arms": 0.54, "trunk": 0.5, "girth": 1.0, "boot": 0.08, "drop": 0.0, "knee": 0.5}


@dataclass
class Humanoid:
    """In metres, Z up, facing -Y and standing on zero. Bones are keyed by what they are, and parents come first."""

    names: dict = field(default_factory=dict)
    parents: dict = field(default_factory=dict)
    heads: dict = field(default_factory=dict)
    tails: dict = field(default_factory=dict)
    skin: dict = field(default_factory=dict)

    def add(self, key, name, parent, head, tail, radius=0.0):
        head, tail = np.array(head, float), np.array(tail, float)
        self.names[key], self.parents[key], self.heads[key], self.tails[key] = name, parent, head, tail
        if np.any(radius):
            along = (tail - head) / np.linalg.norm(tail - head)
            first = np.cross(along, [0, 1, 0] if abs(along[1]) < 0.9 else [1, 0, 0])
            ways = np.array([first, np.cross(along, first)]) / np.linalg.norm(first) * np.reshape(radius, (-1, 1))
            angles = np.arange(12) * np.pi / 6
            ring = np.column_stack([np.cos(angles), np.sin(angles)]) @ ways
            self.skin[key] = np.concatenate([head + share * (tail - head) + ring for share in (0.05, 0.5, 0.95)])
        return key

    def chain(self, key, name, parent, start, step, count, radius):
        for link in range(count):
            head = np.array(start) + link * np.array(step)
            parent = self.add(f"{key} {link}", f"{name}_{link}", parent, head, head + step, radius)

    def moved(self, matrix, shift=(0, 0, 0)):
        for table in (self.heads, self.tails, self.skin):
            table.update({key: value @ matrix.T + shift for key, value in table.items()})
        return self

    def skeleton(self, engine, skinned=True):
        keys = list(self.names)
        parents = [keys.index(self.parents[key]) if self.parents[key] else -1 for key in keys]
        offsets = np.array([self.heads[key] - self.heads.get(self.parents[key], 0) for key in keys])
        leaves = [joint for joint in range(len(keys)) if joint not in parents]
        tips = np.array([self.tails[keys[joint]] - self.heads[keys[joint]] for joint in leaves])
        owners = np.concatenate([[keys.index(key)] * len(points) for key, points in self.skin.items()])
        skin = engine.Skin(np.concatenate(list(self.skin.values())), owners, np.isin(np.arange(len(keys)), owners))
        names = tuple(self.names.values())
        return engine.Skeleton(names, tuple(parents), offsets, tuple(leaves), tips, skin=skin if skinned else None)


def humanoid(convention="unreal", extras=(), mirrored=False, spines=3, **sizes):
    """With no `convention`, bones are only numbered. `mirrored` gives each side the other's names."""
    made, size, words = (
        Humanoid(),
        PLAIN | sizes,
        dict(zip(PARTS, CONVENTIONS[convention or "unreal"].split(), strict=True)),
    )
    hip, girth = size["boot"] + size["legs"], size["girth"]
    top, root = (
        hip + size["trunk"],
        made.add("root", "Reference", None, [0, 0, 0], [0, 0.3, 0]) if "root" in extras else None,
    )
    heights = [*np.linspace(hip + 0.04, top + 0.04, spines + 2), top + 0.13, top + 0.34]
    parent = root
    for index, part in enumerate(["hips", *["spine"] * spines, "neck", "head"]):
        key, radius = f"spine {index}" if part == "spine" else part, {"neck": 0.05, "head": 0.1}.get(part)
        ends = ([0, 0, heights[index + end]] for end in (0, 1))
        parent = made.add(key, words[part].format(n=index), parent, *ends, radius or [0.15 * girth, 0.1 * girth])
    chest = f"spine {spines}"
    for side, x in (("left", 1), ("right", -1)):
        named = "Left" if (x > 0) != mirrored else "Right"
        spelt = {"S": named, "L": named[0], "l": named[0].lower(), "J": "左" if named == "Left" else "右"}
        out = np.array([x * np.cos(size["drop"]), 0, -np.sin(size["drop"])])
        shoulder = np.array([0.19 * x, 0, top])
        arm = [
            [0.03 * x, 0, top],
            shoulder,
            shoulder + 0.52 * size["arms"] * out + [0, 0.01, 0],
            shoulder + size["arms"] * out,
        ]
        leg = [[0, hip], [-0.015, hip - size["knee"] * size["legs"]], [0, size["boot"]], [-0.13, 0.025], [-0.2, 0.025]]
        lines = (
            (PARTS[4:8], "hips", [[0.09 * x, *place] for place in leg]),
            (PARTS[8:], chest, [*arm, arm[-1] + 0.09 * out]),
        )
        for parts, parent, line in lines:
            for part, head, tail in zip(parts, np.array(line), np.array(line[1:]), strict=False):
                key, name = f"{side} {part}", words[part].format(**spelt)
                parent = root if part == "foot" and "loose feet" in extras else parent
                parent = made.add(key, name, parent, head, tail, {"thigh": 0.07, "hand": [0.02, 0.04]}.get(part, 0.04))
                if part in ("thigh", "shin", "upper arm", "forearm") and {"twists", "twists in a row"} & set(extras):
                    middle = (head + tail) / 2
                    made.add(f"{key} twist", f"{name}_twist", key, middle, tail, 0.04)
                    parent = f"{key} twist" if "twists in a row" in extras else key
        for part, back, front in (("foot", 0.06, -0.13), ("toe", -0.13, -0.21)):
            corners = [[0.09 * x + a, b, c] for a in (-0.05, 0.05) for b in (back, front) for c in (0, 0.06)]
            made.skin[f"{side} {part}"] = np.array(corners)
        _add_to_side(made, side, named[0], x, out, extras, root)
    if "leaves" in extras:
        made.add("head end", "HeadTop_End", "head", made.tails["head"], made.tails["head"] + [0, 0, 0.21])
    if "tail" in extras:
        made.chain("tail", "Tail", "hips", [0, 0.1, hip], [0, 0.14, -0.08], 6, 0.03)
    if "prop" in extras:
        made.chain("prop", "Sword", "right hand", made.tails["right hand"], [0, -0.45, 0], 2, 0.01)
    if not convention:
        made.names = {key: f"Bone.{number:03}" for number, key in enumerate(made.names)}
    return made


def _add_to_side(made, side, letter, x, out, extras, root):
    heads = made.heads
    for number, finger in enumerate(("thumb", "index", "middle", "ring", "pinky") if "fingers" in extras else ()):
        start = heads[f"{side} hand"] + (0.09 if number else 0.03) * out + [0, 0.02 * number - 0.04, 0]
        made.chain(f"{side} {finger}", f"{finger}_{letter}", f"{side} hand", start, 0.03 * out, 3, 0.008)
    if "leaves" in extras:
        tip = made.tails[f"{side} toe"]
        made.add(f"{side} toe end", f"Toe_End_{letter}", f"{side} toe", tip, tip + np.array([0, 0, 0.07]))
    if "hair" in extras:
        made.chain(
            f"{side} hair",
            f"Hair_{letter}",
            "head",
            heads["head"] + [0.12 * x, 0.05, 0.15],
            [0.03 * x, 0.02, -0.17],
            5,
            0.03,
        )
    for number, y in enumerate((-0.1, 0, 0.1) if "skirt" in extras else ()):
        start, step = heads["hips"] + [0.13 * x, y, 0], [0.03 * x, 0.3 * y, -0.2 * heads["hips"][2]]
        made.chain(f"{side} skirt {number}", f"Skirt{number}_{letter}", "hips", start, step, 3, 0.02)
    if "ik" in extras:
        if "ik root" not in heads:
            made.add("ik root", "ik_foot_root", root, [0, 0, 0], [0, 0.2, 0])
        for part, parent in (("foot", "ik root"), ("hand", root)):
            made.add(
                f"{side} {part} ik",
                f"ik_{part}_{letter}",
                parent,
                heads[f"{side} {part}"],
                made.tails[f"{side} {part}"],
            )
        knee = heads[f"{side} shin"] + [0, -0.5, 0]
        made.add(f"{side} pole", f"knee_pole_{letter}", root, knee, knee + np.array([0, 0, 0.1]))


def random_humanoid(seed):
    """One that stands on zero, and whether it has a mesh. Its rest pose may be turned, tilted or lying."""
    rng = np.random.default_rng(seed)
    convention = None if rng.random() < 0.3 else rng.choice(list(CONVENTIONS))
    ranges = {"legs": (0.4, 1.1), "arms": (0.38, 0.75), "trunk": (0.33, 0.6), "girth": (0.8, 1.2), "boot": (0.05, 0.15)}
    sizes = {name: rng.uniform(*each) for name, each in (ranges | {"drop": (0, 1.3), "knee": (0.42, 0.58)}).items()}
    extras = [extra for extra in EXTRAS if rng.random() < 0.35]
    made = humanoid(convention, extras, rng.random() < 0.15, int(rng.integers(1, 5)), **sizes)
    made.described = convention, extras
    return made, rng.random() < 0.7


def askew(seed):
    """A turn that an exporter might leave a rest pose in."""
    rng = np.random.default_rng([seed, 1])
    return rotation(2, rng.integers(4) * np.pi / 2) @ rotation(0, rng.choice([0, 0, 0, 0.6, -0.5, np.pi / 2]))


def rotation(axis, angle):
    matrix, others = np.eye(3), [(axis + 1) % 3, (axis + 2) % 3]
    matrix[np.ix_(others, others)] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    return matrix
