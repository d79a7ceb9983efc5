"""Puts planets into mesh by trying every tooth. It shares no code or formula with symgear's rules."""

from dataclasses import dataclass
from fractions import Fraction

import symgear


@dataclass(frozen=True)
class Train:
    """Gears as name: (shaft, teeth), internal teeth negative. Shafts p and q are planets."""

    gears: dict
    meshes: tuple

    def gearbox(self, count=None, modules=None):
        shafts = dict.fromkeys(shaft for shaft, _ in self.gears.values())
        centrals = [shaft for shaft in shafts if shaft not in ("p", "q")]
        return symgear.Gearbox(
            input=centrals[0],
            output="arm",
            ports=centrals[1:],
            planets={p: symgear.Planet(carrier="arm", count=count) for p in shafts if p not in centrals},
            gears={name: {"shaft": shaft, "z": z} for name, (shaft, z) in self.gears.items()},
            meshes={
                a + b: symgear.Mesh(gears=(a, b), eta=1, module=module)
                for (a, b), module in zip(self.meshes, modules or [None] * len(self.meshes), strict=True)
            },
        )

    def goes_in(self, turn, offsets=None):
        """Whether a copy fits `turn` further round, while the central gears stand still."""
        return self._search(Fraction(turn), {}, offsets or {})

    def _tooth(self, gear, turn, rotations, offsets):
        """Which part of a tooth faces the contact point, which has moved round with the copy."""
        shaft, z = self.gears[gear]
        return abs(z) * (turn - rotations.get(shaft, 0) - offsets.get(gear, 0))

    def _miss(self, a, b, *pose):
        """Along a contact, external gears count their teeth in opposite directions."""
        internal = min(self.gears[a][1], self.gears[b][1]) < 0
        return self._tooth(a, *pose) + (-1 if internal else 1) * self._tooth(b, *pose)

    def _search(self, turn, rotations, offsets):
        def placed(gear):
            return self.gears[gear][0] in rotations or self.gears[gear][0] not in ("p", "q")

        if any(
            placed(a) and placed(b) and self._miss(a, b, turn, rotations, offsets) % 1 for a, b in self.meshes
        ):
            return False
        for a, b in [*self.meshes, *(mesh[::-1] for mesh in self.meshes)]:
            if placed(a) and not placed(b):
                shaft, z = self.gears[b]
                at_rest, turned = (self._miss(a, b, turn, rotations | {shaft: r}, offsets) for r in (0, 1))
                tries = ((tooth - at_rest) / (turned - at_rest) for tooth in range(abs(z)))
                return any(self._search(turn, rotations | {shaft: rotation}, offsets) for rotation in tries)
        return True


# Capitals are internal gears; the digits are gears on the planets p (1 to 3) and q (4 and 5).
LAYOUTS = {
    "simple": "s1 1R",
    "stepped": "s1 2R",
    "two suns": "s1 2t",
    "two rings": "R1 2U",
    "wolfrom": "s1 1R 2U",
    "three steps": "s1 2R 3U",
    "double pinion": "s1 14 4R",
    "ravigneaux": "s1 14 t4 4R",
    "ravigneaux-wolfrom": "s1 14 t4 4R 5U",
    "stepped pair": "s1 24 5R",
    "stepped inner": "s1 24 4R",
}


def random_train(layout, chance):
    meshes = tuple(tuple(pair) for pair in LAYOUTS[layout].split())

    def gear(name):
        if name.isdigit():
            return "p" if name < "4" else "q", chance.choice([8, 9, 10, 12, 12, 15, 16, 18])
        return name, -chance.randint(50, 80) if name.isupper() else chance.randint(12, 40)

    return Train({name: gear(name) for name in dict.fromkeys(sum(meshes, ()))}, meshes)


def simple_set(sun, planet, ring, planets=None, **more):
    teeth = {"z_sun": sun, "z_planet": planet, "z_ring": ring, "planets": planets, "eta": 1}
    members = {"sun": "sun", "ring": "housing", "carrier": "arm"}
    part = {key: value for key, value in (members | teeth | more).items() if value is not None}
    return symgear.Gearbox(input="sun", output="arm", sets={"A": part})
