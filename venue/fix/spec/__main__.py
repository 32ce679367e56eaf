"""Writes `fix_specs/` and the FIX reference pages, from the top of a checkout."""

from collections.abc import Iterator
from pathlib import Path

from venue.fix.spec.dictionary import dictionaries
from venue.fix.spec.reference import pages


def generated_files() -> Iterator[tuple[Path, str]]:
    for folder, files in (("fix_specs", dictionaries()), ("docs/reference", pages())):
        for name, text in files:
            yield Path(folder, name), text


if __name__ == "__main__":
    for path, content in generated_files():
        path.write_text(content, encoding="utf-8", newline="\n")
        print(path)
