"""How a command ends."""

import click

EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 3, "violated": 3, "unknown": 4}


def printable(text: str) -> str:
    """Users' text with its control characters spelt out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    joiners = "\u00a0\u200c\u200d"  # Persian and other scripts need these inside words.
    return "".join(
        character if character.isprintable() or character in joiners else ascii(character)[1:-1]
        for character in text
    )


class FailedError(click.ClickException):
    exit_code = 1

    def format_message(self) -> str:
        return "\n".join(printable(line) for line in self.message.split("\n"))


class BadInputError(FailedError):
    exit_code = 2
