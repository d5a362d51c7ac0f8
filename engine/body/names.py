"""What a bone's name says of it, in the common conventions and languages. A name is evidence, never proof."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

LEFT, RIGHT = 1, -1
_SIDES = {
    **dict.fromkeys(re.split(" ", "l left lf lft links linke linker gauche izq izquierda izquierdo sx esq"), LEFT),
    **dict.fromkeys(re.split(" ", "r right rt rgt rechts rechte rechter droit droite der derecha derecho dx"), RIGHT),
    **{"sinistro": LEFT, "sinistra": LEFT, "esquerda": LEFT, "esquerdo": LEFT, "hidari": LEFT},
    **{"destro": RIGHT, "destra": RIGHT, "direita": RIGHT, "direito": RIGHT, "migi": RIGHT},
}
# MMD's Japanese, and Chinese, as English words. Where one holds another, the longer comes first.
_IDEOGRAPHS = re.findall(
    r"(\S+)=(\S+)",
    """左=left 右=right 全ての親=root センター=root グルーブ=root 腰キャンセル=link 下半身=hips 上半身=spine
    腰=hips 足先EX=toe
    つま先=toe 足首=foot ひざ=knee 膝=knee 太もも=thigh 足=thigh 手首=wrist 捩=twist ひじ=elbow 肘=elbow
    親指=thumb 人差指=index 人指=index 中指=middle 薬指=ring 小指=pinky 肩=shoulder 前腕=forearm 腕=arm 首=neck
    頭=head 髪=hair スカート=skirt 尻尾=tail 袖=sleeve 胸=breast 目=eye ダミー=dummy 先=end 大腿=thigh 小腿=shin
    脚趾=toe 脚=foot 前臂=forearm 小臂=forearm 臂=arm 手=hand 头发=hair 头=head 颈=neck 脊=spine 骨盆=hips""",
)
_WORDS = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")

# The first that matches decides. Words are apart by spaces, and a pattern must match whole words.
_KINDS = {
    "prop": "hair\\w*|skirt|\\w*tails?|ears?|cape|cloak|cloth\\w*|coat|ribbon|breast|bust|boob|wings?|weapon|sword|gun"
    "|shield|prop|\\w*slot|socket|attach\\w*|eye\\w*|jaw|lips?|tongue|teeth|cheek|brow|nose|sleeve|sode|scarf|belt|hat"
    "|sec|horn|antenna|tentacle|armou?r|pad|share ?bone|corrective\\w*|bicep|tricep|ulna|forehead|heel",
    "toe": "toes?|toe ?base|\\w+toe|ball|zehen?|orteils?|(foot|leg) (thumb|digit|index|finger|middle)",
    "finger": "fingers?|thumbs?|index|middle|ring|pinky|little|digit|(meta)?carpal|in hand|dedo|doigt|dito",
    "collar": "clavicle|clavicula|clavicule|clav|collar ?(bone)?|scapula|schluesselbein",
    "forearm": "fore ?arm|(lower|low|lo) ?arm|arm ?(lower|low)|elbow|radius|unterarm|ellbogen|avant ?bras|coude"
    "|ante ?bra[zc]o|codo|avambraccio|hiji",
    "hand": "hand|palm|mano|mao|paume",
    "wrist": "wrist|poignet|muneca|polso|tekubi",
    "upper arm": "(upper|up) ?arm|arm ?(upper|up)|humerus|shldr|oberarm",
    "foot": "foot|feet|fuss|pied|pie|piede|pe",
    "ankle": "ankle|cheville|tobillo|caviglia|ashikubi",
    "thigh": "thigh|(upper|up) ?leg|leg ?(upper|up)|femur|oberschenkel|cuisse|muslo|coscia|coxa|momo",
    "shin": "shin|calf|(lower|low|lo) ?leg|leg ?(lower|low)|knee|tibia|crus|unterschenkel|knie|genou|mollet|rodilla"
    "|pantorrilla|polpaccio|canela|hiza",
    "shoulder": "shoulder|schulter|epaule|hombro|spalla|ombro|kata",
    "arm": "arm|bras|bra[zc]o|braccio|ude",
    "leg": "leg|bein|jambe|pierna|gamba|perna|ashi",
    "head": "head|skull|kopf|tete|cabe[zc]a|testa|atama",
    "neck": "(lower|upper)?neck|hals|cou|cuello|collo|pescoco|kubi",
    "hips": "hips?|hip ?joint|pelvis|huefte|becken|bassin|cadera|bacino|quadril|koshi",
    "spine": "spine|(upper)?chest|torso|abdomen|thorax|ribcage|waist|(lower|upper)back|brust|columna|pecho|torse",
}
_PATTERNS = {kind: re.compile(rf"\b(?:{words})\b") for kind, words in _KINDS.items()}
_FORELEGS = {"thigh": "upper arm", "shin": "forearm", "leg": "arm", "ankle": "wrist", "foot": "hand"}
_TWIST = re.compile(r"twist|\b(roll|tw)\b")
_CONTROL = re.compile(
    r"\b(ik|pole|pv|target|goal|ctrl|ctl|mch|org|vis|tweak|dummy|(heel|toe|foot) roll)\b|control|orient|effector"
)
_END = re.compile(r"\b(end|nub|site|top|tip|null|leaf)\b")


@dataclass(frozen=True)
class BoneName:
    words: str  # in lower case and apart by spaces, less the side and any prefix that the whole rig shares
    kind: str  # a key of _KINDS, or ""
    side: int  # LEFT, RIGHT or 0
    twist: bool  # it only spreads a limb's twist
    control: bool  # it is left over from an IK set-up
    end: bool  # it only marks where its parent ends


@lru_cache(maxsize=16)
def read_names(names: tuple[str, ...]) -> tuple[BoneName, ...]:
    """A word that nearly all of a rig's names have, such as the character's own name, says nothing of one bone."""
    split = [_split(name) for name in names]
    counts = Counter(word for words in split for word in set(words))
    shared = {word for word, count in counts.items() if count > max(0.8 * len(names), 8)}
    return tuple(_read([word for word in words if word not in shared]) for words in split)


def _split(name: str) -> list[str]:
    text = re.split("[:|]", name)[-1]
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("ß", "ss").replace("ü", "ue")
        for ideographs, word in _IDEOGRAPHS:
            text = text.replace(ideographs, f" {word} ")
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return [part for word in _WORDS.findall(text) for part in _parted(word.lower())]


def _parted(word: str) -> tuple[str, ...]:
    """A side may be run into its word, as in `lfemur` and `Lefthand`."""
    if word not in _SIDES and not _kind(word):
        for side in ("left", "right", "l", "r"):
            if word.startswith(side) and (len(side) > 1 or (len(word) > 3 and _kind(word[1:]))):
                return side, word[len(side) :]
    return (word,)


@lru_cache(maxsize=4096)
def _kind(words: str) -> str:
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.search(words)), "")


def _read(split: list[str]) -> BoneName:
    side = next((_SIDES[word] for word in split if word in _SIDES), 0)
    words = " ".join(word for word in split if word not in _SIDES)
    kind, control = _kind(words), bool(_CONTROL.search(words))
    kind = _FORELEGS.get(kind, kind) if "front" in split or "fore" in split else kind
    twist = bool(_TWIST.search(words)) and kind != "neck" and not control  # Character Creator's neck is NeckTwist01
    return BoneName(words, kind, side, twist, control, bool(_END.search(words)))
