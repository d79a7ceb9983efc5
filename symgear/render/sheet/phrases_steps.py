"""The words of the full derivation, in English and German."""

PHRASES = {
    "step_structure": ("Structure and names", "Getriebeschema und Bezeichnungen"),
    "step_plan": ("Speed diagram", "Drehzahlplan"),
    "step_signs": ("Signs", "Vorzeichen"),
    "step_parts": ("Subtrains and degrees of freedom", "Teilgetriebe und Freiheitsgrade"),
    "step_ratios": ("Basic ratios", "Standübersetzungen"),
    "step_speeds": ("Speeds and ratio", "Drehzahlen und Übersetzung"),
    "step_torques": ("Torques", "Drehmomente"),
    "step_powers": ("Rolling powers", "Wälzleistungen"),
    "step_efficiency": ("Efficiency and self-locking", "Wirkungsgrad und Selbsthemmung"),
    "step_assembly": ("Assembly conditions", "Einbaubedingungen"),
    "shaft": ("Shaft", "Welle"),
    "speed": ("Speed", "Drehzahl"),
    "carries": ("Carries", "Trägt"),
    "gear": ("gear {name}", "Rad {name}"),
    "sun_of": ("sun of {name}", "Sonne von {name}"),
    "ring_of": ("ring of {name}", "Hohlrad von {name}"),
    "member_of": ("central shaft of {name}", "Zentralwelle von {name}"),
    "carrier_of": ("carrier of {name}", "Steg von {name}"),
    "no_figures": ("This sheet was made without figures.", "Dieses Blatt wurde ohne Bilder erstellt."),
    "signs": (
        "Speeds $n$ and torques $T$ count as positive in one and the same sense of rotation. A torque acts "
        "from outside on its shaft, so the power {power} is positive where it enters the gearbox and "
        "negative where it leaves. A negative ratio means that the output turns against the input.",
        "Drehzahlen $n$ und Drehmomente $T$ zählen im selben Drehsinn positiv. Ein Drehmoment wirkt von "
        "außen auf seine Welle; die Leistung {power} ist also positiv, wo sie dem Getriebe zugeführt wird, "
        "und negativ, wo sie es verlässt. Bei negativer Übersetzung dreht der Abtrieb dem Antrieb entgegen.",
    ),
    "parts": (
        "Each set and each mesh ties two shafts $a$ and $b$ to a carrier $c$, which is the housing where the "
        "axes are fixed. It gives one speed equation, and so does each closed shift element.",
        "Jeder Radsatz und jeder Zahneingriff verbindet zwei Wellen $a$ und $b$ mit einem Steg $c$; bei "
        "festen Achsen ist das Gehäuse der Steg. Jedes Teilgetriebe liefert eine Drehzahlgleichung, jedes "
        "geschlossene Schaltelement ebenfalls.",
    ),
    "freedom": (
        "The kinematic degree of freedom counts the speeds that can be chosen: the turning shafts less the "
        "independent equations. The static one counts the torques that can be chosen at the ports.",
        "Der kinematische Freiheitsgrad zählt die frei wählbaren Drehzahlen: drehende Wellen abzüglich "
        "unabhängiger Gleichungen. Der statische zählt die frei wählbaren Drehmomente an den "
        "Anschlusswellen.",
    ),
    "shafts": ("Shafts", "Wellen"),
    "independent": ("Independent equations", "Unabhängige Gleichungen"),
    "kinematic": ("Kinematic", "Kinematisch"),
    "static": ("Static", "Statisch"),
    "kind": ("Kind", "Art"),
    "ratios": (
        "To an observer on its carrier, each subtrain is an ordinary gear with the basic ratio {basic}. It "
        "is negative where $a$ and $b$ then turn in opposite senses.",
        "Für einen Beobachter auf dem Steg ist jedes Teilgetriebe ein Standgetriebe mit der Standübersetzung "
        "{basic}. Sie ist negativ, wenn $a$ und $b$ dabei gegensinnig drehen.",
    ),
    "speed_equations": (
        "Each subtrain gives one equation (Willis). The speed of the housing is zero.",
        "Jedes Teilgetriebe liefert eine Drehzahlgrundgleichung (Willis). Das Gehäuse hat die Drehzahl null.",
    ),
    "slip_equations": (
        "A driven wheel lags by its slip, so these equations hold the exponents $w$ of step 8.",
        "Ein getriebenes Rad bleibt um seinen Schlupf zurück; daher stehen hier die Exponenten $w$ aus "
        "Schritt 8.",
    ),
    "chained": (
        "Putting meshes on one carrier into each other removes the wheels between them:",
        "Setzt man Eingriffe desselben Stegs ineinander ein, so fallen die Räder dazwischen heraus:",
    ),
    "solved_in_turn": (
        "Each equation in turn is solved for one unknown, with the earlier results put in.",
        "Der Reihe nach wird jede Gleichung nach einer Unbekannten aufgelöst; frühere Ergebnisse werden "
        "eingesetzt.",
    ),
    "from": ("from {source}", "aus {source}"),
    "from_with": ("{source}, with {uses}", "{source}, mit {uses}"),
    "put_into": ("{uses} in {target}", "{uses} in {target}"),
    "balance_of": ("shaft {names}", "Welle {names}"),
    "balance_of_several": ("shafts {names}", "Wellen {names}"),
    "other_speeds": ("The other shafts follow in the same way:", "Die übrigen Wellen folgen ebenso:"),
    "relative": ("relative to its carrier", "relativ zum Steg"),
    "speed_table": (
        "The speed of every shaft follows in the same way. In multiples of {speed}:",
        "Die Drehzahlen aller Wellen folgen ebenso. In Vielfachen von {speed}:",
    ),
    "dash": (
        "A dash stands for a speed that is undetermined or rests on a missing value.",
        "Ein Strich steht für eine Drehzahl, die unbestimmt ist oder von einem fehlenden Wert abhängt.",
    ),
    "port_speeds": ("So the ports turn at:", "Die Anschlusswellen drehen also mit:"),
    "written_out": (
        "Written out, the torques from outside are:",
        "Ausgeschrieben sind die äußeren Drehmomente:",
    ),
    "question_mark": (
        "A question mark stands where statics cannot tell, or a value is missing.",
        "Ein Fragezeichen heißt: statisch unbestimmt, oder ein Wert fehlt.",
    ),
    "slip_of": ("slip of {element}", "Differenz an {element}"),
    "torques": (
        "A subtrain takes torques from its three shafts in the proportion {proportion}. With the "
        "abbreviation {q}, they are {a}, {b} and {c}. Below, a second index of $T_a$ names the subtrain. The "
        "exponents $w$ follow in step 8.",
        "Ein Teilgetriebe nimmt von seinen drei Wellen Drehmomente im Verhältnis {proportion} auf. Mit der "
        "Abkürzung {q} sind das {a}, {b} und {c}. Ein zweiter Index an $T_a$ nennt unten das Teilgetriebe. "
        "Die Exponenten $w$ folgen in Schritt 8.",
    ),
    "balances": (
        "On each turning shaft, the torque from outside equals what the subtrains take. Shafts that a closed "
        "element joins count as one.",
        "An jeder drehenden Welle ist das äußere Drehmoment gleich der Summe dessen, was die Teilgetriebe "
        "aufnehmen. Wellen, die ein geschlossenes Schaltelement verbindet, zählen als eine.",
    ),
    "drag_torques": (
        "Each $D$ is the torque of a drag, which acts against the relative speed of its shafts.",
        "Jedes $D$ ist ein Schleppmoment; es wirkt der Relativdrehzahl seiner Wellen entgegen.",
    ),
    "torque_table": (
        "The housing and the closed shift elements carry what is left over. In multiples of {torque}, while "
        "the input drives and without drag:",
        "Das Gehäuse und die geschlossenen Schaltelemente tragen den Rest. In Vielfachen von {torque}, bei "
        "treibendem Antrieb und ohne Schleppmomente:",
    ),
    "no_torque": (
        "No torque passes from input to output.",
        "Es fließt kein Drehmoment vom Antrieb zum Abtrieb.",
    ),
    "powers": (
        "Only the rolling power {rolling} passes through teeth in motion, so only it has losses. Where it is "
        "positive it flows from $a$ to $b$, and {plus}; where it is negative it flows from $b$ to $a$, and "
        "{minus}. Where nothing rolls or nothing is loaded, {zero}.",
        "Nur die Wälzleistung {rolling} fließt durch abwälzende Zähne, und nur sie hat Verluste. Ist sie "
        "positiv, so fließt sie von $a$ nach $b$, und es ist {plus}; ist sie negativ, so fließt sie von $b$ "
        "nach $a$, und es ist {minus}. Ohne Abwälzen oder ohne Last ist {zero}.",
    ),
    "powers_of_drives": (
        "The tables take {speed}, and {forward} while the input drives or {backward} while the output "
        "drives. The torques include the losses, so each row confirms the exponent with which it was "
        "computed.",
        "Die Tabellen setzen {speed} sowie {forward}, wenn der Antrieb treibt, und {backward}, wenn der "
        "Abtrieb treibt. Die Drehmomente enthalten die Verluste; jede Zeile bestätigt also den Exponenten, "
        "mit dem sie gerechnet ist.",
    ),
    "driving": ("Driving", "Es treibt"),
    "why": ("Rolling power", "Wälzleistung"),
    "flows": ("from {a} to {b}", "von {a} nach {b}"),
    "no_rolling": ("none: nothing rolls", "keine, da kein Abwälzen"),
    "no_load": ("none: no load", "keine, da unbelastet"),
    "no_pattern": (
        "With {shaft} driving, no choice of exponents agrees with the torques that it gives.",
        "Treibt {shaft}, so passt keine Wahl der Exponenten zu den Drehmomenten, die sie ergibt.",
    ),
    "efficiency": (
        "The efficiency is the power that leaves over the power that enters: {forward} while the input "
        "drives, and {backward} while the output drives. A direction in which no power arrives is "
        "self-locking.",
        "Der Wirkungsgrad ist die abgegebene durch die zugeführte Leistung: {forward}, wenn der Antrieb "
        "treibt, und {backward}, wenn der Abtrieb treibt. Kommt in einer Richtung keine Leistung an, so ist "
        "sie selbsthemmend.",
    ),
    "slip_back": (
        "Because of slip, $i$ too takes those exponents then.",
        "Wegen des Schlupfs gelten diese Exponenten dann auch für $i$.",
    ),
    "reversed": (
        "Reversing every rolling power would give an efficiency that is not positive:",
        "Kehrt man alle Wälzleistungen um, so ergibt sich kein positiver Wirkungsgrad:",
    ),
    "never_locks": (
        "Driven from the output, it cannot lock.",
        "Vom Abtrieb her ist Selbsthemmung ausgeschlossen.",
    ),
    "does_not_lock": (
        "With the given values the output can drive.",
        "Mit den gegebenen Werten kann der Abtrieb treiben.",
    ),
}
