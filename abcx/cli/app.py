"""The `abcx` command and its subcommands."""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from abcx._version import __version__
from abcx.cli.catalogue import list_names, show
from abcx.cli.export import export
from abcx.cli.importing import import_results
from abcx.cli.init import init
from abcx.cli.report import report
from abcx.cli.run import TYPED_ARGUMENTS, run, sweep
from abcx.cli.status import failure_reported
from abcx.cli.tune import tune
from abcx.cli.verify import verify


class _Commands(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta[TYPED_ARGUMENTS] = list(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with failure_reported():
            return super().invoke(ctx)


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    rich_markup_mode=None,  # importing Rich would triple the time that --help takes
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="\b\nA first try:\n  abcx run meabc --runs 5 --variants meabc,abc --problems f1,f2,f3",
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"abcx {__version__}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
def _abcx(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Run Artificial Bee Colony experiments from a YAML config, and get the tables of a paper."""
    if context.invoked_subcommand is None:
        print(context.get_help())


for _command in (run, sweep, tune, report, verify, export):
    app.command()(_command)
app.command("import")(import_results)
app.command("list")(list_names)
app.command()(show)
app.command()(init)
