"""Which column plays which role: the user's choice, or a guess from its name."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping

from emscore.errors import InputError
from emscore.files.table.input_table import NO_COLUMN, InputTable, Reading
from emscore.files.table.roles import CALL_ROLES, NAMING_ROLES, ROLES
from emscore.messages import named, see
from emscore.text import listing

COLUMN_ROLES: Mapping[str, str] = {key: role.help for key, role in ROLES.items()}

_LONGEST_NAME = 500
# One choice serves all files, so a file that lacks the chosen column falls back on its own names.
_SHARED_ROLES = (
    *("lat", "lon", "x", "y", "location", "site_name", "status"),
    *("vehicles", "max_vehicles", "open_cost", "close_cost"),
)
# Words such as 'closed' or 'transport' are as often values, so they do not mark a row of names.
_ANY_NAME = re.compile(
    "|".join(
        it.names.replace(" ", "|")
        for role, it in ROLES.items()
        if role not in (*CALL_ROLES, "status")
    )
)


def key(name: str) -> str:
    """A column's name without case, accents, punctuation or a remark in brackets."""
    name = unicodedata.normalize("NFKD", name[:_LONGEST_NAME]).casefold().replace("#", "no")
    # 'Population (per km2)' is not the population, so such a remark stays.
    bare = re.sub(r"[(\[](?![^)\]]*(per |/|%|dens))[^)\]]*[)\]]", "", name)
    return re.sub(r"[\W_]+", "", bare)


def is_known_name(name: str) -> bool:
    return len(name) < 80 and bool(_ANY_NAME.fullmatch(key(name)))


def guesses(table: InputTable, role: str) -> list[str]:
    """The columns whose names suit the role best: none, one, or several that suit it equally."""
    keys = {column: key(column) for column in table.columns}
    for pattern in ROLES[role].names.split():
        if found := [column for column in keys if re.fullmatch(pattern, keys[column])]:
            return found
    return []


def column_like(table: InputTable, name: str) -> str | None:
    """The one column whose name differs from this in nothing that `key` keeps."""
    alike = [column for column in table.columns if key(column) == key(name)]
    return alike[0] if len(alike) == 1 else None


def chosen_column(table: InputTable, role: str) -> str | None:
    wanted = table.reading.columns.get(role)
    if wanted is None or wanted in table.columns:
        return wanted
    if key(wanted) and (alike := column_like(table, wanted)):
        return alike
    if wanted.casefold() in NO_COLUMN or role in _SHARED_ROLES:
        return None
    raise InputError(
        f"{table.name} has no column {wanted!r} for the {ROLES[role].label}. {its_columns(table)}"
    )


def find_column(
    table: InputTable, role: str, suits: Callable[[InputTable, str], bool] | None = None
) -> str | None:
    """`suits` is a test of the values, which a guessed column must pass."""
    column = chosen_column(table, role)
    if column is None and not table.is_declined(role):
        found = [name for name in guesses(table, role) if not suits or suits(table, name)]
        if len(found) > 1 and not role.endswith("_name") and role not in NAMING_ROLES:
            raise InputError(
                f"{table.name}: the {ROLES[role].label} could be in any of the columns "
                f"{listing(map(repr, found))}. Choose one {see(f'{role}_column')}."
            )
        column = found[0] if found else None
    return column and table.use(role, column)


def possible_columns(table: InputTable, roles: Iterable[str]) -> set[str | None]:
    """Every column that `find_column` might give for these roles."""
    return {it for role in roles for it in (chosen_column(table, role), *guesses(table, role))}


def lacks_column(table: InputTable, *roles: str) -> InputError:
    labels = listing(ROLES[role].label for role in roles)
    if table.header and not any(table.header):
        return InputError(
            f"{table.name} has no header row, and its values do not show which column is the "
            f"{labels}. Add a first row with the columns' names, or choose from 'column 1' and so "
            f"on {see(*(f'{role}_column' for role in roles))}."
        )
    return InputError(
        f"{table.name}: no column was recognised as the {labels}. {its_columns(table)} "
        f"Choose from them {see(*(f'{role}_column' for role in roles))}."
    )


def its_columns(table: InputTable) -> str:
    return f"Its columns are {listing(map(repr, table.columns), most=80) or 'none'}."


def check_roles(columns: Mapping[str, str]) -> None:
    if unknown := [repr(role) for role in columns if role.split(".")[-1] not in ROLES]:
        raise InputError(f"{listing(unknown)}: a column's role is one of {', '.join(ROLES)}.")


def report_columns(reading: Reading) -> None:
    """Note each guess that went beyond the plain names, and refuse a choice that had no effect."""
    used = {
        (role, key(column)) for found in reading.found.values() for role, column in found.items()
    }
    chosen = {role.split(".")[-1]: wanted for role, wanted in reading.columns.items()}
    for scoped, wanted in reading.columns.items():
        role = scoped.split(".")[-1]
        if wanted.casefold() not in NO_COLUMN and (role, key(wanted)) not in used:
            raise InputError(
                f"The {ROLES[role].label} column {wanted!r} is in none of the files that it "
                f"could apply to. Check its name, or leave out {named(role + '_column')}."
            )
    for name, found in reading.found.items():
        guessed = [
            f"{column!r} as the {ROLES[role].label}"
            for role, column in found.items()
            if key(column) not in (key(role), role.split("_")[-1], key(chosen.get(role, "")))
            and key(column) not in (key(ROLES[role].label), ROLES[role].names.split()[0])
        ]
        if guessed:
            reading.note(f"{name}: read {listing(guessed)}.")
