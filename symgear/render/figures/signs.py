"""The signs for clutches, brakes, the housing and the like."""

from symgear.render.figures.drawing.scene import HEAVY, THIN, WHITE, XY, Scene, turned

REACH = {"clutch": 2.0, "brake": 4.0, "freewheel": 4.0, "drag": 4.0, "variator": 9.0}
"""How far from its centre a sign's shafts end."""
EXPLAINED = ("clutch", "brake", "freewheel", "drag", "housing", "variator")


def draw(scene: Scene, kind: str, centre: XY, direction: XY, closed: bool = False) -> None:
    """The direction is that of the first shaft as it runs into the sign."""

    def at(*points: XY) -> list[XY]:
        return turned(centre, direction, *points)

    def wall(ahead: float) -> None:
        scene.line(*at((ahead, -7), (ahead, 7)))
        for aside in (-7, -4.2, -1.4, 1.4, 4.2):
            scene.line(*at((ahead, aside), (ahead + 3.5, aside + 2.8)), width=THIN)

    if kind == "clutch":
        scene.polygon(at((-2, -6), (2, -6), (2, 6), (-2, 6)), 0 if closed else WHITE)
        scene.line(*at((-2, -6), (-2, 6)), width=HEAVY)
        scene.line(*at((2, -6), (2, 6)), width=HEAVY)
    elif kind == "brake":
        scene.polygon(at((-4, -6), (0, -6), (0, 6), (-4, 6)), 0 if closed else WHITE)
        scene.line(*at((-4, -6), (-4, 6)), width=HEAVY)
        wall(0)
    elif kind == "freewheel":
        scene.polygon(at((-4, -5), (4, 0), (-4, 5)), 0 if closed else WHITE, width=0.8)
        scene.line(*at((4, -6), (4, 6)), width=HEAVY)
    elif kind == "drag":
        scene.polygon(at((-4, -5), (4, -5), (4, 5), (-4, 5)), 0.75, width=0.8)
    elif kind == "variator":
        x, y = centre
        scene.polygon([(x - 9, y - 9), (x + 9, y - 9), (x + 9, y + 9), (x - 9, y + 9)], WHITE, width=1)
        scene.arrow((x - 6, y + 6), (x + 6.5, y - 6.5))
    elif kind in ("housing", "hold"):
        wall(0)
    elif kind != "loose":
        scene.circle(centre, 2.3)


def sample(kind: str, closed: bool = False) -> Scene:
    scene, reach = Scene(), REACH.get(kind, 0)
    scene.line((-reach - 6, 0), (-reach, 0))
    if kind not in ("brake", "housing"):
        scene.line((reach, 0), (reach + 6, 0))
    draw(scene, kind, (0, 0), (1, 0), closed)
    small = Scene()
    small.paste(scene, (0, 0), 0.6 if kind == "variator" else 0.8)
    return small
