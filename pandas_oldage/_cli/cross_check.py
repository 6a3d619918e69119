"""`oldage cross-check`: the same method in Python and in R."""

from .._accessors import FrameAccessor
from .._methods.records import RECORDS
from .._rbridge.counterparts import COUNTERPARTS
from .messages import say
from .options import Option, options_from, summary
from .request import FAILED, Command, Request

_DEFAULT = "constrained_kannisto"


def _run(request: Request) -> int:
    options = dict(request.options)
    method = options.pop("method", _DEFAULT).replace("-", "_")
    result = request.read().cross_check(method, **options)
    status = request.deliver(result)
    compared, wrong = result[result["compared"]], int((~result["agree"]).sum())
    if compared.empty:
        say("error", "The check has failed, because Python and R have no value to compare.")
        return FAILED
    largest = f"The largest difference is {compared['difference'].abs().max():.1e}."
    if wrong:
        say("error", f"Python and R disagree in {wrong:,} of {len(result):,} rows. {largest}")
        return FAILED
    handed = dict.fromkeys(", ".join(compared["handed"].unique()).split(", "))
    say(
        "note",
        f"Python and R agree in all {len(compared):,} values that R computed. {largest} "
        f"R was handed: {', '.join(handed)}.",
    )
    return status


def cross_check_command() -> Command:
    check = FrameAccessor.cross_check
    options = {"method": Option("method", "str", _DEFAULT, f"One of {', '.join(COUNTERPARTS)}.")}
    options |= options_from([check], without=options)
    shared = {name for counterpart in COUNTERPARTS.values() for name in counterpart.options.split()}
    found = options_from(RECORDS[found.of or name].function for name, found in COUNTERPARTS.items())
    options |= {name: option for name, option in found.items() if name in shared}
    details = f"{summary(check)} The exit status is 1 if they disagree, or if nothing was compared."
    return Command("cross-check", summary(check), _run, options, details)
