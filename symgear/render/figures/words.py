"""Every phrase of the figures, in English and German."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from symgear.base.errors import SymgearError
from symgear.base.names import quoted, suggestion
from symgear.base.numbers import decimal_text

_LANGUAGES = ("en", "de")
_PHRASES = {
    # Labels and legends
    "decimal sign": (".", ","),
    "between numbers": (", ", "; "),
    "housing": ("housing", "Gehäuse"),
    "carrier": ("carrier", "Steg"),
    "summing": ("summing shaft", "Summenwelle"),
    "shaft": ("shaft", "Welle"),
    "set": ("set", "Radsatz"),
    "mesh": ("mesh", "Zahneingriff"),
    "meshes": ("meshes", "Zahneingriffe"),
    "most rolling": ("rolling power up to", "Wälzleistung bis"),
    "both ways": ("driven from either side", "in beiden Richtungen"),
    "rolling": ("rolling power", "Wälzleistung"),
    "clutch": ("clutch", "Kupplung"),
    "brake": ("brake", "Bremse"),
    "freewheel": ("freewheel", "Freilauf"),
    "drag": ("drag", "Schleppmoment"),
    "bearing": ("planet bearing", "Planetenlager"),
    "port": ("port", "Anschlusswelle"),
    "variator": ("variator", "Variator"),
    "input": ("input", "Antrieb"),
    "output": ("output", "Abtrieb"),
    "S": ("S", "S"),
    "R": ("R", "H"),
    "C": ("C", "St"),
    "held": ("{} held", "{} fest"),
    "state": ("state {}", "Schaltzustand {}"),
    "power": ("power", "Leistung"),
    "point": ("operating point", "Betriebspunkt"),
    "standstill": ("a shaft stands still", "eine Welle steht"),
    "closed": ("closed", "geschlossen"),
    "rpm": ("rpm", "1/min"),
    "reversed": ("the output turns backwards", "Abtrieb dreht rückwärts"),
    "loss": ("loss", "Verlust"),
    "circulating": ("circulating power", "Blindleistung"),
    "not circulating": ("no circulating power", "ohne Blindleistung"),
    "mechanical point": ("mechanical point", "mechanischer Punkt"),
    "forwards": ("driven from {}", "Antrieb an {}"),
    "self-locking": ("self-locking", "Selbsthemmung"),
    "given value": ("given value", "gegebener Wert"),
    "efficiency": ("efficiency", "Wirkungsgrad"),
    "ratio": ("overall ratio", "Gesamtübersetzung"),
    "variator power": (
        "variator power without losses, % of the input power",
        "Variatorleistung ohne Verluste, % der Antriebsleistung",
    ),
    # Captions
    "wolf": ("Wolf symbol diagram.", "Getriebesinnbild nach Wolf."),
    "wolf parts": (
        "Planets that mesh with more than two central gears appear as several three-shaft sets.",
        "Planeten mit mehr als zwei Zentralrädern erscheinen als mehrere Elementargetriebe.",
    ),
    "wolf unknown": (
        "Without a value for the basic ratio, the summing shaft is not marked.",
        "Ohne Wert für die Standübersetzung ist die Summenwelle nicht markiert.",
    ),
    "graph": (
        "Gearbox graph: the shafts and the elements between them.",
        "Getriebegraph: die Wellen und die Elemente zwischen ihnen.",
    ),
    "sun and ring": ("S is a sun and R a ring.", "S ist eine Sonne, H ein Hohlrad."),
    "gear names": (
        "The lines of a mesh bear the names of its gears.",
        "An den Linien eines Zahneingriffs stehen seine Räder.",
    ),
    "not rolling": (
        "Not shown, since they do not roll or they idle: {}.",
        "Nicht dargestellt, da ohne Wälzen oder im Leerlauf: {}.",
    ),
    "members": ("S is a sun, R a ring and C a carrier.", "S ist eine Sonne, H ein Hohlrad, St ein Steg."),
    "lever": (
        "Lever diagram{}. A straight line across the shafts gives their speeds.",
        "Drehzahlleiter{}. Eine Gerade über den Wellen gibt deren Drehzahlen an.",
    ),
    "lever gears": (
        "Lever diagram. Each straight line gives the speeds of the shafts in the gears that label it.",
        "Drehzahlleiter. Jede Gerade gibt die Drehzahlen der Wellen in den angeschriebenen Gängen an.",
    ),
    "kutzbach": (
        "Kutzbach plan{}: circumferential speed against radius, beside the gears and their sizes. The heavy "
        "line is a gear off the main axis; the rays end at the shafts' speeds.",
        "Drehzahlplan nach Kutzbach{}: Umfangsgeschwindigkeit über dem Radius, daneben die Räder mit ihrer "
        "Größe. Die dicke Linie ist ein Rad neben der Hauptachse; "
        "die Strahlen enden bei den Drehzahlen der Wellen.",
    ),
    "folded": (
        "Pairs of planets are folded into one plane, which keeps their speeds but not their sizes.",
        "Planetenpaare sind in eine Ebene geklappt; ihre Drehzahlen stimmen, ihre Größen nicht.",
    ),
    "output off lever": ("The output is on no lever.", "Der Abtrieb liegt auf keiner Leiter."),
    "other states": ("States not shown: {}.", "Nicht dargestellte Schaltzustände: {}."),
    "not shown": ("Not shown: {}.", "Nicht dargestellt: {}."),
    "flow": (
        "Power flow{}, in % of the power put in. The efficiency is {} %.",
        "Leistungsfluss{}, in % der zugeführten Leistung. Der Wirkungsgrad beträgt {} %.",
    ),
    "brandenberger": (
        "Brandenberger's diagram{}, without losses: a set's three speeds against that of its carrier, as "
        "parallel lines. Each torque is in proportion to the gap between the other two lines.",
        "Drehzahlen und Drehmomente nach Brandenberger{}, ohne Reibung: die drei Drehzahlen eines Radsatzes "
        "über der Stegdrehzahl als parallele Geraden. Jedes Drehmoment entspricht dem "
        "Abstand der Geraden der beiden anderen Wellen.",
    ),
    "curve": ("Efficiency against {1}{0}.", "Wirkungsgrad über {1}{0}."),
    "locks": ("It is self-locking from about {} to {}.", "Selbsthemmung tritt etwa von {} bis {} auf."),
    "never locks": (
        "It is not self-locking in this range.",
        "In diesem Bereich tritt keine Selbsthemmung auf.",
    ),
    "coasts": ("Driven backwards, a freewheel changes over.", "Im Schub schaltet ein Freilauf um."),
    "split": (
        "Variator power and efficiency against the overall ratio.",
        "Variatorleistung und Wirkungsgrad über der Gesamtübersetzung.",
    ),
    "in state": (" in state {}", " im Schaltzustand {}"),
    "per input": ("The input turns at 1.", "Der Antrieb hat die Drehzahl 1."),
    "in rpm": ("Speeds are in rpm.", "Drehzahlen in 1/min."),
    "example": ("The operating point is an example: {}.", "Der Betriebspunkt ist ein Beispiel: {}."),
    "given": ("Operating point: {}.", "Betriebspunkt: {}."),
    "speeds": ("speeds {}", "Drehzahlen {}"),
    "torques": ("torques {}", "Drehmomente {}"),
    "without slip": ("Slip is left out.", "Schlupf ist nicht berücksichtigt."),
    "freewheels": ("Freewheels are set as when the input drives.", "Freiläufe stehen wie im Zug."),
    "without drags": ("Drags are left out.", "Schleppmomente sind nicht berücksichtigt."),
    "lossless": ("Counted as free of loss: {}.", "Als verlustfrei gerechnet: {}."),
    # Reasons
    "crowded": (
        "The gearbox is too large, or its names too long, to draw this legibly.",
        "Das Getriebe ist zu groß oder seine Namen sind zu lang für ein lesbares Bild.",
    ),
    "extreme": ("The numbers are too large or too small to draw.", "Die Zahlen sind zu groß oder zu klein."),
    "no gears": ("There is no set or mesh.", "Es gibt keinen Radsatz und keinen Zahneingriff."),
    "no planets": ("There is no planetary set.", "Es gibt kein Umlaufgetriebe."),
    "no values": ("There is no value for {}.", "Es fehlt ein Wert für {}."),
    "no motion": (
        "The input does not determine the speeds of any set{}.",
        "Der Antrieb bestimmt die Drehzahlen keines Radsatzes{}.",
    ),
    "no radii": (
        "No teeth give radii: the gears are given by their ratio, or are not spur gears.",
        "Es fehlen Radien: Die Räder sind durch ihre Übersetzung gegeben oder keine Stirnräder.",
    ),
    "no rolling": (
        "No planetary set rolls at a known speed{}.",
        "Kein Umlaufgetriebe wälzt mit bekannter Drehzahl{}.",
    ),
    "no flow": ("No power passes through the gearbox{}.", "Es fließt keine Leistung durch das Getriebe{}."),
    "no equilibrium": (
        "The gearbox locks at the example point{}; give speeds and torques.",
        "Das Getriebe ist im Beispielpunkt gehemmt{}; Drehzahlen und Drehmomente sind anzugeben.",
    ),
    "indeterminate": (
        "Statics does not fix how the load is shared{}.",
        "Die Lastaufteilung ist statisch unbestimmt{}.",
    ),
    "no drive": (
        "There is no fixed ratio{}, so the efficiency depends on the operating point.",
        "Es gibt keine feste Übersetzung{}; der Wirkungsgrad hängt vom Betriebspunkt ab.",
    ),
    "no effect": ("The efficiency does not depend on {1}{0}.", "Der Wirkungsgrad hängt{0} nicht von {1} ab."),
    "no loss": (
        "The efficiency depends on no basic efficiency{}.",
        "Der Wirkungsgrad hängt{} von keinem Standwirkungsgrad ab.",
    ),
    "nowhere": (
        "No value of {1} in this range gives a drive{0}.",
        "Kein Wert von {1} in diesem Bereich ergibt{0} einen Antrieb.",
    ),
    "no point": (
        "The operating point{} needs speeds and torques.",
        "Der Betriebspunkt{} braucht Drehzahlen und Drehmomente.",
    ),
    "overtakes": (
        "These speeds{} would change a freewheel over.",
        "Diese Drehzahlen schalten{} einen Freilauf um.",
    ),
    "no variator": ("There is no variator.", "Es gibt keinen Variator."),
    "no split": ("The variator does not set the ratio{}.", "Der Variator bestimmt die Übersetzung nicht{}."),
}


class Words:
    def __init__(self, language: str = "en") -> None:
        if language not in _LANGUAGES:
            raise SymgearError(f"there is no language {quoted(str(language))}. {suggestion('', _LANGUAGES)}")
        self._index = _LANGUAGES.index(language)

    def __call__(self, key: str, *values: object) -> str:
        return _PHRASES[key][self._index].format(*values)

    def number(self, value: float | Fraction, digits: int = 3) -> str:
        return decimal_text(value, digits).replace("-", "−").replace(".", self("decimal sign"))

    def percent(self, share: float | Fraction) -> str:
        return f"{self.number(100 * share, 3 if share < 1 else 4)} %"

    def values(self, values: Mapping[str, Fraction], unit: str = "") -> str:
        return ", ".join(f"{name} = {self.number(value, 4)}{unit}" for name, value in values.items())


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def commas(names: Iterable[object]) -> str:
    return ", ".join(map(str, names))
