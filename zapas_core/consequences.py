"""What a flag or a check that does not pass means for a TAC."""

from dataclasses import dataclass

from zapas_core.messages import N_, Message

HIGH = N_("The TAC may be too high.")
LOW = N_("The TAC may be too low.")
EITHER = N_("The TAC may be too high or too low.")
MANY_TIMES = N_("The TAC may be wrong many times over.")
UNSURE = N_("The TAC is less certain than it looks.")


@dataclass(frozen=True)
class Consequence:
    """`fault` may use `{share}`, the check's value as a percentage."""

    fault: Message
    effect: Message

    @property
    def biases(self) -> bool:
        return self.effect != UNSURE
