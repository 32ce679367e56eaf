"""Who is asking, and the SQL that keeps a member to its own business."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Label, case, false, true


@dataclass(frozen=True, slots=True)
class Viewer:
    name: str
    #: None for an operator, who sees everything.
    member: str | None = None

    @property
    def is_operator(self) -> bool:
        return self.member is None

    def owns(self, owner: ColumnElement[Any] | None) -> ColumnElement[bool]:
        """Whether a row of the member in `owner` may be seen. With no owner, only operators may."""
        if self.member is None:
            return true()
        return false() if owner is None else owner == self.member

    def private(
        self, owner: ColumnElement[Any] | None, *columns: ColumnElement[Any]
    ) -> list[Label[Any]]:
        """The columns under their own names, null wherever they are another member's."""
        return [
            (column if self.is_operator else case((self.owns(owner), column))).label(column.name)
            for column in columns
        ]


#: Whoever is at the machine: the command line, or a console on loopback with no tokens.
LOCAL_OPERATOR = Viewer("local")
