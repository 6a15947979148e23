"""The rules of the game, compiled for the kernels.

A player names a value until it is told yes, and only then chooses again. So a game is a series of
waits, and its score is the fall in ``sum(a)``.
"""

from ..base.compiled import inlined
from ..paper.section_4_2_card_guessing import guess_until_yes

guess_until_yes_inlined = inlined(guess_until_yes)
