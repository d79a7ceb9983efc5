"""The words for differentials, power splits and assembly, in English and German."""

PHRASES = {
    "differential_w": (
        "At an operating point, each exponent is the sign of the rolling power {rolling}, with these "
        "factors:",
        "In einem Betriebspunkt ist jeder Exponent das Vorzeichen der Wälzleistung {rolling}, mit den "
        "Faktoren:",
    ),
    "differential_eta": (
        "The efficiency at an operating point is the sum of the powers {power} that leave, over the sum of "
        "those that enter. What is missing is lost in the subtrains, {loss} in each.",
        "Der Wirkungsgrad in einem Betriebspunkt ist die Summe der abgegebenen Leistungen {power}, geteilt "
        "durch die Summe der zugeführten. Der Rest geht in den Teilgetrieben verloren, in jedem {loss}.",
    ),
    # Müller's worksheet
    "two_running": ("Two shafts running", "Zwei laufende Wellen"),
    "three_running": ("Three shafts running", "Drei laufende Wellen"),
    "worksheet_two": (
        "These tables follow H. W. Müller's worksheets. With one shaft held there are six ways to drive the "
        "set.",
        "Die Tabellen folgen den Arbeitsblättern von H. W. Müller. Steht eine Welle still, so gibt es sechs "
        "Betriebsfälle.",
    ),
    "worksheet_conversions": (
        "Any one ratio gives all the others. Here {first} is shaft 1, {second} is 2 and {third} is 3.",
        "Aus jeder Übersetzung folgen alle anderen. Hier ist {first} Welle 1, {second} 2 und {third} 3.",
    ),
    "worksheet_three": (
        "Any one speed ratio fixes all the others:",
        "Ein freies Drehzahlverhältnis legt alle anderen fest:",
    ),
    "worksheet_ranges": (
        "It also decides how the power is divided or summed, and with that the exponent and the efficiency.",
        "Es bestimmt auch die Leistungsteilung oder -summierung und damit Exponent und Umlaufwirkungsgrad.",
    ),
    "held": ("Held", "Fest"),
    "efficiency_column": ("Efficiency $eta$", "Wirkungsgrad $eta$"),
    # Power splits
    "power_split": ("Power split", "Leistungsverzweigung"),
    "input split": ("This is an input split.", "Das Getriebe ist eingangsverzweigt."),
    "output split": ("This is an output split.", "Das Getriebe ist ausgangsverzweigt."),
    "compound split": ("This is a compound split.", "Das Getriebe ist doppelt verzweigt."),
    "series": ("All power passes through the variator.", "Die gesamte Leistung fließt über den Variator."),
    "lossless": ("without losses", "verlustfrei"),
    "split": (
        "The variator, with the machines on {machines}, sets the ratio {ratio}. The share $p$ of the input "
        "power leaves the gears through {first}. At a mechanical point one machine stands still, and $p$ is "
        "zero. Only $eta$ includes losses; its exponent $w_variator$ is 1 while {first} generates, and −1 "
        "otherwise.",
        "Der Variator mit den Maschinen an {machines} stellt die Übersetzung {ratio} ein. Der Anteil $p$ der "
        "Antriebsleistung verlässt das Getriebe über {first}. In einem mechanischen Punkt steht eine "
        "Maschine still, und $p$ ist null. Nur $eta$ enthält Verluste; der Exponent $w_variator$ ist 1, wenn "
        "{first} als Generator läuft, sonst −1.",
    ),
    "mechanical_point": ("mechanical point", "mechanischer Punkt"),
    "variator_share": ("variator's share", "Variatoranteil"),
    "peak": ("largest share between the points", "größter Anteil zwischen den Punkten"),
    "circulates": ("Power circulates where {ranges}.", "Blindleistung kreist, wenn {ranges}."),
    "always_circulates": ("Power circulates at every ratio.", "Blindleistung kreist bei jeder Übersetzung."),
    "never_circulates": ("No power circulates.", "Es kreist keine Blindleistung."),
    # Assembly
    "assembly": ("Assembly", "Einbau"),
    "assembles": ("The train can be assembled.", "Das Getriebe ist montierbar."),
    "does_not_assemble": (
        "The train cannot be assembled as described.",
        "So beschrieben ist das Getriebe nicht montierbar.",
    ),
    "not_all_judged": (
        "Nothing speaks against assembly, but the description does not allow all conditions to be judged.",
        "Nichts spricht gegen die Montage, doch die Beschreibung erlaubt nicht, alle Bedingungen zu prüfen.",
    ),
    "see_assemble": (
        "The command symgear assemble tells why.",
        "Die Gründe nennt der Befehl symgear assemble.",
    ),
    "nests": (
        "Its shafts can be nested without crossing.",
        "Seine Wellen lassen sich kreuzungsfrei ineinander anordnen.",
    ),
    "crosses": (
        "The shafts {names} cannot be nested without crossing.",
        "Die Wellen {names} lassen sich nicht kreuzungsfrei anordnen.",
    ),
    "assembly_terms": (
        "A mismatch $Delta$ of the centre distances, in teeth, needs profile shift or other modules. "
        "Identical planets can be spaced equally if each quotient $q$ is a whole number, and neighbours need "
        "a gap between their tips. Lengths are in modules, for tips one module high.",
        "Eine Differenz $Delta$ der Achsabstände, in Zähnen, verlangt Profilverschiebung oder andere Moduln. "
        "Gleiche Planeten lassen sich gleichmäßig verteilen, wenn jeder Quotient $q$ ganzzahlig ist, und "
        "zwischen den Köpfen benachbarter Planeten muss Platz bleiben. Längen stehen in Moduln, bei einer "
        "Kopfhöhe von einem Modul.",
    ),
    "planets": ("Planets {name}", "Planeten {name}"),
    "no_count": ("no planet count given", "Planetenzahl nicht angegeben"),
    "concentric": ("{mesh} against {other}", "{mesh} gegen {other}"),
    "needs_shift": ("needs profile shift or other modules", "verlangt Profilverschiebung oder andere Moduln"),
    "is_concentric": ("concentric", "konzentrisch"),
    "reach": ("teeth to spare in {mesh}", "Zähnereserve in {mesh}"),
    "module_ratio": ("module ratio", "Modulverhältnis"),
    "profile_shift": ("profile shift of {mesh}", "Profilverschiebung in {mesh}"),
    "pressure_angle": ("pressure angle {angle}", "Eingriffswinkel {angle}"),
    "whole": ("whole", "ganzzahlig"),
    "not_whole": ("not whole", "nicht ganzzahlig"),
    "must_be_whole": ("must be whole", "muss ganzzahlig sein"),
    "equal_spacing": ("equal spacing", "gleiche Teilung"),
    "no_equal_spacing": ("no equal spacing", "keine gleiche Teilung"),
    "gap": ("tip gap of {gears}", "Kopfabstand von {gears}"),
    "no_room": ("the planets touch", "die Planeten berühren sich"),
    "most_planets": ("most that fit", "größte Planetenzahl"),
    "at_most": ("room for {count} planets", "Platz für {count} Planeten"),
    "nearest_angles": (
        "The nearest angles that work are {angles}.",
        "Die nächsten möglichen Winkel sind {angles}.",
    ),
    "timing": (
        "Or turn gear {name} of each stepped planet by {angles}.",
        "Oder Rad {name} der Stufenplaneten wird um {angles} verdreht.",
    ),
    "sequence": ("mesh sequence {kinds}", "Eingriffsfolge {kinds}"),
    "symmetric": ("symmetric", "symmetrisch"),
    "half-symmetric": ("half-symmetric", "halbsymmetrisch"),
    "sequential": ("sequential", "sequentiell"),
    "star": ("star", "sternförmig"),
    "asymmetric": ("asymmetric", "asymmetrisch"),
    "mesh_column": ("Mesh", "Eingriff"),
    "phases": ("Phases, in mesh cycles", "Phasen, in Eingriffsperioden"),
    "sequence_column": ("Sequence", "Folge"),
    "torsion": ("Torsional harmonics", "Torsion: Ordnungen"),
    "translation": ("Lateral harmonics", "Translation: Ordnungen"),
    "load_sharing": (
        "In a planar spring model with the stiffness $k$ in each branch, the mean force $F$ and one pin out "
        "of place by $e_1$, the largest force over the mean is, as long as no planet lifts off:",
        "Im ebenen Federmodell mit der Steifigkeit $k$ je Zweig, der mittleren Kraft $F$ und einem um $e_1$ "
        "versetzten Bolzen ist der Lastaufteilungsfaktor, solange kein Planet abhebt:",
    ),
    "fixed": ("fixed sun", "feste Sonne"),
    "floating": ("floating sun", "fliegende Sonne"),
    "hunting": (
        "Every tooth meets every tooth of its mate in {names}.",
        "Jeder Zahn trifft jeden Gegenzahn in {names}.",
    ),
    "frequencies": (
        "Mesh frequencies, as tooth engagements for each turn of the input:",
        "Eingriffsfrequenzen, als Zahneingriffe je Umdrehung des Antriebs:",
    ),
    "frequency_formulas": (
        "Mesh frequencies in Hz, from speeds in rpm:",
        "Eingriffsfrequenzen in Hz, aus Drehzahlen in 1/min:",
    ),
    "passes": (
        "Planet-pass frequencies, as planets that pass one spot of a shaft in each turn of the input:",
        "Planetendurchgangsfrequenzen, als Durchgänge an einer Stelle der Welle je Umdrehung des Antriebs:",
    ),
    "pass_formulas": (
        "Planet-pass frequencies in Hz, at which the $N$ planets pass one spot of a shaft:",
        "Planetendurchgangsfrequenzen in Hz, mit denen die $N$ Planeten eine Stelle der Welle passieren:",
    ),
    "passing": ("planets {name} past {shaft}", "Planeten {name} an {shaft}"),
    # Other gears
    "other_gears": ("Other ways to run the train", "Weitere Betriebsarten"),
    "other_combinations": (
        "Other combinations of as many shift elements:",
        "Weitere Kombinationen aus ebenso vielen Schaltelementen:",
    ),
    "other_choices": (
        "Every choice of input, output and held member:",
        "Jede Wahl von Antrieb, Abtrieb und festgehaltenem Glied:",
    ),
}
