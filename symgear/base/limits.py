"""Sizes past which input is refused at once. docs/limits.md lists them for users."""

FILE_BYTES = 1_000_000
RELATIONS = 500  # sets and meshes together
ENTRIES = 2_000  # in any other table or list
FREEWHEELS = 8
NAME_LENGTH = 200
EXPRESSION_LENGTH = 1_000
EXPRESSION_DEPTH = 40
EXPONENT = 64
NUMBER_DIGITS = 60  # numerator or denominator of a number that is typed or defined
CODE_RELATIONS = 24  # in a train whose generated code decides power directions gear by gear
CODE_GUESSES = 10  # power directions that generated code tries both ways
DIRECTION_STEPS = 300_000  # of one search for the power directions
