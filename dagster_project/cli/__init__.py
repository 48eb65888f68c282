"""The `citycarbon` command. Each subcommand imports its heavy libraries only when it runs."""

import errno
import sys

import typer

from dagster_project.cli import build, check, dbt, diff, fetch, init, query, ride, ui, what_if
from dagster_project.cli.output import escape_what_the_terminal_lacks
from dagster_project.errors import UserError

app = typer.Typer(
    name="citycarbon",
    help="An open carbon warehouse for cities.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command("init")(init.command)
app.command("check")(check.command)
app.command("build")(build.command)
app.command("query")(query.command)
app.command("what-if")(what_if.command)
app.command("diff")(diff.command)
app.command("ride")(ride.command)
app.command("fetch")(fetch.command)
app.command("ui")(ui.command)
app.command("dbt", context_settings=dbt.PASS_ON_ARGUMENTS)(dbt.command)


def main() -> None:
    escape_what_the_terminal_lacks()
    try:
        app(prog_name="citycarbon")
    except Exception as error:
        message = _explain(error)
        if message is None:
            raise
        sys.exit(f"Error: {message}")


def _explain(error: BaseException | None) -> str | None:
    """The message for a failure that is the user's to mend, however deep a library has wrapped it."""
    seen = set()  # Dagster's chains can loop
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        if any(sign in str(error) for sign in ("No space left", "disk is full", "Disk quota exceeded")):
            return "The disk is full.\n  Fix: free some space, then run the command again."
        if "disk I/O error" in str(error):  # all that SQLite says when it has no room for a journal
            return "The disk is full, or failing.\n  Fix: free some space, then run the command again."
        if str(error) == "Query interrupted":  # how DuckDB reports Ctrl-C
            return "Interrupted."
        if isinstance(error, UserError):
            return str(error)
        if isinstance(error, OSError) and error.errno in {errno.EACCES, errno.EROFS, errno.EFBIG}:
            return f"{error.filename or 'A file'}: {error.strerror}.\n  Fix: check its permissions."
        error = error.__cause__ or error.__context__
    return None
