"""Figures as tables of Markdown. Each benchmark's folder has a link to this file."""

import statistics
from collections.abc import Iterable, Sequence

Rounds = Sequence[float]
"""One measurement from each round."""


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Prints each row as soon as it is there."""
    print(f"\n### {title}\n\n| {' | '.join(headings)} |\n|---{'|--:' * (len(headings) - 1)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def median(rounds: Rounds) -> str:
    return number(statistics.median(rounds), most_places=3)


def ratio(rounds: Rounds, others: Rounds) -> str:
    """One median over the other, as both are printed, and then the lowest and highest ratio within a round."""
    each = [printed([one]) / printed([other]) for one, other in zip(rounds, others, strict=True)]
    return f"{number(printed(rounds) / printed(others))} ({number(min(each))}–{number(max(each))})"


def printed(rounds: Rounds) -> float:
    return float(median(rounds).replace(",", ""))


def beside(rounds: Rounds, others: Rounds) -> list[str]:
    """The two cells that follow the median of `rounds`: that of the others, and the ratio."""
    return [median(others), ratio(rounds, others)]


def number(value: float, most_places: int = 2) -> str:
    """With three digits, or all of a larger whole number."""
    places = sum(value < limit for limit in (100, 10, 1))
    return f"{value:,.{min(places, most_places)}f}"
