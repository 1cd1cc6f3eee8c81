"""A matrix of numbers: one problem's runs by checkpoint, or the final results of several problems."""

from abcx.exchange.importing import names
from abcx.exchange.importing.layouts.context import Context
from abcx.exchange.importing.layouts.matrices.finals import by_problem
from abcx.exchange.importing.layouts.matrices.numeric import Matrix, drop_statistics, numbers_of
from abcx.exchange.importing.layouts.matrices.one_problem import OneProblem
from abcx.exchange.importing.tidy import Account, Options, Reading


def read(found: Matrix, context: Context, options: Options, account: Account) -> list[Reading]:
    for row in found.titles:
        account.pass_over("a title or header", "row", row.number, found.sheet.name)
    drop_statistics(found, account)
    lines = numbers_of(found)
    by_hand = set(options.headings("problem")) - {"file"}
    if context.problem and not by_hand and not any(map(names.is_numbered, found.labels)):
        return OneProblem(found, context, options, account).runs(lines)
    return by_problem(found, lines, context, options, account)
