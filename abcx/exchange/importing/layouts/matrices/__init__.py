"""A matrix of numbers: one problem's runs by checkpoint, or the final results of several problems."""

from abcx.exchange.importing import names
from abcx.exchange.importing.layouts.context import Context, under
from abcx.exchange.importing.layouts.headed import A_TITLE
from abcx.exchange.importing.layouts.matrices.finals import by_problem
from abcx.exchange.importing.layouts.matrices.numeric import Matrix, drop_statistics, numbers_of
from abcx.exchange.importing.layouts.matrices.one_problem import OneProblem
from abcx.exchange.importing.tidy import Account, Options, Reading


def read(found: Matrix, context: Context, options: Options, account: Account) -> list[Reading]:
    for row in found.titles:
        if not (row is found.titles[-1] and len(row.cells) >= len(found.rows[0].cells) > 1):  # a header
            context = under(context, row.text)
        account.pass_over(A_TITLE, "row", row.number, found.sheet.name)
    drop_statistics(found, account)
    lines = numbers_of(found)
    by_hand = set(options.headings("problem")) - {"file"}
    if context.problem and not by_hand and not any(map(names.is_numbered, found.labels)):
        readings = OneProblem(found, context, options, account).runs(lines)
    else:
        readings = by_problem(found, lines, context, options, account)
    for reading in readings:
        reading.suite = context.any_suite
        if context.run is not None:  # each such file numbers its own runs from 1
            reading.run = context.run if len(readings) == 1 else (context.run, reading.run)
    return readings
