"""The words of the formula sheet, in English and German. The German terms are those of VDI 2157."""

PHRASES = {
    "formula_sheet": ("Formula sheet", "Formelblatt"),
    "derivation": (
        "Derivation in the ten steps of VDI 2157",
        "Herleitung in den zehn Schritten nach VDI 2157",
    ),
    "credit": (
        "Derived by symgear {version}. Computed exactly, printed rounded.",
        "Hergeleitet mit symgear {version}. Exakt gerechnet, gerundet gedruckt.",
    ),
    "figure": ("Figure", "Bild"),
    "and": ("and", "und"),
    "or": ("or", "oder"),
    "back": ("back", "rück"),
    "drag_index": ("drag", "Schlepp"),
    "total": ("total", "ges"),
    "housing": ("housing", "Gehäuse"),
    "set": ("set {name}", "Radsatz {name}"),
    "mesh": ("mesh {name}", "Eingriff {name}"),
    "clutch": ("clutch {name}", "Kupplung {name}"),
    "brake": ("brake {name}", "Bremse {name}"),
    "freewheel": ("freewheel {name}", "Freilauf {name}"),
    "hold": ("the hold on {name}", "Festhaltung von {name}"),
    "drag": ("drag {name}", "Schleppmoment {name}"),
    "drive": ("drive", "zwangläufig"),
    "differential": ("differential", "Überlagerung"),
    "neutral": ("neutral", "Leerlauf"),
    "output_held": ("output held", "Abtrieb steht"),
    "locked": ("locked", "blockiert"),
    # The opening
    "main_shafts": ("Input {source}, output {sink}", "Antrieb {source}, Abtrieb {sink}"),
    "further_ports": ("; further ports: {names}", "; weitere Anschlusswellen: {names}"),
    "held_shafts": ("; held: {names}", "; festgehalten: {names}"),
    "conventions": (
        "Torques act from outside, and power is positive going in. Seen from its carrier $c$, each set or "
        "mesh has the basic ratio {basic}. The exponent $w$ of its efficiency is the sign of its rolling "
        "power {rolling}.",
        "Drehmomente wirken von außen, zugeführte Leistung ist positiv. Vom Steg $c$ aus gesehen hat jedes "
        "Teilgetriebe die Standübersetzung {basic}. Der Exponent $w$ seines Standwirkungsgrads ist das "
        "Vorzeichen seiner Wälzleistung {rolling}.",
    ),
    "symbols": ("Symbols and values", "Formelzeichen und Werte"),
    "element": ("Element", "Teilgetriebe"),
    "shaft_a": ("Shaft $a$", "Welle $a$"),
    "shaft_b": ("Shaft $b$", "Welle $b$"),
    "carrier": ("Carrier $c$", "Steg $c$"),
    "basic_ratio": ("Basic ratio", "Standübersetzung"),
    "basic_efficiency": ("Efficiency", "Wirkungsgrad"),
    "role_z": ("Teeth", "Zähnezahlen"),
    "role_d": ("Diameters", "Durchmesser"),
    "role_i0": ("Basic ratios", "Standübersetzungen"),
    "role_eta": ("Efficiencies", "Wirkungsgrade"),
    "role_slip": ("Slip", "Schlupf"),
    "role_module": ("Modules", "Moduln"),
    "role_torque": ("Drag torques in N·m", "Schleppmomente in N·m"),
    "role_viscous": ("Viscous drag in N·m per rpm", "Viskose Reibung in N·m·min"),
    "role_other": ("Parameters", "Parameter"),
    "no_value": ("Without a value", "Ohne Wert"),
    "brakes": ("Brakes", "Bremsen"),
    "clutches": ("Clutches", "Kupplungen"),
    "freewheels": ("Freewheels", "Freiläufe"),
    "drags": ("Drags", "Schleppstellen"),
    "holds": ("{name} holds {a}", "{name} hält {a}"),
    "joins": ("{name} joins {a} and {b}", "{name} verbindet {a} und {b}"),
    "between": ("{name} between {a} and {b}", "{name} zwischen {a} und {b}"),
    "overtakes": (
        "{name} locks when {a} would overtake {b}",
        "{name} sperrt, wenn {a} schneller als {b} wird",
    ),
    "directed": (
        "{eta} stands for {forward} where {plus}, and for {backward} where {minus}.",
        "{eta} steht für {forward} bei {plus} und für {backward} bei {minus}.",
    ),
    # The shift table
    "shift_table": ("Shift table", "Schaltschema"),
    "state": ("State", "Gang"),
    "state_named": ("State {name}", "Gang {name}"),
    "closed": ("Closed", "Geschlossen"),
    "closed_elements": ("{names} closed", "{names} geschlossen"),
    "ratio": ("Ratio $i$", "Übersetzung $i$"),
    "exact": ("exact", "exakt"),
    "too_long": ("too long", "zu lang"),
    "step": ("Step", "Sprung"),
    "spread": ("Spread: {chain}.", "Spreizung: {chain}."),
    "locks": ("self-locking", "selbsthemmend"),
    "coasts": ("freewheels", "Freilauf"),
    # Results
    "formulas": ("Formulas", "Formeln"),
    "drive_terms": (
        "The ratio is {ratio} and the torque ratio {torque}. The efficiency is $eta$ while the input drives, "
        "and $eta_back$ while the output drives.",
        "Die Übersetzung ist {ratio}, das Momentenverhältnis {torque}. Der Wirkungsgrad ist $eta$, wenn der "
        "Antrieb treibt, und $eta_back$, wenn der Abtrieb treibt.",
    ),
    "mu_back_is": (
        "$mu_back$ is the formula of $mu$ with the exponents of that backward flow.",
        "$mu_back$ ist die Formel für $mu$ mit den Exponenten dieses Rückwärtsflusses.",
    ),
    "forwards": ("forwards {exponents}", "vorwärts {exponents}"),
    "backwards": ("backwards {exponents}", "rückwärts {exponents}"),
    "assumed": (
        "Unless a condition is stated, the exponents hold for all efficiencies below 1{assumptions}.",
        "Wo keine Bedingung steht, gelten die Exponenten für alle Wirkungsgrade unter 1{assumptions}.",
    ),
    "assumed_for": (" and for {conditions}", " und für {conditions}"),
    "forward_if": (
        "The exponents for $eta$ hold if {conditions}.",
        "Die Exponenten für $eta$ gelten, wenn {conditions}.",
    ),
    "backward_if": (
        "The exponents for $eta_back$ hold if {conditions}.",
        "Die Exponenten für $eta_back$ gelten, wenn {conditions}.",
    ),
    "for_these_numbers": (
        "The exponents are those for the given values; other values may reverse them.",
        "Die Exponenten gelten für die gegebenen Werte; andere Werte können sie umkehren.",
    ),
    "locks_if": ("Self-locking if {conditions}; {verdict}.", "Selbsthemmung, wenn {conditions}; {verdict}."),
    "locks_forward_if": (
        "Self-locking forwards if {conditions}; {verdict}.",
        "Selbsthemmung vorwärts, wenn {conditions}; {verdict}.",
    ),
    "is_so": ("with the given values it is", "mit den gegebenen Werten tritt sie ein"),
    "is_not_so": ("with the given values it is not", "mit den gegebenen Werten tritt sie nicht ein"),
    "may_be_so": ("the given values leave that open", "die gegebenen Werte lassen das offen"),
    "always": ("always", "immer"),
    "total_slip": ("total slip", "Gesamtschlupf"),
    "with_drag": ("with drag", "mit Schleppmomenten"),
    "power_flow": ("Power flow", "Leistungsfluss"),
    "holds_if": ("Holds if", "Gilt, wenn"),
    "losses_only": ("losses", "Verluste"),
    "perhaps_never": ("(may never occur)", "(tritt vielleicht nie auf)"),
    # Remarks
    "is_differential": (
        "The speeds of {speeds} can be chosen freely, as can the load on {torques}. The rest follows.",
        "Frei wählbar sind die Drehzahlen von {speeds} und das Drehmoment an {torques}. Die übrigen folgen.",
    ),
    "is_neutral": (
        "{sink} is free: it turns at any speed, whatever {source} does.",
        "{sink} ist frei und dreht unabhängig von {source} mit beliebiger Drehzahl.",
    ),
    "is_output_held": (
        "{source} turns, but {sink} is held by {elements}.",
        "{source} dreht, aber {sink} steht still. Ursache: {elements}.",
    ),
    "is_locked": (
        "{source} cannot turn: it is tied up by {elements}.",
        "{source} kann nicht drehen. Ursache: {elements}.",
    ),
    "idle": (
        "Idling at an undetermined speed: {names}.",
        "Mit unbestimmter Drehzahl laufen leer mit: {names}.",
    ),
    "special_kind": (
        "This state rests on the given numbers, which are a special case. In general its kind is: {kind}.",
        "Dieser Zustand beruht auf den gegebenen Zahlen, einem Sonderfall. Allgemein gilt: {kind}.",
    ),
    "special_freedom": (
        "This state rests on the given numbers, which are a special case. In general its degrees of freedom "
        "are {kinematic} (kinematic) and {static} (static).",
        "Dieser Zustand beruht auf den gegebenen Zahlen, einem Sonderfall. Allgemein sind die Freiheitsgrade "
        "{kinematic} (kinematisch) und {static} (statisch).",
    ),
    "indeterminate": (
        "Statics cannot split the torque among {elements}.",
        "Statisch unbestimmt ist die Aufteilung des Drehmoments auf {elements}.",
    ),
    "unloaded_path": (
        "The formulas follow the path that leaves {elements} unloaded.",
        "Die Formeln folgen dem Pfad, der {elements} unbelastet lässt.",
    ),
    "w_varies": ("Each $w$ depends on the operating point.", "Jedes $w$ hängt vom Betriebspunkt ab."),
    "freewheels_vary": (
        "Freewheels lock or overrun as the operating point demands.",
        "Ob ein Freilauf sperrt oder überholt, hängt vom Betriebspunkt ab.",
    ),
    "no_load_on": (
        "The torques are those with no load on {names}.",
        "Die Drehmomente gelten ohne Last an {names}.",
    ),
    "forward_locks_freewheel": ("Driving forwards locks {elements}.", "Im Zugbetrieb sperrt {elements}."),
    "coasting_ratio": (
        "When {sink} drives, a freewheel changes over and the ratio is {ratio}.",
        "Treibt {sink}, so schaltet ein Freilauf um, und die Übersetzung ist {ratio}.",
    ),
    "coasting_free": (
        "When {sink} drives, a freewheel changes over and the gearbox coasts in neutral.",
        "Treibt {sink}, so schaltet ein Freilauf um, und das Getriebe läuft leer.",
    ),
    "self_locking_forward": (
        "Self-locking forwards: no torque on {source} can turn {sink} against a load.",
        "Selbsthemmung vorwärts: Kein Drehmoment an {source} kann {sink} gegen eine Last drehen.",
    ),
    "self_locking": (
        "Self-locking: no torque on {sink} can turn {source} against a load.",
        "Selbsthemmung: Kein Drehmoment an {sink} kann {source} gegen eine Last drehen.",
    ),
    "freewheels_undecided": (
        "Which freewheels lock depends on values that are missing; this is one of the cases.",
        "Welche Freiläufe sperren, hängt von Werten ab, die fehlen; dies ist einer der Fälle.",
    ),
    "w_undecided": (
        "The exponents $w$ depend on values that are missing.",
        "Die Exponenten $w$ hängen von Werten ab, die fehlen.",
    ),
    "w_near_one": (
        "The exponents $w$ are those for efficiencies near 1.",
        "Die Exponenten $w$ gelten für Wirkungsgrade nahe 1.",
    ),
    "uncertain": (
        "The losses depend on the load sharing or on an idling speed, so the efficiency has no value.",
        "Die Verluste hängen von der Lastaufteilung oder einer Leerlaufdrehzahl ab; der Wirkungsgrad hat "
        "daher keinen Wert.",
    ),
    "equilibria": (
        "With {shaft} driving there are {count} equilibria; this is the most efficient.",
        "Treibt {shaft}, so gibt es {count} Gleichgewichte; dies ist das verlustärmste.",
    ),
    "drag_left_out": (
        "$mu$ and $eta$ leave out drag. $eta_drag$ and the torques include it, while the input turns "
        "forwards with enough load that no mesh reverses.",
        "$mu$ und $eta$ gelten ohne Schleppmomente. $eta_drag$ und die Drehmomente enthalten sie, solange "
        "der Antrieb vorwärts dreht und die Last so groß ist, dass sich keine Wälzleistung umkehrt.",
    ),
}
