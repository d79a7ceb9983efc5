"""Seeded random gearboxes, each both as symgear's keys and as the oracle's machine."""

import random
from itertools import count

from oracle import Machine

import symgear


class _Builder:
    def __init__(self, chance):
        self.chance = chance
        self.keys = {table: {} for table in ("sets", "gears", "planets", "meshes", "clutches", "brakes")}
        self.gears, self.links = {}, {}
        self.shafts = ["in", "s0"]

    def eta(self):
        forward, backward = (self.chance.choice((1, 0.99, 0.98, 0.95, 0.9, 0.8)) for _ in range(2))
        return ([forward, backward], forward, backward) if self.chance.random() < 0.3 else (forward,) * 3

    def members(self, number):
        members = [*self.chance.sample(self.shafts, min(number - 1, len(self.shafts)))]
        while len(members) < number:
            self.shafts.append(f"s{len(self.shafts)}")
            members.append(self.shafts[-1])
        self.chance.shuffle(members)
        return members

    def add_set(self):
        name, (a, b, c), (eta, *etas) = f"P{len(self.gears)}", self.members(3), self.eta()
        if self.chance.random() < 0.6:
            sun, kind = self.chance.randint(17, 60), self.chance.choice(("simple", "simple", "double"))
            ring = sun + self.chance.randint(20, 80)
            part = {"sun": a, "ring": b, "z_sun": sun, "z_ring": ring, "kind": kind}
            i0 = ring / sun * (1 if kind == "double" else -1)
        else:
            i0 = (
                round(self.chance.choice((self.chance.uniform(-4, 4), self.chance.uniform(0.85, 1.2))), 3)
                or 2
            )
            part = {"shafts": [a, b], "i0": i0}
        self.keys["sets"][name] = {**part, "carrier": c, "eta": eta}
        self.gears[name] = (a, b, c, i0, *etas)

    def add_mesh(self, a, b, carrier, may_be_internal=True):
        name, (eta, *etas) = f"m{len(self.gears)}", self.eta()
        z_a, z_b = self.chance.randint(12, 40), self.chance.randint(41, 99)
        style = self.chance.choice(
            ("external", "external", "flag", "negative")[: 4 if may_be_internal else 1]
        )
        self.keys["gears"][f"{name}a"] = {"shaft": a, "z": z_a}
        self.keys["gears"][f"{name}b"] = {"shaft": b, "z": -z_b if style == "negative" else z_b}
        if style == "flag":
            self.keys["gears"][f"{name}b"]["internal"] = True
        i0, pair = z_b / z_a * (-1 if style == "external" else 1), [f"{name}a", f"{name}b"]
        if self.chance.random() < 0.5:
            a, b, i0, pair = b, a, 1 / i0, pair[::-1]
        self.keys["meshes"][name] = {"gears": pair, "eta": eta}
        self.gears[name] = (a, b, carrier, i0, *etas)

    def add_planets(self):
        """Two central wheels, joined by a stepped planet or by a pair of planets."""
        a, b, carrier = self.members(3)
        planets = [f"p{len(self.keys['planets']) + k}" for k in range(self.chance.choice((1, 1, 2)))]
        self.keys["planets"] |= {planet: {"carrier": carrier} for planet in planets}
        self.add_mesh(planets[0], a, carrier)
        if len(planets) == 2:
            self.add_mesh(*planets, carrier, may_be_internal=False)
        self.add_mesh(planets[-1], b, carrier)


def random_train(seed, size=3, meshes=True, ports=0, links=None):
    """(keys, machine). Of any kind; with `links` left out, mostly a drive or a differential."""
    for attempt in count():
        chance = random.Random(f"{seed}/{attempt}")
        builder = _Builder(chance)
        while len(builder.gears) < size:
            pick = chance.random() if meshes and builder.gears else 0
            if pick < 0.55:
                builder.add_set()
            elif pick < 0.75:
                builder.add_mesh(*builder.members(2), "housing")
            else:
                builder.add_planets()
        others = chance.sample(builder.shafts[1:], min(1 + ports, len(builder.shafts) - 1))
        for number in range(max(1 - ports, 0) if links is None else links):
            a, b = chance.sample(builder.shafts, 2)
            if chance.random() < 0.6:
                builder.keys["brakes"][f"K{number}"], b = a, "housing"
            else:
                builder.keys["clutches"][f"K{number}"] = [a, b]
            builder.links[f"K{number}"] = (a, b)
        keys = {"input": "in", "output": others[0], "ports": others[1:], **builder.keys}
        keys["states"] = {"default": list(builder.links)}
        machine = Machine(["in", *others], builder.gears, builder.links)
        if any("in" in gear[:3] for gear in builder.gears.values()):
            break
    return keys, machine


def random_drive(seed, size=3, meshes=True):
    """(gearbox, machine) of a drive with no redundant element, in which at least one gear rolls."""
    for attempt in count():
        keys, machine = random_train(f"{seed}:{attempt}", size, meshes)
        if machine.kind() == "drive" and not machine.redundant:
            speeds = machine.speeds({"in": 1})
            if abs(speeds[machine.ports[1]] - 1) > 1e-6:
                break
    return symgear.Gearbox(**keys), machine


def coupled_sets(number, seed=0, pattern="chain", held="first"):
    """Simple sets that each share two shafts with those before: the last two, or any two."""
    chance = random.Random(seed)
    shafts, sets = ["s0", "s1"], {}
    for index in range(1, number + 1):
        shared = shafts[-2:] if pattern == "chain" else [shafts[-1], chance.choice(shafts[:-1])]
        shafts.append(f"s{index + 1}")
        sun, ring, carrier = chance.sample([*shared, shafts[-1]], 3)
        z_sun = chance.randint(20, 50)
        teeth = {"z_sun": z_sun, "z_ring": z_sun + 2 * chance.randint(15, 35)}
        sets[str(index)] = {"sun": sun, "ring": ring, "carrier": carrier, **teeth, "eta": 0.98}
    still = "s1" if held == "first" else shafts[-2]
    return symgear.Gearbox(input="s0", output=shafts[-1], sets=sets, hold=[still])


def stages_in_series(number):
    sets = {
        str(k): {
            "sun": f"s{k - 1}",
            "ring": "housing",
            "carrier": f"s{k}",
            "z_sun": 20 + k % 7,
            "z_ring": 80,
            "eta": 0.98,
        }
        for k in range(1, number + 1)
    }
    return symgear.Gearbox(input="s0", output=f"s{number}", sets=sets)


def machine_of_sets(gearbox):
    """The oracle's view of `coupled_sets` or `stages_in_series`."""
    gears = {
        name: (
            part.sun,
            part.ring,
            part.carrier,
            float(-part.z_ring / part.z_sun),
            float(part.eta),
            float(part.eta),
        )
        for name, part in gearbox.sets.items()
    }
    return Machine(
        [gearbox.input, gearbox.output], gears, {shaft: (shaft, "housing") for shaft in gearbox.hold}
    )
