"""The gearboxes of the engine's benchmark."""

import random

import symgear


def by_name(name: str) -> symgear.Gearbox:
    """A built-in name, or chain:N, web:N or series:N."""
    kind, _, size = name.partition(":")
    if not size:
        return symgear.load(name)
    return _series(int(size)) if kind == "series" else _coupled(int(size), anywhere=kind == "web")


def _set(sun: str, ring: str, carrier: str, chance: random.Random) -> symgear.PlanetarySet:
    z_sun = chance.randint(20, 50)
    z_ring = z_sun + 2 * chance.randint(15, 35)
    return symgear.PlanetarySet(sun=sun, ring=ring, carrier=carrier, z_sun=z_sun, z_ring=z_ring, eta=0.98)


def _coupled(size: int, anywhere: bool) -> symgear.Gearbox:
    """Each set shares the newest shaft, and the one before it or any other."""
    chance, shafts, sets = random.Random(0), ["s0", "housing"], {}
    for number in range(1, size + 1):
        other = chance.choice(shafts[:-1]) if anywhere else shafts[-2]
        sun, ring, carrier = chance.sample([other, shafts[-1], f"s{number}"], 3)
        sets[str(number)] = _set(sun, ring, carrier, chance)
        shafts.append(f"s{number}")
    return symgear.Gearbox(input="s0", output=shafts[-1], sets=sets)


def _series(size: int) -> symgear.Gearbox:
    chance = random.Random(0)
    sets = {str(k): _set(f"s{k - 1}", "housing", f"s{k}", chance) for k in range(1, size + 1)}
    return symgear.Gearbox(input="s0", output=f"s{size}", sets=sets)
