"""The authors and books that every server holds. The same size always gives the same rows."""

import csv
import json
import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

FIRST_YEAR = 1900
YEARS = 125
SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstv" for vowel in "aeiou"]

Record = dict[str, Any]


@dataclass(frozen=True)
class Dataset:
    author_count: int
    book_count: int

    def authors(self) -> Iterator[Record]:
        chance = random.Random(1)
        for number in range(1, self.author_count + 1):
            yield {"id": str(number), "name": words(chance, 2)}

    def books(self) -> Iterator[Record]:
        chance = random.Random(2)
        for number in range(1, self.book_count + 1):
            yield {
                "id": str(number),
                "title": words(chance, 4),
                "yearPublished": str(FIRST_YEAR + number % YEARS),
                "pageCount": chance.randint(50, 900),
                "binding": chance.choice(["hardcover", "paperback", "ebook"]),
                "inPrint": chance.random() < 0.7,
                "author": {"id": str(chance.randint(1, self.author_count))},
            }

    def file_in(self, folder: Path) -> Path:
        """The form that the service's `import` reads. It is written once, and kept."""
        file = folder / f"rows-{self.author_count}-{self.book_count}.json"
        if not file.exists():
            partial = file.with_suffix(".partial")
            with partial.open("w") as out:
                out.write(f'{{"authors": {json.dumps(list(self.authors()))}, "books": [')
                out.writelines(f"{',' if index else ''}\n{json.dumps(book)}" for index, book in enumerate(self.books()))
                out.write("]}")
            partial.rename(file)
        return file

    def sheets_in(self, folder: Path) -> Path:
        """A folder with the same rows as CSV, in a file for each collection. It is kept too."""
        sheets = folder / f"sheets-{self.author_count}-{self.book_count}"
        if not sheets.exists():
            partial = sheets.with_suffix(".partial")
            partial.mkdir(exist_ok=True)
            books = (book | {"author": book["author"]["id"]} for book in self.books())
            for name, records in [("authors", self.authors()), ("books", books)]:
                with (partial / f"{name}.csv").open("w", newline="") as out:
                    first = next(records)
                    csv.writer(out).writerows([first.keys(), first.values()])
                    csv.writer(out).writerows(record.values() for record in records)
            partial.rename(sheets)
        return sheets


USUAL = Dataset(author_count=1_000, book_count=100_000)
TENFOLD = Dataset(author_count=10_000, book_count=1_000_000)


def words(chance: random.Random, count: int) -> str:
    return " ".join("".join(chance.choices(SYLLABLES, k=3)) for _ in range(count)).title()
