"""A solid cone, either way up."""

from functools import lru_cache

from problems.lab.experiment import Control, Experiment, Scene, Settings
from problems.lab.heeling import HEEL, HEELS, Heeled, heeled_scene, lever
from reference.cones import vertex_down, vertex_up
from reference.heeled_cone import HeeledCone, heeled_cone

HEIGHT = 6.0

_heeled = lru_cache(maxsize=8)(heeled_cone)


def _scene(settings: Settings) -> Scene:
    heel, diameter, share = settings["heel"], settings["diameter"], settings["density"]
    is_down = not settings["vertex"]
    afloat = (vertex_down if is_down else vertex_up)(diameter, HEIGHT, share)
    upright = HeeledCone(0, afloat.kb, afloat.draft)
    now = _heeled(diameter, HEIGHT, share, is_down, (heel,))[0] if heel else upright
    heeled = _heeled(diameter, HEIGHT, share, is_down, HEELS[1:])
    states = zip((upright, *heeled), HEELS, strict=True)
    base, vertex = (HEIGHT, 0.0) if is_down else (0.0, HEIGHT)
    body = Heeled(
        ((-diameter / 2, base), (diameter / 2, base), (0, vertex)),
        heel,
        now.level,
        (now.across, now.up),
        (0, afloat.kg),
        km=afloat.kb + afloat.bm,
        gm=afloat.gm,
        curve=[lever((cone.across, cone.up), (0, afloat.kg), angle) for cone, angle in states],
    )
    return heeled_scene(body, 7.4, {"KB": afloat.kb, "BM": afloat.bm, "KG": afloat.kg})


CONE = Experiment(
    "cone",
    "A floating cone",
    (
        HEEL,
        Control("diameter", "Diameter", "m", 3, 12, 0.25, 9),
        Control("density", "Rel. density", "", 0.1, 0.9, 0.05, 0.5),
        Control("vertex", "Vertex", "", 0, 1, 1, 0, ("down", "up")),
    ),
    _scene,
    (
        "The cone is 6 m high. Find the least diameter at which it is stable.",
        "Make it denser. G stays where it is, so why does GM grow?",
        "Turn the vertex up. Is a light cone or a heavy one now the more stable?",
    ),
)
